#include "io/variables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <type_traits>

namespace vlaskew {
namespace output {
namespace {

using Values = std::vector<double>;

std::string power(const char* unit, std::size_t exponent) {
  return exponent == 1 ? unit : fmt::format("{}^{}", unit, exponent);
}

class Table {
 public:
  explicit Table(const Frame& frame) : frame_(frame) {}

  template <class Owner, class Number>
  void number(const char* name, const char* long_name, const std::string& units, Number Owner::*member) {
    add<Owner>({name, long_name, units, "time", {}, {}, false, std::is_integral_v<Number>, {}},
               [member](const Owner& owner, Values& values) { values.push_back(owner.*member); });
  }

  void first(const char* name, const char* long_name, const std::string& units, Vector3 Diagnostics::*member) {
    add<Diagnostics>({name, long_name, units, "time", {}, {}, false, false, {}},
                     [member](const Diagnostics& row, Values& values) { values.push_back((row.*member)[0]); });
  }

  /// Format 1 has only the `first` entry, with no axis; or, without that, not the variable.
  template <class Owner>
  void list(const char* name, const char* long_name, const std::string& units, const std::string& axis,
            Vector3 Owner::*member, double Owner::*first = nullptr) {
    if (frame_.is_classic()) {
      if (first != nullptr) number(name, long_name, units, first);
      return;
    }
    const std::size_t count = axis == "component"    ? 3
                              : axis == "space_axis" ? frame_.space.size()
                                                     : frame_.velocity_axes();
    add<Owner>({name, long_name, units, "time", {axis}, {count}, false, false, {}},
               [member, count](const Owner& owner, Values& values) {
                 values.insert(values.end(), (owner.*member).begin(), (owner.*member).begin() + count);
               });
  }

  /// Of a tensor of `rank` 0, 1 or 2. Components that the diagnostics lack are zero.
  template <class Owner>
  void map(const char* name, const char* long_name, const std::string& units, int rank, Values Owner::*member) {
    if (frame_.is_classic()) rank = 0;
    std::vector<std::string> axes = {"component", "component_2"};
    axes.resize(rank);
    const h5::Extent shape = h5::joined(h5::Extent(rank, 3), frame_.space_extent());
    // The diagnostics have a tensor's rows end to end, with an entry for each velocity axis.
    const std::size_t rows = rank == 2 ? 3 : 1;
    const std::size_t width = h5::product(shape) / rows;
    const std::size_t given = rank == 2 ? width / 3 * frame_.velocity_axes() : width;
    add<Owner>(
        {name, long_name, units, frame_.map_time(), h5::joined(axes, frame_.space_names()), shape, true, false, {}},
        [=](const Owner& owner, Values& values) {
          const Values& source = owner.*member;
          for (std::size_t row = 0; row < rows; ++row) {
            const std::size_t end = values.size() + width;
            const auto at = [&](std::size_t r) { return source.begin() + std::min(r * given, source.size()); };
            values.insert(values.end(), at(row), at(row + 1));
            values.resize(end);
          }
        });
  }

  std::vector<Variable> variables;

 private:
  template <class Owner, class Append>
  void add(Variable variable, Append append) {
    if constexpr (std::is_same_v<Owner, Diagnostics>) {
      variable.append = append;
    } else {
      variable.axes.insert(variable.axes.begin(), "species");
      variable.shape.insert(variable.shape.begin(), frame_.species.size());
      variable.append = [append](const Diagnostics& row, Values& values) {
        for (const SpeciesDiagnostics& species : row.species) append(species, values);
      };
    }
    variables.push_back(std::move(variable));
  }

  const Frame& frame_;
};

using D = Diagnostics;
using S = SpeciesDiagnostics;

void add_budgets(Table& table, const Frame& frame) {
  const std::string particles = "n_0 " + power("lambda_D", frame.space.size());
  const std::string momentum = "m_e v_te " + particles;
  const std::string energy = "T_e " + particles;
  table.number("field_energy", "field energy", energy, &D::field_energy);
  table.number("kinetic_energy", "kinetic energy", energy, &D::kinetic_energy);
  table.number("total_energy", "total energy", energy, &D::total_energy);
  table.list("electric_energy", "electric energy", energy, "component", &D::electric_energy);
  table.list("magnetic_energy", "magnetic energy", energy, "component", &D::magnetic_energy);
  table.number("species_energy", "kinetic energy of the species", energy, &S::energy);
  table.number("predicted_energy_drift", "predicted drift of total energy", energy, &D::predicted_energy_drift);
  table.number("external_work", "work of the external field", energy, &D::external_work);
  table.number("energy_correction", "energy added by exact conservation", energy, &D::energy_correction);

  table.list("momentum", "momentum", momentum, "component", &D::momenta, &D::momentum);
  table.list("predicted_momentum_drift", "predicted drift of momentum", momentum, "component",
             &D::predicted_momentum_drifts, &D::predicted_momentum_drift);
  table.list("external_impulse", "impulse of the external field", momentum, "component", &D::external_impulses,
             &D::external_impulse);
  table.list("momentum_correction", "momentum added by exact conservation", momentum, "component",
             &D::momentum_corrections, &D::momentum_correction);

  table.number("particles", "number of particles", particles, &S::particles);
  table.number("predicted_particles_drift", "predicted drift of particles", particles,
               &S::predicted_particles_drift);
  table.number("particles_correction", "particles added by exact conservation", particles,
               &S::particles_correction);
  table.number("l2_norm", "dx alpha sum C^2", units::none, &S::l2_norm);
  if (!frame.krook) return;
  table.number("krook_energy", "energy added by krook", energy, &D::krook_energy);
  table.list("krook_momentum", "momentum added by krook", momentum, "component", &D::krook_momenta);
  if (frame.is_classic()) table.first("krook_momentum", "momentum added by krook", momentum, &D::krook_momenta);
  table.number("krook_particles", "particles added by krook", particles, &S::krook_particles);
}

void add_numerics(Table& table, const Frame& frame) {
  using units::none;
  table.number("newton_iterations", "Newton iterations since the row before", none, &D::newton_iterations);
  table.number("krylov_iterations", "Krylov iterations since the row before", none, &D::krylov_iterations);
  table.list("basis_shift", "shift of the Hermite basis", units::velocity, "velocity_axis", &S::shifts, &S::shift);
  table.list("basis_scale", "scale of the Hermite basis", units::velocity, "velocity_axis", &S::scales, &S::scale);
  constexpr const char* mode_tail = "share of sum C^2 in the last tenth of the modes";
  constexpr const char* grid_tail = "share of sum C^2 near the grid scale";
  table.number("mode_tail_share", mode_tail, none, &S::mode_tail_share);
  table.number("grid_tail_share", grid_tail, none, &S::grid_tail_share);
  table.list("mode_tail_share_by_axis", mode_tail, none, "velocity_axis", &S::mode_tail_shares);
  table.list("grid_tail_share_by_axis", grid_tail, none, "space_axis", &S::grid_tail_shares);
  table.number("minimum_f", "minimum of the distribution function", units::distribution(frame), &S::minimum_f);
  if (frame.is_classic()) return;
  table.number("gauss_error", "largest div E - rho", "e n_0", &D::gauss_error);
  table.number("magnetic_divergence", "largest div B", "m_e omega_pe/(e lambda_D)", &D::magnetic_divergence);
}

void add_maps(Table& table, const Frame& frame) {
  table.map("electric_field", "self-consistent electric field", units::electric, 1, &D::electric_field);
  table.map("potential", "electrostatic potential", "T_e/e", 0, &D::potential);
  table.map("density", "density", "n_0", 0, &S::density);
  table.map("mean_velocity", "mean velocity", units::velocity, 1, &S::mean_velocity);
  table.map("temperature", "temperature", "T_e", 0, &S::temperature);
  table.map("heat_flux", "heat flux", "n_0 T_e v_te", 1, &S::heat_flux);
  if (frame.is_classic()) return;
  table.map("pressure", "pressure tensor", "n_0 T_e", 2, &S::pressure);
  table.map("magnetic_field", "self-consistent magnetic field", units::magnetic, 1, &D::magnetic_field);
}

}  // namespace

std::string units::distribution(const Frame& frame) { return "n_0/" + power("v_te", frame.velocity_axes()); }

std::vector<Variable> variables_of(const Frame& frame) {
  Table table(frame);
  table.number("time", "time", units::time, &D::time);
  add_budgets(table, frame);
  add_numerics(table, frame);
  add_maps(table, frame);
  return std::move(table.variables);
}

std::vector<Variable> variables_in(const h5::File& file) {
  const Frame frame = frame_of(file);
  std::vector<Variable> variables = variables_of(frame);
  const auto came_later = [&](const Variable& variable) {
    const std::string& name = variable.name;
    return frame.is_classic() && (name == "potential" || name == "species_energy" || name == "heat_flux") &&
           !file.contains(name);
  };
  variables.erase(std::remove_if(variables.begin(), variables.end(), came_later), variables.end());
  return variables;
}

std::vector<Series> series_in(const h5::File& file) {
  const Frame frame = frame_of(file);
  std::vector<Series> all;
  for (const Variable& variable : variables_in(file)) all.push_back({variable.name, variable.time_axis});
  if (frame.map_time() != "time") all.push_back({frame.map_time(), frame.map_time()});
  for (const char* name : {"snapshot_time", "coefficients", "shift", "scale"})
    all.push_back({name, "snapshot_time"});
  if (frame.maxwell) {
    for (const char* name : snapshot_fields) all.push_back({name, "snapshot_time"});
  }
  return all;
}

}  // namespace output

std::vector<Variable> variables_of(const Problem& problem) {
  return output::variables_of(output::frame_of(problem));
}

}  // namespace vlaskew
