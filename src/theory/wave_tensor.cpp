#include "theory/wave_tensor.hpp"

#include "theory/plasma_dispersion_function.hpp"
#include "theory/vector.hpp"

namespace vlaskew::theory {
namespace {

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

}  // namespace

Resonance resonance_of(const Maxwellian& species, const Vector3& wave_vector) {
  return {dot(species.drift, wave_vector), std::sqrt(species.covariance(wave_vector, wave_vector))};
}

WaveTensor::WaveTensor(const Background& background, const PerturbedWave& wave)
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

Tensor WaveTensor::operator()(Complex omega) const {
  const Complex vacuum = omega * omega - std::pow(light_speed_ * k_, 2);
  return of_species(omega, {{{1, 0, 0}, {0, vacuum, 0}, {0, 0, vacuum}}});
}

Tensor WaveTensor::of_species(Complex omega, Tensor start) const {
  for (const Maxwellian& species : straight_) add_straight_orbits(species, frame_, k_, omega, start);
  for (const GyratingResponse& species : gyrating_) species.add(omega, start);
  return start;
}

std::vector<Resonance> WaveTensor::resonances() const {
  std::vector<Resonance> all;
  for (const Maxwellian& species : straight_) all.push_back(resonance_of(species, scaled(frame_[0], k_)));
  for (const GyratingResponse& species : gyrating_) species.add_resonances(all);
  return all;
}

// Couplings often cancel between species, as for two equal and opposite beams, so the tensor is evaluated.
Polarisations excited_polarisations(const std::function<Tensor(Complex)>& tensor, const PerturbedWave& wave,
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

Complex determinant(Tensor t, const Polarisations& chosen) {
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      if (!chosen[i] || !chosen[j]) t[i][j] = i == j ? 1 : 0;
    }
  }
  return t[0][0] * (t[1][1] * t[2][2] - t[1][2] * t[2][1]) - t[0][1] * (t[1][0] * t[2][2] - t[1][2] * t[2][0]) +
         t[0][2] * (t[1][0] * t[2][1] - t[1][1] * t[2][0]);
}

}  // namespace vlaskew::theory
