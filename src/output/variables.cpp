#include "output/variables.hpp"

#include <type_traits>

namespace vlaskew::output {
namespace {

using Values = std::vector<double>;

void add(double value, Values& values) { values.push_back(value); }
void add(const Values& profile, Values& values) { values.insert(values.end(), profile.begin(), profile.end()); }

template <auto member>
RowVariable global(const char* name, const char* long_name, const char* units) {
  using Value = std::decay_t<decltype(Diagnostics().*member)>;
  const auto append = [](const Diagnostics& row, Values& values) { add(row.*member, values); };
  const h5::Type type = std::is_integral_v<Value> ? h5::Type::integer : h5::Type::real;
  return {name, long_name, units, false, std::is_same_v<Value, Values>, type, append};
}

template <auto member>
RowVariable of_species(const char* name, const char* long_name, const char* units) {
  using Value = std::decay_t<decltype(SpeciesDiagnostics().*member)>;
  const auto append = [](const Diagnostics& row, Values& values) {
    for (const SpeciesDiagnostics& species : row.species) add(species.*member, values);
  };
  return {name, long_name, units, true, std::is_same_v<Value, Values>, h5::Type::real, append};
}

}  // namespace

const std::vector<RowVariable>& row_variables() {
  using D = Diagnostics;
  using S = SpeciesDiagnostics;
  using namespace units;
  static const std::vector<RowVariable> variables = {
      global<&D::time>("time", "time", units::time),
      global<&D::field_energy>("field_energy", "field energy", energy),
      global<&D::kinetic_energy>("kinetic_energy", "kinetic energy", energy),
      global<&D::total_energy>("total_energy", "total energy", energy),
      global<&D::momentum>("momentum", "momentum", momentum),
      global<&D::predicted_momentum_drift>("predicted_momentum_drift", "predicted drift of momentum", momentum),
      global<&D::predicted_energy_drift>("predicted_energy_drift", "predicted drift of total energy", energy),
      global<&D::external_impulse>("external_impulse", "impulse of the external field", momentum),
      global<&D::external_work>("external_work", "work of the external field", energy),
      global<&D::momentum_correction>("momentum_correction", "momentum added by exact conservation", momentum),
      global<&D::energy_correction>("energy_correction", "energy added by exact conservation", energy),
      global<&D::newton_iterations>("newton_iterations", "Newton iterations since the row before", none),
      global<&D::krylov_iterations>("krylov_iterations", "Krylov iterations since the row before", none),
      global<&D::electric_field>("electric_field", "self-consistent electric field", "T_e/(e lambda_D)"),
      of_species<&S::particles>("particles", "number of particles", particles),
      of_species<&S::l2_norm>("l2_norm", "dx alpha sum C^2", none),
      of_species<&S::predicted_particles_drift>("predicted_particles_drift", "predicted drift of particles",
                                                particles),
      of_species<&S::particles_correction>("particles_correction", "particles added by exact conservation",
                                           particles),
      of_species<&S::shift>("basis_shift", "shift of the Hermite basis", velocity),
      of_species<&S::scale>("basis_scale", "scale of the Hermite basis", velocity),
      of_species<&S::mode_tail_share>("mode_tail_share", "share of sum C^2 in the last tenth of the modes", none),
      of_species<&S::grid_tail_share>("grid_tail_share", "share of sum C^2 near the grid scale", none),
      of_species<&S::minimum_f>("minimum_f", "minimum of the distribution function", "n_0/v_te"),
      of_species<&S::density>("density", "density", "n_0"),
      of_species<&S::mean_velocity>("mean_velocity", "mean velocity", velocity),
      of_species<&S::temperature>("temperature", "temperature", "T_e"),
  };
  return variables;
}

}  // namespace vlaskew::output
