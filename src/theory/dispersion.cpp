// A Maxwellian's response is made of two means over a normal variable xi, along Landau's contour:
// Y(z) = <1 / (xi - z)> and W(z) = <xi / (xi - z)> = 1 + z Y, at z = (omega - k drift) / (k thermal_speed).
#include "theory/dispersion.hpp"

#include <cerf.h>

#include "support/constants.hpp"
#include "theory/vector.hpp"

namespace vlaskew::theory {
namespace {

struct Response {
  Complex y, w;
};

// Far out the two terms of W cancel, so there the asymptotic series takes over.
Response response(Complex z) {
  const Complex zeta = z / std::sqrt(2.0), i_root_half_pi(0, std::sqrt(pi / 2));
  if (std::norm(zeta) < 64) {
    const Complex y =
        i_root_half_pi * Complex(re_w_of_z(zeta.real(), zeta.imag()), im_w_of_z(zeta.real(), zeta.imag()));
    return {y, 1.0 + z * y};
  }
  const Complex inverse = 1.0 / z;
  Complex w, term = -1;
  for (int n = 1; n <= 24; ++n) {
    term *= (2.0 * n - 1) * inverse * inverse;
    w += term;
  }
  // Landau's pole counts twice below the real axis, once on it, and not at all above it.
  const double height = zeta.imag() * std::abs(zeta);
  if (height < 1) w += (height < -1 ? 2.0 : 1.0) * z * i_root_half_pi * std::exp(-zeta * zeta);
  return {(w - 1.0) * inverse, w};
}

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

using Tensor = std::array<std::array<Complex, 3>, 3>;

// epsilon - (c k / omega)^2 (1 - k k / k^2), in a frame whose first axis lies along k, with the other rows and
// columns multiplied by omega. Where the speed along k is drift + thermal_speed xi, the mean velocity along axis i
// is flow_i + slope_i xi.
Tensor wave_tensor(const Background& background, const std::array<Vector3, 3>& frame, double k, Complex omega) {
  const Complex vacuum = omega * omega - std::pow(background.light_speed * k, 2);
  Tensor tensor = {{{1, 0, 0}, {0, vacuum, 0}, {0, 0, vacuum}}};
  for (const Maxwellian& species : background.maxwellians) {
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
        tensor[i][j] += weight * (stress * w + (flow[i] * slope[j] + slope[i] * flow[j]) * first +
                                  slope[i] * slope[j] * second);
      }
    }
  }
  return tensor;
}

// The determinant of the chosen rows and columns.
Complex determinant(Tensor t, const std::array<bool, 3>& chosen) {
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
      const auto [centre, width] = resonances[s];
      epsilon += background.maxwellians[s].strength / (width * width) * response((omega - centre) / width).w;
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
  const double k = length(wave.wave_vector);
  const Vector3 along = unit(wave.wave_vector), first = wave.transverse ? wave.polarisation : normal_to(along);
  const std::array<Vector3, 3> frame = {along, first, cross(along, first)};
  Dispersion dispersion = search_region(background, wave.wave_vector, background.light_speed);

  // The perturbed polarisation excites those that the tensor couples it to. Couplings often cancel between species,
  // as for two equal and opposite beams, so the tensor is evaluated to find them.
  std::array<bool, 3> excited = {!wave.transverse, wave.transverse, false};
  for (int pass = 0; pass < 2; ++pass) {
    for (const auto& [centre, width] : dispersion.resonances) {
      const Tensor t = wave_tensor(background, frame, k, centre + width * Complex(0.7, 0.4));
      for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
          if (excited[i] && std::norm(t[j][i]) > 1e-20 * std::abs(t[i][i] * t[j][j])) excited[j] = true;
        }
      }
    }
  }
  dispersion.value = [=, &background](Complex omega) {
    return determinant(wave_tensor(background, frame, k, omega), excited);
  };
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
      const auto [centre, width] = resonances[s];
      const auto [y, w] = response((omega - centre) / width);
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
