#include "theory/dispersion.hpp"

#include "theory/collisional_waves.hpp"
#include "theory/plasma_dispersion_function.hpp"
#include "theory/vector.hpp"
#include "theory/wave_tensor.hpp"

namespace vlaskew::theory {

Dispersion search_region(const Background& background, const Vector3& wave_vector, double light_speed) {
  Dispersion dispersion;
  double strength = 0, fastest = 0;
  for (const Maxwellian& species : background.maxwellians) {
    dispersion.resonances.push_back(resonance_of(species, wave_vector));
    strength += std::abs(species.strength);
    fastest = std::max(fastest, std::abs(species.gyration(length(background.magnetic_field))));
  }
  for (const SampledResponse& other : background.others) {
    dispersion.resonances.push_back({other.centre, other.width});
    strength += std::abs(other.strength);
    for (const Complex feature : other.features) {
      dispersion.seeds.insert(dispersion.seeds.end(), {feature, Complex(feature.real(), -4 * feature.imag())});
    }
  }
  const double light = light_speed * length(wave_vector);
  if (dispersion.resonances.empty()) dispersion.resonances.push_back({0, light});
  dispersion.reach = 2 * (std::sqrt(strength) + light + (light > 0 ? fastest : 0));
  if (const std::optional<Fluid>& fluid = background.fluid) {
    const double whistler = light * light * length(background.magnetic_field) / fluid->density;
    const double sound = length(wave_vector) * std::sqrt(strength * fluid->stiffness);
    dispersion.reach =
        4 * (whistler + sound + fastest + std::abs(dot(fluid->current, wave_vector)) / fluid->density);
  }
  return dispersion;
}

// Whistlers and Alfven waves of long wavelength lie near zero, far from every resonance.
void seed_slow_waves(Dispersion& dispersion) {
  for (int octave = 0; octave < 40; ++octave) {
    const double frequency = std::ldexp(dispersion.reach, -octave);
    dispersion.seeds.insert(dispersion.seeds.end(), {frequency, -frequency, Complex(0, frequency)});
  }
}

Dispersion longitudinal_waves(const Background& background, const Vector3& wave_vector) {
  Dispersion dispersion = search_region(background, wave_vector, 0);
  // Fluid electrons shield the ions' charge, and the vacuum's part is left out beside theirs.
  const double squared = dot(wave_vector, wave_vector);
  const double vacuum =
      background.fluid ? 1 / (squared * background.fluid->stiffness) : 1 + background.screening / squared;
  const auto value = [&background, vacuum, k = wave_vector[0], resonances = dispersion.resonances](Complex omega,
                                                                                                   int modes) {
    Complex epsilon = vacuum;
    for (std::size_t s = 0; s < background.maxwellians.size() && !background.collides; ++s) {
      const double width = resonances[s].width;
      epsilon +=
          background.maxwellians[s].strength / (width * width) * response((omega - resonances[s].centre) / width).w;
    }
    for (const SampledResponse& other : background.others) epsilon += other(omega);
    return background.collides ? collisional_dispersion(background, k, omega, epsilon, modes) : epsilon;
  };
  constexpr int modes = 320;
  dispersion.value = [value](Complex omega) { return value(omega, modes); };
  if (background.collides) dispersion.rings = sparse_rings;
  if (background.others.empty() && !background.collides) return dispersion;
  dispersion.error = [&background, value](Complex omega) {
    double sum = background.collides ? std::abs(value(omega, modes) - value(omega, 3 * modes / 2)) : 0;
    for (const SampledResponse& other : background.others) sum += other.error(omega);
    return sum;
  };
  return dispersion;
}

Dispersion electromagnetic_waves(const Background& background, const PerturbedWave& wave) {
  const WaveTensor tensor(background, wave);
  Dispersion dispersion = search_region(background, wave.wave_vector, background.light_speed);
  dispersion.value = [tensor, excited = excited_polarisations(std::cref(tensor), wave, dispersion.resonances)](
                         Complex omega) { return determinant(tensor(omega), excited); };
  return dispersion;
}

// A root's share of the perturbation is the residue there of the perturbed field's Laplace transform. With G the
// inverse of the tensor, that transform is G_00 / omega for the longitudinal E, and (c k)^2 G_11 / omega for B.
Dispersion oblique_waves(const Background& background, const PerturbedWave& wave) {
  const WaveTensor tensor(background, wave);
  Dispersion dispersion = search_region(background, wave.wave_vector, background.light_speed);
  dispersion.resonances = tensor.resonances();
  dispersion.rings = sparse_rings;
  const Polarisations excited = background.light_speed > 0
                                    ? excited_polarisations(std::cref(tensor), wave, dispersion.resonances)
                                    : Polarisations{true, false, false};
  dispersion.value = [=](Complex omega) { return determinant(tensor(omega), excited); };

  Polarisations others = excited;
  others[wave.transverse ? 1 : 0] = false;
  const double factor = wave.transverse ? std::pow(background.light_speed * length(wave.wave_vector), 2) : 1;
  dispersion.excitation = [=](Complex omega) { return factor * determinant(tensor(omega), others) / omega; };
  return dispersion;
}

// omega^2 - (c k)^2 + sum of omega_p^2 (z Y(z') + (T_across / T_along - 1) W(z')), with z' = z less the
// cyclotron frequency over k thermal_speed. The drift and the anisotropy enter through the force of the wave's own
// B, so an unmagnetised species has only omega Y(z) / (k thermal_speed).
Dispersion circular_waves(const Background& background, const Vector3& wave_vector, int sense) {
  Dispersion dispersion = search_region(background, wave_vector, background.light_speed);
  const Vector3 along = unit(wave_vector), normal = normal_to(along);
  std::vector<double> anisotropies;
  for (std::size_t s = 0; s < background.maxwellians.size(); ++s) {
    const Maxwellian& species = background.maxwellians[s];
    anisotropies.push_back(species.covariance(normal, normal) / species.covariance(along, along) - 1);
    dispersion.resonances[s].centre += sense * species.gyration(length(background.magnetic_field));
  }
  dispersion.value = [=, &background, resonances = dispersion.resonances](Complex omega) {
    // What the wave's E drives, and what its B does.
    Complex electric, magnetic;
    for (std::size_t s = 0; s < anisotropies.size(); ++s) {
      const Maxwellian& species = background.maxwellians[s];
      const double width = resonances[s].width;
      const auto [y, w] = response((omega - resonances[s].centre) / width);
      electric += species.strength * omega / width * y;
      if (species.magnetised)
        magnetic += species.strength * (anisotropies[s] * w - dot(species.drift, wave_vector) / width * y);
    }
    const double light = std::pow(background.light_speed * length(wave_vector), 2);
    if (!background.fluid) return omega * omega - light + electric + magnetic;
    // Ohm's law takes the place of Ampere's.
    const Fluid& fluid = background.fluid.value();
    return fluid.density * omega / fluid.induction(omega, length(wave_vector)) - dot(fluid.current, wave_vector) -
           sense * length(background.magnetic_field) *
               (electric / fluid.induction(omega, length(wave_vector)) + magnetic - light);
  };
  seed_slow_waves(dispersion);
  return dispersion;
}

}  // namespace vlaskew::theory
