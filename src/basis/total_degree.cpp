#include "basis/total_degree.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "basis/hermite.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

int dimensions_of(const Expansion& series) { return 1 + static_cast<int>(series.transverse.size()); }

std::size_t place_in_box(const Degrees& mode, std::size_t count) {
  return mode[0] + count * (mode[1] + count * mode[2]);
}

int parity_of(const Degrees& mode) { return mode[0] % 2 + mode[1] % 2 * 2 + mode[2] % 2 * 4; }

class MomentWeights {
 public:
  MomentWeights(int count, int dimensions) : integrals_(mode_integrals(count)), dimensions_(dimensions) {}

  double operator()(const Degrees& mode, const Degrees& powers) const {
    long double product = 1;
    for (int a = 0; a < dimensions_; ++a) product *= integrals_[mode[a]][powers[a]];
    return static_cast<double>(product);
  }

 private:
  std::vector<std::array<long double, 3>> integrals_;
  int dimensions_;
};

/// Calls `work(mode, its values)` for each mode of the box that is not kept.
template <class Work>
void each_dropped(Expansion& series, const Work& work) {
  const int count = series.modes, all = static_cast<int>(mode_count(series));
  const std::size_t points = series.coefficients.size() / all;
  for (int place = 0; place < all; ++place) {
    const Degrees mode = {place % count, place / count % count, place / count / count};
    if (degree_of(mode) >= count) work(mode, &series.coefficients[place * points]);
  }
}

void add_multiple(double* sum, double factor, const double* term, std::size_t count) {
  for (std::size_t j = 0; j < count && factor != 0; ++j) sum[j] += factor * term[j];
}

}  // namespace

std::vector<Degrees> modes_by_degree(int count, int dimensions) {
  std::vector<Degrees> modes;
  for (int z = 0; z < (dimensions > 2 ? count : 1); ++z) {
    for (int y = 0; y + z < count; ++y) {
      for (int x = 0; x + y + z < count; ++x) modes.push_back({x, y, z});
    }
  }
  return modes;
}

// Gram-Schmidt under the weight gives vectors e_i = sum over k of L_ik w_k, and the duals are the sums of L_ik e_i.
std::vector<ParityClass::Weights> ParityClass::duals(const std::function<double(int degree)>& weight) const {
  using Series = std::vector<long double>;
  const std::size_t size = modes.size();
  Series weights(size);
  for (std::size_t n = 0; n < size; ++n) weights[n] = weight(degree_of(modes[n]));
  const auto product = [&](const Series& one, const Series& other) {
    long double sum = 0;
    for (std::size_t n = 0; n < size; ++n) sum += weights[n] * one[n] * other[n];
    return sum;
  };
  // Each vector carries its row of L behind it.
  std::vector<Series> units;
  std::vector<std::array<long double, 4>> sums(size);
  for (std::size_t k = 0; k < moments.size(); ++k) {
    Series unit(size + moments.size());
    for (std::size_t n = 0; n < size; ++n) unit[n] = integrals[n][k];
    unit[size + k] = 1;
    const long double whole = product(unit, unit);
    for (const Series& earlier : units) {
      const long double overlap = product(unit, earlier);
      for (std::size_t n = 0; n < unit.size(); ++n) unit[n] -= overlap * earlier[n];
    }
    // Within one degree the energy is a multiple of the density, so a weight on one degree alone keeps both at
    // once.
    const long double rest = product(unit, unit);
    if (!(rest > 1e-15L * whole)) continue;
    for (long double& value : unit) value /= std::sqrt(rest);
    for (std::size_t n = 0; n < size; ++n) {
      for (std::size_t moment = 0; moment <= k; ++moment)
        sums[n][moment] += weights[n] * unit[n] * unit[size + moment];
    }
    units.push_back(std::move(unit));
  }
  std::vector<Weights> result(size);
  for (std::size_t n = 0; n < size; ++n) std::copy(sums[n].begin(), sums[n].end(), result[n].begin());
  return result;
}

std::vector<ParityClass> parity_classes(int count, int dimensions) {
  std::vector<ParityClass> classes(std::size_t{1} << dimensions);
  for (const Degrees& powers : modes_by_degree(3, dimensions)) classes[parity_of(powers)].moments.push_back(powers);
  const MomentWeights integral(count, dimensions);
  int row = 0;
  for (const Degrees& mode : modes_by_degree(count, dimensions)) {
    ParityClass& own = classes[parity_of(mode)];
    own.rows.push_back(row++);
    own.modes.push_back(mode);
    ParityClass::Weights& weights = own.integrals.emplace_back();
    for (std::size_t k = 0; k < own.moments.size(); ++k) weights[k] = integral(mode, own.moments[k]);
  }
  return classes;
}

double cut_to_degree(Expansion& series, const WantedMoments& wanted) {
  const std::size_t points = series.coefficients.size() / mode_count(series);
  const MomentWeights integral(series.modes, dimensions_of(series));
  const auto values_of = [&](const Degrees& mode) {
    return &series.coefficients[place_in_box(mode, series.modes) * points];
  };
  double squares = 0;
  for (const ParityClass& own : parity_classes(series.modes, dimensions_of(series))) {
    std::vector<std::vector<double>> lacking;
    for (const Degrees& powers : own.moments) {
      double* const lack = lacking.emplace_back(wanted ? wanted(powers) : std::vector<double>(points)).data();
      if (wanted) {
        for (const Degrees& mode : own.modes) add_multiple(lack, -integral(mode, powers), values_of(mode), points);
      } else {
        each_dropped(series, [&](const Degrees& mode, const double* values) {
          add_multiple(lack, integral(mode, powers), values, points);
        });
      }
    }
    const std::vector<ParityClass::Weights> duals = own.duals([](int /*degree*/) { return 1.0; });
    for (std::size_t n = 0; n < own.modes.size(); ++n) {
      std::vector<double> change(points);
      for (std::size_t k = 0; k < lacking.size(); ++k)
        add_multiple(change.data(), duals[n][k], lacking[k].data(), points);
      add_multiple(values_of(own.modes[n]), 1, change.data(), points);
      for (const double value : change) squares += value * value;
    }
  }
  each_dropped(series, [&](const Degrees& /*mode*/, double* values) {
    for (std::size_t j = 0; j < points; ++j) squares += std::pow(std::exchange(values[j], 0.0), 2);
  });
  return squares;
}

std::vector<double> kept_coefficients(const Expansion& series) {
  const std::size_t points = series.coefficients.size() / mode_count(series);
  const std::vector<Degrees> modes = modes_by_degree(series.modes, dimensions_of(series));
  std::vector<double> kept(modes.size() * points);
  for (std::size_t row = 0; row < modes.size(); ++row)
    std::copy_n(&series.coefficients[place_in_box(modes[row], series.modes) * points], points, &kept[row * points]);
  return kept;
}

void set_kept_coefficients(Expansion& series, const std::vector<double>& kept) {
  const std::vector<Degrees> modes = modes_by_degree(series.modes, dimensions_of(series));
  const std::size_t points = kept.size() / modes.size();
  series.coefficients.assign(mode_count(series) * points, 0);
  for (std::size_t row = 0; row < modes.size(); ++row)
    std::copy_n(&kept[row * points], points, &series.coefficients[place_in_box(modes[row], series.modes) * points]);
}

}  // namespace vlaskew
