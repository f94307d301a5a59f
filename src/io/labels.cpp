#include "io/labels.hpp"

#include <fmt/core.h>

namespace vlaskew::output {
namespace {

Labels plasma_labels() {
  Labels labels;
  labels.time = "1/omega_pe";
  labels.length = "lambda_D";
  labels.speed = "v_te";
  labels.mass = "m_e";
  labels.temperature = "T_e";
  labels.field = "T_e/(e lambda_D)";
  labels.potential = "T_e/e";
  labels.field_source = "e n_0";
  labels.magnetic_field = "m_e omega_pe/e";
  labels.magnetic_divergence = "m_e omega_pe/(e lambda_D)";
  labels.field_name = "self-consistent electric field";
  labels.potential_name = "electrostatic potential";
  labels.field_energy_name = "field energy";
  labels.component_energy_name = "electric energy";
  labels.gauss_error_name = "largest div E - rho";
  return labels;
}

Labels hybrid_labels() {
  Labels labels = plasma_labels();
  labels.potential_name = "enthalpy of the electrons, over their charge";
  return labels;
}

// The Jeans frequency is omega_J = sqrt(4 pi G m_0 n_0). Then L_J = v_0 / omega_J and T_0 = m_0 v_0^2.
Labels gravity_labels() {
  Labels labels;
  labels.time = "1/omega_J";
  labels.length = "L_J";
  labels.speed = "v_0";
  labels.mass = "m_0";
  labels.temperature = "T_0";
  labels.field = "v_0 omega_J";
  labels.potential = "v_0^2";
  labels.field_source = "omega_J^2";
  labels.magnetic_field = "m_0 omega_J/e";
  labels.magnetic_divergence = "m_0 omega_J/(e L_J)";
  labels.field_name = "gravitational acceleration";
  labels.potential_name = "gravitational potential";
  labels.field_energy_name = "gravitational energy";
  labels.component_energy_name = "gravitational energy by component";
  labels.gauss_error_name = "largest div g + rho";
  return labels;
}

std::string power(const std::string& unit, std::size_t exponent) {
  return exponent == 1 ? unit : fmt::format("{}^{}", unit, exponent);
}

}  // namespace

const Labels& labels_of(const FileLayout& layout) {
  static const Labels plasma = plasma_labels(), gravity = gravity_labels(), hybrid = hybrid_labels();
  if (layout.field.model == FieldModel::hybrid) return hybrid;
  return layout.field.coupling == Coupling::mass ? gravity : plasma;
}

std::string particle_units(const FileLayout& layout) {
  return "n_0 " + power(labels_of(layout).length, layout.space.size());
}

std::string distribution_units(const FileLayout& layout) {
  return "n_0/" + power(labels_of(layout).speed, layout.velocity_axes());
}

}  // namespace vlaskew::output
