#include "theory/dispersion.hpp"

#include "theory/gyrating_response.hpp"
#include "theory/plasma_dispersion_function.hpp"
#include "theory/vector.hpp"

namespace vlaskew::theory {
namespace {

Resonance resonance_of(const Maxwellian& species, const Vector3& wave_vector) {
  return {dot(species.drift, wave_vector), std::sqrt(species.covariance(wave_vector, wave_vector))};
}

// A relation without its function: the resonances, and how far from them to search for roots.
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
  return dispersion;
}

// Where the speed along k is drift + thermal_speed xi, the mean velocity along axis i is flow_i + slope_i xi.
void add_straight_orbits(const Maxwellian& species, const Frame& frame, double k, Complex omega, Tensor& tensor) {
  const double variance = species.covariance(frame[0], frame[0]), weight = species.strength / variance;
  Vector3 flow, slope;
  for (int i = 0; i < 3; ++i) {
    flow[i] = dot(species.drift, frame[i]);
    slope[i] = species.covariance(frame[i], frame[0]) / std::sqrt(variance);
  }
  const Complex z = (omega / k - flow[0]) / slope[0];
  const auto [y, w] = response(z);
  const Complex first = z * w - y, second = 1.0 + (z * z - 2.0) * w;
  tensor[0][0] += weight * w / (k * k);
  for (int i = 1; i < 3; ++i) {
    const Complex mixed = weight * (flow[i] * w + slope[i] * first) / k;
    tensor[i][0] += mixed;
    if (!species.magnetised) {
      // The wave's own B does not act on it either. A transverse E then only drives a current along itself.
      tensor[i][i] += species.strength * omega / (k * slope[0]) * y;
      continue;
    }
    tensor[0][i] += mixed;
    tensor[i][i] -= species.strength;
    for (int j = 1; j < 3; ++j) {
      const double stress = flow[i] * flow[j] + species.covariance(frame[i], frame[j]) - slope[i] * slope[j];
      tensor[i][j] +=
          weight * (stress * w + (flow[i] * slope[j] + slope[i] * flow[j]) * first + slope[i] * slope[j] * second);
    }
  }
}

/// The vacuum and all species, for one wave vector. The frame's second axis is a transverse wave's polarisation.
class WaveTensor {
 public:
  WaveTensor(const Background& background, const PerturbedWave& wave)
      : k_(length(wave.wave_vector)), light_speed_(background.light_speed) {
    const Vector3 along = unit(wave.wave_vector), first = wave.transverse ? wave.polarisation : normal_to(along);
    frame_ = {along, first, cross(along, first)};
    for (const Maxwellian& species : background.maxwellians) {
      if (species.gyration(length(background.magnetic_field)) == 0) {
        straight_.push_back(species);
      } else {
        gyrating_.emplace_back(species, background.magnetic_field, k_, frame_);
      }
    }
  }

  Tensor operator()(Complex omega) const {
    const Complex vacuum = omega * omega - std::pow(light_speed_ * k_, 2);
    Tensor tensor = {{{1, 0, 0}, {0, vacuum, 0}, {0, 0, vacuum}}};
    for (const Maxwellian& species : straight_) add_straight_orbits(species, frame_, k_, omega, tensor);
    for (const GyratingResponse& species : gyrating_) species.add(omega, tensor);
    return tensor;
  }

  [[nodiscard]] std::vector<Resonance> resonances() const {
    std::vector<Resonance> all;
    for (const Maxwellian& species : straight_) all.push_back(resonance_of(species, scaled(frame_[0], k_)));
    for (const GyratingResponse& species : gyrating_) species.add_resonances(all);
    return all;
  }

 private:
  double k_, light_speed_;
  Frame frame_ = {};
  std::vector<Maxwellian> straight_;
  std::vector<GyratingResponse> gyrating_;
};

using Polarisations = std::array<bool, 3>;

// The perturbed polarisation excites those that the tensor couples it to. Couplings often cancel between species,
// as for two equal and opposite beams, so the tensor is evaluated to find them.
Polarisations excited_polarisations(const WaveTensor& tensor, const PerturbedWave& wave,
                                    const std::vector<Resonance>& resonances) {
  Polarisations excited = {!wave.transverse, wave.transverse, false};
  for (int pass = 0; pass < 2; ++pass) {
    for (const Resonance& resonance : resonances) {
      const Tensor t = tensor(resonance.centre + resonance.width * Complex(0.7, 0.4));
      for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
          if (excited[i] && std::norm(t[j][i]) > 1e-20 * std::abs(t[i][i] * t[j][j])) excited[j] = true;
        }
      }
    }
  }
  return excited;
}

// The determinant of the chosen rows and columns.
Complex determinant(Tensor t, const Polarisations& chosen) {
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      if (!chosen[i] || !chosen[j]) t[i][j] = i == j ? 1 : 0;
    }
  }
  return t[0][0] * (t[1][1] * t[2][2] - t[1][2] * t[2][1]) - t[0][1] * (t[1][0] * t[2][2] - t[1][2] * t[2][0]) +
         t[0][2] * (t[1][0] * t[2][1] - t[1][1] * t[2][0]);
}

}  // namespace

Dispersion longitudinal_waves(const Background& background, const Vector3& wave_vector) {
  Dispersion dispersion = search_region(background, wave_vector, 0);
  dispersion.value = [&background, resonances = dispersion.resonances](Complex omega) {
    Complex epsilon = 1;
    for (std::size_t s = 0; s < background.maxwellians.size(); ++s) {
      const double width = resonances[s].width;
      epsilon +=
          background.maxwellians[s].strength / (width * width) * response((omega - resonances[s].centre) / width).w;
    }
    for (const SampledResponse& other : background.others) epsilon += other(omega);
    return epsilon;
  };
  if (background.others.empty()) return dispersion;
  dispersion.error = [&background](Complex omega) {
    double sum = 0;
    for (const SampledResponse& other : background.others) sum += other.error(omega);
    return sum;
  };
  return dispersion;
}

Dispersion electromagnetic_waves(const Background& background, const PerturbedWave& wave) {
  const WaveTensor tensor(background, wave);
  Dispersion dispersion = search_region(background, wave.wave_vector, background.light_speed);
  dispersion.value = [tensor, excited = excited_polarisations(tensor, wave, dispersion.resonances)](Complex omega) {
    return determinant(tensor(omega), excited);
  };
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
                                    ? excited_polarisations(tensor, wave, dispersion.resonances)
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
    Complex sum = omega * omega - std::pow(background.light_speed * length(wave_vector), 2);
    for (std::size_t s = 0; s < anisotropies.size(); ++s) {
      const Maxwellian& species = background.maxwellians[s];
      const double width = resonances[s].width;
      const auto [y, w] = response((omega - resonances[s].centre) / width);
      const Complex term = species.magnetised
                               ? (omega - dot(species.drift, wave_vector)) / width * y + anisotropies[s] * w
                               : omega / width * y;
      sum += species.strength * term;
    }
    return sum;
  };
  // Whistlers and Alfven waves of long wavelength lie near zero, far from every resonance.
  for (int octave = 0; octave < 40; ++octave) {
    const double frequency = std::ldexp(dispersion.reach, -octave);
    dispersion.seeds.insert(dispersion.seeds.end(), {frequency, -frequency, Complex(0, frequency)});
  }
  return dispersion;
}

}  // namespace vlaskew::theory
