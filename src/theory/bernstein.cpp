// epsilon = 1 - sum over species and n > 0 of 2 omega_p^2 n^2 I_n(lambda) exp(-lambda) / lambda
// / (omega^2 - (n Omega)^2), with lambda = (k thermal_speed / Omega)^2. It rises from each harmonic to the next, so
// one real root lies above each.
#include <map>

#include "theory/dispersion.hpp"
#include "theory/gyrating_response.hpp"
#include "theory/vector.hpp"

namespace vlaskew::theory {

std::optional<std::vector<Root>> bernstein_waves(const Background& background, const Vector3& wave_vector) {
  std::map<double, double> residues;  // by the square of the harmonic
  double strength = 0;
  for (const Maxwellian& species : background.maxwellians) {
    if (species.strength < 0 || !species.magnetised) return std::nullopt;
    const double gyration = species.gyration(length(background.magnetic_field));
    const double lambda = species.covariance(wave_vector, wave_vector) / (gyration * gyration);
    const std::vector<double> bessel = harmonic_weights(species, lambda);
    for (int n = 1; n < static_cast<int>(bessel.size()); ++n) {
      residues[std::pow(n * gyration, 2)] += 2 * species.strength * n * n * bessel[n] / lambda;
    }
    strength += species.strength;
  }

  const std::vector<std::pair<double, double>> poles(residues.begin(), residues.end());
  // All species share their drift across the field.
  const double doppler = dot(background.maxwellians.at(0).drift, wave_vector);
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
    roots.insert(roots.end(), {{doppler + std::sqrt(low), 0, weight}, {doppler - std::sqrt(low), 0, weight}});
  }
  return roots;
}

}  // namespace vlaskew::theory
