// epsilon = 1 - sum over species and n > 0 of 2 omega_p^2 n^2 I_n(lambda) exp(-lambda) / lambda
// / (omega^2 - (n Omega)^2), with lambda = (k thermal_speed / Omega)^2. It rises from each harmonic to the next, so
// one real root lies above each.
#include <map>

#include "theory/dispersion.hpp"
#include "theory/vector.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::theory {
namespace {

// I_n(lambda) exp(-lambda) for n below `count`, by the stable downward recurrence and their sum rule.
std::vector<double> scaled_bessel(double lambda, int count) {
  std::vector<double> values(count, 1);
  double ratio = 0, sum = 1;
  for (int n = 2 * count; n > 0; --n) {
    ratio = 1 / (2 * n / lambda + ratio);
    if (n < count) values[n] = ratio;
  }
  for (int n = 1; n < count; ++n) {
    values[n] *= values[n - 1];
    sum += 2 * values[n];
  }
  for (double& value : values) value /= sum;
  return values;
}

}  // namespace

std::vector<Root> bernstein_waves(const Background& background, const Vector3& wave_vector) {
  constexpr double largest_lambda = 4e4;
  std::map<double, double> residues;  // by the square of the harmonic
  double strength = 0;
  for (const Maxwellian& species : background.maxwellians) {
    // Either of these would take the roots off the real axis, where the bisection below looks for them.
    if (species.strength < 0) {
      throw InputError(
          "field.model",
          "under gravity linear theory covers charged species only for waves along the magnetic field, "
          "not across it");
    }
    if (!species.magnetised) {
      throw InputError(
          species.key + ".magnetised",
          "across the magnetic field linear theory needs all charged species to be magnetised, or none");
    }
    const double gyration = species.gyration(length(background.magnetic_field));
    const double lambda = species.covariance(wave_vector, wave_vector) / (gyration * gyration);
    if (lambda > largest_lambda) {
      throw InputError(species.key,
                       "its Larmor radius is over 30 wavelengths, which leaves linear theory too many "
                       "harmonics to tell apart; leave the magnetic field out to get the waves without it");
    }
    const std::vector<double> bessel = scaled_bessel(lambda, 20 + static_cast<int>(9 * std::sqrt(lambda)));
    for (int n = 1; n < static_cast<int>(bessel.size()); ++n) {
      residues[std::pow(n * gyration, 2)] += 2 * species.strength * n * n * bessel[n] / lambda;
    }
    strength += species.strength;
  }

  const std::vector<std::pair<double, double>> poles(residues.begin(), residues.end());
  std::vector<Root> roots;
  for (std::size_t p = 0; p < poles.size(); ++p) {
    double low = poles[p].first, high = p + 1 < poles.size() ? poles[p + 1].first : low + strength, slope = 0;
    while (high - low > 1e-15 * high) {
      const double square = (low + high) / 2;
      double epsilon = 1;
      slope = 0;
      for (const auto& [pole, residue] : poles) {
        epsilon -= residue / (square - pole);
        slope += residue / std::pow(square - pole, 2);
      }
      (epsilon < 0 ? low : high) = square;
    }
    // A root that round-off cannot tell from its harmonic is hardly excited at all.
    const bool distinct = low > poles[p].first && (p + 1 == poles.size() || high < poles[p + 1].first);
    const double weight = distinct ? 1 / (low * slope) : 0;
    roots.insert(roots.end(), {{std::sqrt(low), 0, weight}, {-std::sqrt(low), 0, weight}});
  }
  return roots;
}

}  // namespace vlaskew::theory
