// Ohm's law for a wave of the hybrid model. Its unknowns u are those of a `WaveTensor` T: E along the wave vector,
// and E across it over omega. With g = `Fluid::induction`, and n the unit vector along k,
//
//   B = g k n x u,    J = -i g (c k)^2 u across n,    J_i = -i (omega (T u)_0, (T u)_1, (T u)_2),
//   E + ((J_i - J) x B_0 + J_0 x B) / density + k^2 stiffness (T u)_0 n = 0.
#include <algorithm>

#include "theory/dispersion.hpp"
#include "theory/vector.hpp"
#include "theory/wave_tensor.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::theory {
namespace {

using Column = std::array<Complex, 3>;

class OhmicTensor {
 public:
  OhmicTensor(const Background& background, const PerturbedWave& wave)
      : ions_(background, wave),
        fluid_(background.fluid.value()),
        k_(length(wave.wave_vector)),
        light_speed_(background.light_speed) {
    for (int i = 0; i < 3; ++i) {
      field_[i] = dot(background.magnetic_field, ions_.frame()[i]) / fluid_.density;
      current_[i] = dot(fluid_.current, ions_.frame()[i]) / fluid_.density;
    }
  }

  [[nodiscard]] const WaveTensor& ions() const { return ions_; }

  /// The part of a column that is due to the wave's own B.
  [[nodiscard]] Column magnetic_part(Complex omega, int q) const {
    if (q == 0) return {};
    const Complex g = fluid_.induction(omega, k_);
    Column minus_current = {}, magnetic = {};
    minus_current[q] = Complex(0, 1) * g * std::pow(light_speed_ * k_, 2);
    magnetic[3 - q] = (q == 1 ? k_ : -k_) * g;
    Column sum = crossed(minus_current, field_);
    for (int p = 0; p < 3; ++p) sum[p] -= crossed(magnetic, current_)[p];
    return sum;
  }

  Tensor operator()(Complex omega) const {
    const Tensor response = ions_.of_species(omega);
    Tensor tensor = {};
    for (int q = 0; q < 3; ++q) {
      const Complex minus_i(0, -1);
      const Column force =
          crossed({minus_i * omega * response[0][q], minus_i * response[1][q], minus_i * response[2][q]}, field_);
      const Column magnetic = magnetic_part(omega, q);
      for (int p = 0; p < 3; ++p) tensor[p][q] = force[p] + magnetic[p];
      tensor[q][q] += q == 0 ? 1 : omega;
      tensor[0][q] += k_ * k_ * fluid_.stiffness * response[0][q];
    }
    return tensor;
  }

 private:
  static Column crossed(const Column& a, const Vector3& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  WaveTensor ions_;
  Fluid fluid_;
  double k_, light_speed_;
  Vector3 field_ = {}, current_ = {};  ///< in the frame, over the density
};

// The tensor takes B from Faraday's law without the electrons' inertia and resistivity. That makes no difference to
// a species on which a wave's B does nothing.
void require_isotropic_ions(const Background& background) {
  const Fluid& fluid = background.fluid.value();
  if (fluid.squared_skin_depth == 0 && fluid.diffusivity == 0 && fluid.hyper_diffusivity == 0) return;
  for (const Maxwellian& species : background.maxwellians) {
    const Vector3& speed = species.thermal_speed;
    const auto [least, most] = std::minmax_element(speed.begin(), speed.begin() + background.velocity_dimensions);
    if (!species.magnetised || (*most - *least < 1e-9 * *most && length(species.drift) < 1e-9 * *most)) continue;
    throw InputError("field.electrons.mass",
                     "at an angle to the field, linear theory covers ions that drift or are anisotropic only if "
                     "the electrons have "
                     "no mass and no resistivity; set those to 0");
  }
}

}  // namespace

// A root's share of a perturbation of B is the residue of that B's Laplace transform, by Cramer's rule.
Dispersion hybrid_waves(const Background& background, const PerturbedWave& wave) {
  require_isotropic_ions(background);
  const OhmicTensor tensor(background, wave);
  Dispersion dispersion = search_region(background, wave.wave_vector, background.light_speed);
  dispersion.resonances = tensor.ions().resonances();
  dispersion.rings = sparse_rings;
  const Polarisations excited = excited_polarisations(std::cref(tensor), wave, dispersion.resonances);
  dispersion.value = [=](Complex omega) { return determinant(tensor(omega), excited); };
  seed_slow_waves(dispersion);
  if (!wave.transverse) return dispersion;
  dispersion.excitation = [=](Complex omega) {
    Tensor replaced = tensor(omega);
    for (int p = 0; p < 3; ++p) replaced[p][1] = tensor.magnetic_part(omega, 1)[p];
    return determinant(replaced, excited) / omega;
  };
  return dispersion;
}

}  // namespace vlaskew::theory
