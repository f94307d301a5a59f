#include "theory/velocity_profile.hpp"

#include <algorithm>
#include <cmath>

#include "support/constants.hpp"
#include "theory/maps.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::theory {
namespace {

constexpr double quadrature_error = 1e-13;  // in each panel, as a share of the density
constexpr std::size_t most_panels = 4000;
constexpr int octaves = 50;  // of speed above 1, for tails that fall as slowly as 1 / v^2

// Far in the tails an expression may overflow where f itself vanishes.
std::vector<double> f_at(const Function& f, const std::vector<double>& x, const std::vector<double>& v) {
  std::vector<double> values(v.size());
  f.sample({v.size(), {x.data()}, {v.data()}}, values.data());
  std::replace_if(
      values.begin(), values.end(), [](double value) { return !std::isfinite(value); }, 0);
  return values;
}

class PanelRefinement {
 public:
  PanelRefinement(const Function& f, const Axis& axis, int mode)
      : f_(f), length_(axis.length), origin_(axis.origin) {
    while (mode % points_ == 0 || 2 * mode % points_ == 0) ++points_;
    // A beam that falls between a panel's nodes still shows at one of these.
    for (int i = 0; i < 12000; ++i) {
      const double speed = 1e-6 * std::exp(0.002 * i);
      check_speeds_.insert(check_speeds_.end(), {-speed, speed});
    }
    std::sort(check_speeds_.begin(), check_speeds_.end());
    check_values_ = mean_at(check_speeds_);
    for (std::size_t i = 1; i < check_speeds_.size(); ++i)
      size_ += std::abs(check_values_[i]) * (check_speeds_[i] - check_speeds_[i - 1]);
  }

  // Appends panels that resolve f between two velocities. Gives false if that takes too many.
  bool cover(double from, double to, std::vector<ChebyshevPanel>& panels) const {
    ChebyshevPanel panel{(from + to) / 2, (to - from) / 2};
    std::vector<double> v(2 * ChebyshevPanel::degree + 1);
    for (std::size_t j = 0; j < v.size(); ++j) v[j] = panel.node(static_cast<double>(j) / 2);
    const std::vector<double> values = mean_at(v);
    for (std::size_t j = 0; j < v.size(); j += 2) panel.values[j / 2] = values[j];

    double error = 0;
    for (std::size_t j = 1; j < v.size(); j += 2) error = std::max(error, std::abs(panel.at(v[j]) - values[j]));
    for (std::size_t i = std::lower_bound(check_speeds_.begin(), check_speeds_.end(), from) - check_speeds_.begin();
         i < check_speeds_.size() && check_speeds_[i] < to; ++i) {
      error = std::max(error, std::abs(panel.at(check_speeds_[i]) - check_values_[i]));
    }
    if (error * panel.half_width <= quadrature_error * size_ || panel.half_width < 1e-14 * std::abs(panel.centre)) {
      panels.push_back(panel);
      return panels.size() < most_panels;
    }
    return cover(from, panel.centre, panels) && cover(panel.centre, to, panels);
  }

 private:
  [[nodiscard]] std::vector<double> mean_at(const std::vector<double>& v) const {
    std::vector<double> mean(v.size());
    for (int j = 0; j < points_; ++j) {
      const std::vector<double> values = f_at(f_, std::vector(v.size(), origin_ + length_ * j / points_), v);
      for (std::size_t i = 0; i < v.size(); ++i) mean[i] += values[i] / points_;
    }
    return mean;
  }

  const Function& f_;
  double length_, origin_;
  int points_ = 29;
  std::vector<double> check_speeds_, check_values_;
  double size_ = 0;
};

Complex panel_transform(const ChebyshevPanel& panel, Complex z) {
  Complex sum;
  if (std::norm(z - panel.centre) > 64 * panel.half_width * panel.half_width) {
    for (int j = 0; j <= ChebyshevPanel::degree; ++j) {
      const Complex distance = panel.node(j) - z;
      sum += panel.weight(j) * panel.values[j] * std::conj(distance * distance) / std::pow(std::norm(distance), 2);
    }
    return sum;
  }
  for (const double side : {-0.5, 0.5}) {
    ChebyshevPanel half{panel.centre + side * panel.half_width, panel.half_width / 2};
    for (int j = 0; j <= ChebyshevPanel::degree; ++j) half.values[j] = panel.at(half.node(j));
    sum += panel_transform(half, z);
  }
  return sum;
}

}  // namespace

double ChebyshevPanel::node(double j) const {
  static const auto table = [] {
    std::array<double, 2 * degree + 1> cosines = {};
    for (int i = 0; i <= 2 * degree; ++i) cosines[i] = std::cos(pi * i / (2 * degree));
    return cosines;
  }();
  return centre - half_width * table[static_cast<int>(2 * j)];
}

// The weights of Clenshaw-Curtis quadrature.
double ChebyshevPanel::weight(int j) const {
  static const auto table = [] {
    std::array<double, degree + 1> weights = {};
    for (int i = 0; i <= degree; ++i) {
      for (int n = 0; n <= degree; n += 2) {
        weights[i] += (n % degree == 0 ? 1 : 2) * std::cos(pi * n * i / degree) / (1 - n * n);
      }
      weights[i] *= (i % degree == 0 ? 1.0 : 2.0) / degree;
    }
    return weights;
  }();
  return half_width * table[j];
}

// The barycentric formula.
double ChebyshevPanel::at(double v) const {
  double above = 0, below = 0;
  for (int j = 0; j <= degree; ++j) {
    if (v == node(j)) return values[j];
    const double term = (j % 2 == 0 ? 1 : -1) * (j % degree == 0 ? 0.5 : 1) / (v - node(j));
    above += term * values[j];
    below += term;
  }
  return above / below;
}

VelocityProfile::VelocityProfile(const Function& f, const Axis& axis, int mode, const std::string& key) {
  const PanelRefinement refinement(f, axis, mode);
  const auto edge = [](int i) { return i == 0 ? 0 : std::copysign(std::ldexp(1, std::abs(i) - 1), i); };
  for (int i = -octaves; i < octaves; ++i) {
    if (refinement.cover(edge(i), edge(i + 1), panels_)) continue;
    throw InputError(key, "it is too rough in v, or its tails too heavy, for linear theory to integrate it");
  }

  std::vector<std::array<double, 2>> particles_below;
  for (const ChebyshevPanel& panel : panels_) {
    for (int j = 0; j <= ChebyshevPanel::degree; ++j) {
      density_ += panel.weight(j) * panel.values[j];
      flow_ += panel.weight(j) * panel.values[j] * panel.node(j);
      particles_below.push_back({density_, panel.node(j)});
    }
  }
  if (!(density_ > 0)) throw InputError(key, "linear theory finds no particles in it");
  for (const auto& [particles, v] : particles_below) {
    if (particles < 0.25 * density_) quartiles_[0] = v;
    quartiles_[1] = v;
    if (particles > 0.75 * density_) break;
  }

  const Axis grid{axis.length, std::min(axis.points, std::max(512, 4 * std::abs(mode))), axis.origin};
  std::vector<double> x(grid.points), departure(grid.points);
  for (int i = 0; i < grid.points; ++i) x[i] = grid.position(i);
  for (const ChebyshevPanel& panel : panels_) {
    for (int j = 0; j <= ChebyshevPanel::degree; ++j) {
      if (panel.weight(j) * panel.values[j] < 1e-6 * density_) continue;
      const Map map = f_at(f, x, std::vector(x.size(), panel.node(j)));
      const Complex wave = fourier_mode({grid}, {mode, 0, 0}, map.data());
      for (int i = 0; i < grid.points; ++i) {
        const double expected = panel.values[j] + (wave * std::polar(1.0, 2 * pi * mode * i / grid.points)).real();
        departure[i] += panel.weight(j) * std::abs(map[i] - expected);
      }
    }
  }
  unevenness_ = *std::max_element(departure.begin(), departure.end()) / density_;
}

Complex VelocityProfile::transform(Complex z) const {
  Complex sum;
  for (const ChebyshevPanel& panel : panels_) {
    if (panel.values != decltype(panel.values){}) sum += panel_transform(panel, z);
  }
  return sum;
}

}  // namespace vlaskew::theory
