#include "theory/maps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/constants.hpp"
#include "theory/lapack.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {
namespace theory {
namespace {

// DFT[mode] / points along the fastest axis.
template <class Number>
std::vector<Complex> project(const Number* values, std::size_t count, int points, int mode) {
  std::vector<Complex> weights(points), sums(count / points);
  for (int j = 0; j < points; ++j) {
    weights[j] = std::polar(1.0 / points, -2 * pi * static_cast<double>(std::int64_t{mode} * j % points) / points);
  }
  for (Complex& sum : sums) {
    for (const Complex weight : weights) sum += weight * *values++;
  }
  return sums;
}

double power_of(const std::vector<Complex>& values) {
  double sum = 0;
  for (const Complex value : values) sum += std::norm(value);
  return sum / static_cast<double>(values.size());
}

struct Peak {
  Mode mode = {};
  double power = 0;
};

// Tries 0, 1, -1, 2, ... along each axis in turn. By Parseval's theorem it can stop once the power that is left
// is less than the peak's, which for a smooth map is after a few.
void search_modes(const std::vector<Axis>& axes, std::size_t axis, const std::vector<Complex>& values, Mode mode,
                  Peak& peak) {
  constexpr double margin = 1 + 1e-9;  // of equal modes, the first is kept
  double left = power_of(values);
  if (axis == axes.size() || axis >= mode.size()) {
    if (left > margin * peak.power) peak = {mode, left};
    return;
  }
  for (int tried = 0; tried < axes[axis].points && left > margin * peak.power; ++tried) {
    mode[axis] = tried % 2 == 1 ? (tried + 1) / 2 : -tried / 2;
    const std::vector<Complex> part = project(values.data(), values.size(), axes[axis].points, mode[axis]);
    search_modes(axes, axis + 1, part, mode, peak);
    left -= power_of(part);
  }
}

}  // namespace

Map map_of(const Function& function, const std::vector<Axis>& axes, double time) {
  Map map(point_count(axes));
  if (function) function.sample(GridPlaces(axes).at(time), map.data());
  return map;
}

double mean_of(const Map& map) {
  return static_cast<double>(std::accumulate(map.begin(), map.end(), 0.0L) / map.size());
}

double ripple_of(const Map& map) {
  const auto [least, most] = std::minmax_element(map.begin(), map.end());
  const double mean = mean_of(map);
  return std::max(*most - mean, mean - *least);
}

Mode strongest_mode(const std::vector<Axis>& axes, const Map& map) {
  const double mean = mean_of(map);
  if (!(ripple_of(map) > 1e-14 * std::abs(mean))) return {};
  std::vector<Complex> departures(map.begin(), map.end());
  for (Complex& value : departures) value -= mean;
  Peak peak;
  search_modes(axes, 0, departures, {}, peak);
  return peak.mode;
}

std::vector<double> low_mode_powers(const std::vector<Axis>& axes, const Mode& highest, const double* map) {
  // Each pass transforms the fastest axis, and makes it the slowest.
  std::vector<Complex> values(map, map + point_count(axes));
  for (std::size_t a = 0; a < axes.size(); ++a) {
    const int points = axes[a].points;
    std::vector<Complex> turns(points), transformed;
    for (int j = 0; j < points; ++j) turns[j] = std::polar(1.0 / points, -2 * pi * j / points);
    for (int mode = -highest[a]; mode <= highest[a]; ++mode) {
      const int advance = (mode + points) % points;
      for (const Complex* line = values.data(); line != values.data() + values.size(); line += points) {
        Complex& sum = transformed.emplace_back();
        for (int j = 0, turn = 0; j < points; ++j, turn += turn + advance < points ? advance : advance - points)
          sum += turns[turn] * line[j];
      }
    }
    values = std::move(transformed);
  }
  std::vector<double> powers(values.size());
  std::transform(values.begin(), values.end(), powers.begin(), [](Complex value) { return std::norm(value); });
  return powers;
}

std::vector<double> sample_times(const Model& model) {
  const double start = model.start_time();
  std::vector<double> times(32);
  for (std::size_t i = 0; i < times.size(); ++i) {
    times[i] = start + (model.time.end - start) * std::fmod(static_cast<double>(i) * (std::sqrt(5.0) - 1) / 2, 1);
  }
  return times;
}

}  // namespace theory

Complex fourier_mode(const std::vector<Axis>& axes, const std::array<int, 3>& mode, const double* map) {
  std::vector<Complex> sums = theory::project(map, point_count(axes), axes[0].points, mode[0]);
  for (std::size_t a = 1; a < std::min(axes.size(), mode.size()); ++a) {
    sums = theory::project(sums.data(), sums.size(), axes[a].points, mode[a]);
  }
  return 2.0 * sums[0];
}

}  // namespace vlaskew
