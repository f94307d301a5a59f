#include "initial/projection_diagnosis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "inspection/measures.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

/// The product of one factor for each axis, for every mode.
template <class Factors>
std::vector<double> over_modes(const std::vector<Basis>& bases, const Factors& factors_of_axis) {
  std::vector<double> products = {1};
  for (std::size_t a = 0; a < bases.size(); ++a) {
    const std::vector<double> faster = std::exchange(products, {});
    for (const double factor : factors_of_axis(a)) {
      for (const double product : faster) products.push_back(product * factor);
    }
  }
  return products;
}

// Damps the last modes. The force differentiates f, and the derivative of a truncated series of a jump oscillates
// at order one over the whole basis. Without the taper a waterbag's frequency is 5% off and does not converge; with
// it, the frequency is right to 0.1%.
void taper(std::vector<double>& series, const ProjectionDiagnosis& diagnosis, const std::vector<Basis>& bases) {
  const std::vector<double> window = over_modes(bases, [&](std::size_t a) {
    std::vector<double> factors(bases[a].modes, 1.0);
    for (int n = 0; n < bases[a].modes && diagnosis.rings[a]; ++n)
      factors[n] = std::exp(-20 * std::pow(1.0 * n / bases[a].modes, 8));
    return factors;
  });
  const std::size_t points = series.size() / window.size();
  for (std::size_t i = 0; i < series.size(); ++i) series[i] *= window[i / points];
}

// Rescales the series of a square root at each point to the true density. Returns the squared norm of the change.
double restore_norms(Projection& projection) {
  std::vector<double>& series = projection.coefficients;
  const std::size_t points = projection.norms.size();
  std::vector<double> factors(points);
  for (std::size_t row = 0; row < series.size(); row += points) {
    for (std::size_t j = 0; j < points; ++j) factors[j] += series[row + j] * series[row + j];
  }
  double change = 0;
  for (std::size_t j = 0; j < points; ++j) {
    if (factors[j] == 0) continue;
    change += std::pow(std::sqrt(projection.norms[j]) - std::sqrt(factors[j]), 2);
    factors[j] = std::sqrt(projection.norms[j] / factors[j]);
  }
  for (std::size_t row = 0; row < series.size(); row += points) {
    for (std::size_t j = 0; j < points; ++j) series[row + j] *= factors[j];
  }
  return change;
}

// Gives an SW series one of `Projection::moments` by the smallest change, and returns the squared norm of that
// change. The vectors of the modes' integrals times 1, xi and xi^2 - offset are orthogonal, so setting one moment
// leaves the earlier ones alone.
double restore_moment(Projection& projection, const std::vector<Basis>& bases, std::size_t moment) {
  double offset = 0;
  const std::vector<double> weights = over_modes(bases, [&](std::size_t a) {
    const std::size_t power = moment_powers(bases.size())[moment][a];
    const auto integrals = mode_integrals(bases[a].modes);
    long double overlap = 0, size = 0;
    for (const auto& mode : integrals) {
      overlap += mode[2] * mode[0];
      size += mode[0] * mode[0];
    }
    if (power == 2) offset = static_cast<double>(overlap / size);
    std::vector<double> factors(integrals.size());
    for (std::size_t n = 0; n < factors.size(); ++n) {
      factors[n] = static_cast<double>(integrals[n][power] - (power == 2 ? offset * integrals[n][0] : 0));
    }
    return factors;
  });
  std::vector<double>& series = projection.coefficients;
  const std::size_t points = projection.norms.size();
  const double size = std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
  std::vector<double> lack(points);
  for (std::size_t j = 0; j < points; ++j)
    lack[j] = projection.moments[moment * points + j] - offset * projection.moments[j];
  for (std::size_t n = 0; n < weights.size(); ++n) {
    if (weights[n] == 0) continue;
    for (std::size_t j = 0; j < points; ++j) lack[j] -= weights[n] * series[n * points + j];
  }
  for (std::size_t n = 0; n < weights.size(); ++n) {
    if (weights[n] == 0) continue;
    for (std::size_t j = 0; j < points; ++j) series[n * points + j] += weights[n] / size * lack[j];
  }
  return std::inner_product(lack.begin(), lack.end(), lack.begin(), 0.0) / size;
}

/// The result is odd, which suits every integrator.
int twice_the_modes(const Basis& basis) {
  return std::max(std::min(2 * basis.modes, limits::max_modes - 1) | 1, basis.modes);
}

// It names the axes that cut off most of their tails, since more modes on the others change little.
Notice remedy_for_tails(const std::vector<MarginalShape>& shapes, const std::vector<Basis>& bases,
                        const std::string& key) {
  const auto reach = [&](std::size_t a) { return bases[a].scale * largest_node(bases[a].modes); };
  const auto share_held = [&](std::size_t a) { return shapes[a].has_tails ? reach(a) / shapes[a].core : HUGE_VAL; };
  std::size_t worst = 0;
  for (std::size_t a = 1; a < bases.size(); ++a) worst = share_held(a) < share_held(worst) ? a : worst;
  std::string names;
  std::vector<double> modes;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    const bool is_short = share_held(a) < 1.3 * share_held(worst);
    modes.push_back(is_short ? twice_the_modes(bases[a]) : bases[a].modes);
    if (is_short) names += fmt::format("{}v{}", names.empty() ? "" : " and ", "xyz"[a]);
  }
  return {Notice::Kind::projection_error, key + ".modes",
          fmt::format("{0}.distribution has heavy tails along {1}, but the basis ends at {2:.3g} from its centre, "
                      "and holds their particles within that; raise {0}.modes",
                      key, bases.size() > 1 ? names : "v", reach(worst)),
          toml_for_axes(modes, 9)};
}

}  // namespace

double round_to_two_digits(double value, double size) {
  const double digit = std::pow(10, std::floor(std::log10(size * 1.05)) - 1);
  return digit * std::round(value / digit) + 0.0;
}

std::string more_modes(const std::vector<Basis>& bases, std::optional<std::size_t> axis) {
  std::vector<double> modes;
  modes.reserve(bases.size());
  for (std::size_t a = 0; a < bases.size(); ++a)
    modes.push_back(a == axis.value_or(a) ? twice_the_modes(bases[a]) : bases[a].modes);
  return toml_for_axes(modes, 9);
}

double compact_scale(const MarginalShape& shape, const Basis& basis) {
  const double extent = std::max(basis.shift - shape.support[0], shape.support[1] - basis.shift);
  return 2 * round_to_two_digits(extent, extent) / largest_node(basis.modes);
}

ProjectionDiagnosis diagnose(const std::vector<MarginalShape>& shapes, const std::vector<Basis>& bases,
                             const std::string& key) {
  ProjectionDiagnosis diagnosis;
  for (std::size_t a = bases.size(); a-- > 0;) {
    const MarginalShape& shape = shapes[a];
    const std::string v = bases.size() > 1 ? std::string{'v', "xyz"[a]} : "v";
    const double finest = 2 * bases[a].scale / std::sqrt(2.0 * bases[a].modes);
    const auto beam = narrow_beam(shape, finest);
    const bool has_beam = beam && std::abs(*beam - shape.median) > finest;
    diagnosis.rings[a] = shape.jump || (has_beam && narrow_beam(shape, finest / 3));
    if (has_beam) {
      diagnosis.remedy =
          Notice{Notice::Kind::projection_error, key + ".distribution",
                 fmt::format("{}.distribution has a beam near {} = {:.3g} that is narrower than the basis resolves "
                             "({:.2g}); give it a species of its own, with that drift",
                             key, v, *beam, finest)};
    } else if (shape.jump) {
      diagnosis.remedy =
          Notice{Notice::Kind::projection_error, key + ".modes",
                 fmt::format("{0}.distribution jumps at {1} = {2:.3g}, and the series smooths that edge over about "
                             "{3:.2g}; to sharpen it, raise {0}.modes",
                             key, v, *shape.jump + 0.0, 2 * finest),
                 more_modes(bases, a)};
    } else if (shape.has_tails) {
      diagnosis.remedy = remedy_for_tails(shapes, bases, key);
    } else if (const double scale = compact_scale(shape, bases[a]); scale < bases[a].scale / 2) {
      std::vector<double> scales(bases.size());
      for (std::size_t b = 0; b < bases.size(); ++b) scales[b] = b == a ? scale : bases[b].scale;
      diagnosis.remedy =
          Notice{Notice::Kind::basis_unsuited, key + ".scale",
                 fmt::format("{0}.distribution fills little of the basis along {1}, and is steep for it; set "
                             "{0}.scale to {2:.2g} there",
                             key, v, scale),
                 toml_for_axes(scales, 4)};
    }
  }
  return diagnosis;
}

bool needs_exact_moments(const std::vector<Basis>& bases, double error) {
  return bases.size() > 1 && error > 1e-9 && error < 0.5;
}

double correct_series(Projection& projection, const ProjectionDiagnosis& diagnosis, const std::vector<Basis>& bases,
                      bool of_root) {
  const bool rings = diagnosis.rings != std::array<bool, 3>{};
  const std::vector<double> before = rings ? projection.coefficients : std::vector<double>();
  if (rings) taper(projection.coefficients, diagnosis, bases);
  double change = of_root ? restore_norms(projection) : 0;
  for (std::size_t k = 0; !of_root && k * projection.norms.size() < projection.moments.size(); ++k) {
    change += restore_moment(projection, bases, k);
  }
  if (rings) change = 0;
  for (std::size_t i = 0; i < before.size(); ++i) change += std::pow(projection.coefficients[i] - before[i], 2);
  return change;
}

}  // namespace vlaskew::input
