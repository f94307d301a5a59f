// Roots of epsilon(omega) = 1 + sum over species of (1 + zeta Z(zeta)) / (k debye_length)^2,
// with zeta = (omega - k drift) / (sqrt(2) k thermal_speed) and Z the plasma dispersion function.
#include "vlaskew/theory.hpp"

#include <algorithm>
#include <cmath>

#include "vlaskew/errors.hpp"

#include <cerf.h>
#include "basis/constants.hpp"

namespace vlaskew {
namespace {

using Complex = std::complex<double>;

struct ValueAndSlope {
  Complex value, slope;
};

// 1 + zeta Z(zeta). Far out its two terms cancel, so there the asymptotic series takes over.
ValueAndSlope response(Complex zeta) {
  const Complex i_root_pi(0, std::sqrt(pi));
  if (std::norm(zeta) < 64) {
    const Complex z = i_root_pi * Complex(re_w_of_z(zeta.real(), zeta.imag()), im_w_of_z(zeta.real(), zeta.imag()));
    const Complex value = 1.0 + zeta * z;
    return {value, z - 2.0 * zeta * value};
  }
  const Complex inverse = 1.0 / zeta;
  ValueAndSlope sum;
  Complex term = -1;
  for (int n = 1; n <= 24; ++n) {
    term *= (n - 0.5) * inverse * inverse;
    sum.value += term;
    sum.slope -= 2.0 * n * term * inverse;
  }
  // Landau's pole counts twice below the real axis, once on it, and not at all above it.
  const double height = zeta.imag() * std::abs(zeta);
  if (height < 1) {
    const Complex pole = (height < -1 ? 2.0 : 1.0) * i_root_pi * std::exp(-zeta * zeta);
    sum.value += zeta * pole;
    sum.slope += (1.0 - 2.0 * zeta * zeta) * pole;
  }
  return sum;
}

struct Beam {
  double centre;    // k drift
  double width;     // sqrt(2) k thermal_speed
  double strength;  // the square of its plasma frequency
};

ValueAndSlope permittivity(const std::vector<Beam>& beams, Complex omega) {
  ValueAndSlope sum{1, 0};
  for (const Beam& beam : beams) {
    const ValueAndSlope part = response((omega - beam.centre) / beam.width);
    const double weight = 2 * beam.strength / (beam.width * beam.width);
    sum.value += weight * part.value;
    sum.slope += weight / beam.width * part.slope;
  }
  return sum;
}

// Newton's method, with steps short enough not to leap over a beam.
std::optional<Complex> polish(const std::vector<Beam>& beams, Complex omega) {
  for (int iteration = 0; iteration < 60; ++iteration) {
    double reach = HUGE_VAL;
    for (const Beam& beam : beams) reach = std::min(reach, (std::abs(omega - beam.centre) + beam.width) / 2);
    const ValueAndSlope epsilon = permittivity(beams, omega);
    const Complex step = epsilon.value / epsilon.slope;
    const double length = std::abs(step);
    if (!std::isfinite(length) || !std::isfinite(std::abs(epsilon.slope))) break;
    omega -= length > reach ? step * (reach / length) : step;
    if (length <= 1e-11 * reach + 1e-15 * std::abs(omega)) return omega;
  }
  return {};
}

// Epsilon varies on the scale of a beam's width near that beam, and of the distance from it elsewhere. So the
// seeds lie on rings around each beam that widen geometrically, out past the plasma frequency, which bounds how far
// from every beam a growing or weakly damped root can be.
std::vector<Complex> seeds(const std::vector<Beam>& beams, double plasma_frequency) {
  std::vector<Complex> result;
  for (const Beam& beam : beams) {
    const double outermost = 2 * plasma_frequency + 8 * beam.width;
    const int rings = static_cast<int>(std::log(4 * outermost / beam.width) / std::log(1.3)) + 1;
    for (int ring = 0; ring < rings; ++ring) {
      const double radius = beam.width / 4 * std::pow(1.3, ring);
      for (int spoke = 0; spoke < 24; ++spoke) result.push_back(beam.centre + std::polar(radius, spoke * pi / 12));
    }
  }
  return result;
}

std::vector<Beam> charged_beams(const Problem& problem, double wavenumber) {
  std::vector<Beam> beams;
  for (const Species& species : problem.species) {
    if (species.charge == 0) continue;
    if (species.distribution) {
      throw InputError("species." + species.name + ".distribution",
                       "linear theory needs Maxwellians; give density, drift and thermal_speed instead");
    }
    beams.push_back({wavenumber * species.drift, std::sqrt(2.0) * wavenumber * species.thermal_speed,
                     species.charge * species.charge * species.density / species.mass});
  }
  if (problem.initial)
    throw InputError("initial.file", "linear theory needs Maxwellians, not an earlier run's state");
  if (beams.empty()) throw InputError("species", "none has a charge, so there are no waves");
  return beams;
}

}  // namespace

int perturbed_mode(const Problem& problem) {
  const auto size = [](const Species& species) {
    return species.distribution ? 0 : std::abs(species.charge * species.density * species.perturbation.amplitude);
  };
  const auto largest =
      std::max_element(problem.species.begin(), problem.species.end(),
                       [&](const Species& one, const Species& other) { return size(one) < size(other); });
  return largest == problem.species.end() ? 1 : largest->perturbation.mode;
}

Wave least_damped_wave(const Problem& problem) {
  const double wavenumber = 2 * pi * perturbed_mode(problem) / problem.space.length;
  const std::vector<Beam> beams = charged_beams(problem, wavenumber);
  double strength = 0;
  for (const Beam& beam : beams) strength += beam.strength;

  std::optional<Complex> best;
  for (const Complex seed : seeds(beams, std::sqrt(strength))) {
    const std::optional<Complex> root = polish(beams, seed);
    if (!root) continue;
    // Of equally damped waves, the one with the highest frequency.
    const bool tied = best && std::abs(root->imag() - best->imag()) <= 1e-12 * std::abs(*root);
    if (!best || (tied ? root->real() > best->real() : root->imag() > best->imag())) best = root;
  }
  if (!best) throw InputError("species", "no root of the dispersion relation was found for these Maxwellians");
  const bool stands = std::abs(best->real()) <= 1e-13 * std::sqrt(strength);
  const bool undamped = std::abs(best->imag()) <= 1e-16 * std::abs(*best);  // its sign would be round-off
  return {wavenumber, stands ? 0 : best->real(), undamped ? 0 : best->imag()};
}

}  // namespace vlaskew
