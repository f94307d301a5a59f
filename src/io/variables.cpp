#include "io/variables.hpp"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "io/labels.hpp"

namespace vlaskew {
namespace output {
namespace {

using Values = std::vector<double>;

/// Collects the variables. A member of `SpeciesDiagnostics` gets the axis `species` in front of its others.
class VariableTable {
 public:
  explicit VariableTable(const FileLayout& layout) : layout_(layout) {}

  /// The next variable is added only if the condition holds.
  VariableTable& only_if(bool condition) {
    skips_next_ = !condition;
    return *this;
  }

  template <class Owner, class Number>
  void number(const char* name, const std::string& long_name, const std::string& units, Number Owner::*member) {
    add<Owner>({name, long_name, units, "time", {}, {}, false, std::is_integral_v<Number>, {}},
               [member](const Owner& owner, Values& values) { values.push_back(owner.*member); });
  }

  /// A value for each entry of `axis`. Format 1 has no such axis, and only the first value, or the member `first`.
  template <class Owner>
  void list(const char* name, const std::string& long_name, const std::string& units, const std::string& axis,
            Vector3 Owner::*member, double Owner::*first = nullptr) {
    if (layout_.is_classic()) {
      if (first != nullptr) return number(name, long_name, units, first);
      return add<Owner>({name, long_name, units, "time", {}, {}, false, false, {}},
                        [member](const Owner& owner, Values& values) { values.push_back((owner.*member)[0]); });
    }
    const std::size_t count = axis == "component"    ? 3
                              : axis == "space_axis" ? layout_.space.size()
                                                     : layout_.velocity_axes();
    add<Owner>({name, long_name, units, "time", {axis}, {count}, false, false, {}},
               [member, count](const Owner& owner, Values& values) {
                 values.insert(values.end(), (owner.*member).begin(), (owner.*member).begin() + count);
               });
  }

  /// A value for each wall, if there are any.
  template <class Owner>
  void by_wall(const char* name, const std::string& long_name, const std::string& units, Values Owner::*member) {
    const std::size_t count = layout_.walls().size();
    if (count == 0) return;
    add<Owner>({name, long_name, units, "time", {"wall"}, {count}, false, false, {}},
               [member, count](const Owner& owner, Values& values) {
                 const std::size_t end = values.size() + count;
                 values.insert(values.end(), (owner.*member).begin(), (owner.*member).end());
                 values.resize(end);
               });
  }

  /// A tensor of `rank` 0, 1 or 2 at each point. Components that the diagnostics lack are zero.
  template <class Owner>
  void map(const char* name, const std::string& long_name, const std::string& units, int rank,
           Values Owner::*member) {
    if (layout_.is_classic()) rank = 0;
    std::vector<std::string> axes = {"component", "component_2"};
    axes.resize(rank);
    const h5::Extent shape = h5::joined(h5::Extent(rank, 3), layout_.space_extent());
    // The diagnostics have a tensor's rows end to end, with an entry for each velocity axis.
    const std::size_t rows = rank == 2 ? 3 : 1;
    const std::size_t width = h5::product(shape) / rows;
    const std::size_t given = rank == 2 ? width / 3 * layout_.velocity_axes() : width;
    add<Owner>({name,
                long_name,
                units,
                layout_.map_time(),
                h5::joined(axes, layout_.space_names()),
                shape,
                true,
                false,
                {}},
               [=](const Owner& owner, Values& values) {
                 const Values& source = owner.*member;
                 for (std::size_t row = 0; row < rows; ++row) {
                   const std::size_t end = values.size() + width;
                   const auto at = [&](std::size_t r) {
                     return source.begin() + std::min(r * given, source.size());
                   };
                   values.insert(values.end(), at(row), at(row + 1));
                   values.resize(end);
                 }
               });
  }

  std::vector<Variable> variables;

 private:
  template <class Owner, class Append>
  void add(Variable variable, Append append) {
    if (std::exchange(skips_next_, false)) return;
    if constexpr (std::is_same_v<Owner, Diagnostics>) {
      variable.append = append;
    } else {
      variable.axes.insert(variable.axes.begin(), "species");
      variable.shape.insert(variable.shape.begin(), layout_.species.size());
      variable.append = [append](const Diagnostics& row, Values& values) {
        for (const SpeciesDiagnostics& species : row.species) append(species, values);
      };
    }
    variables.push_back(std::move(variable));
  }

  const FileLayout& layout_;
  bool skips_next_ = false;
};

using D = Diagnostics;
using S = SpeciesDiagnostics;

void add_budgets(VariableTable& table, const FileLayout& layout) {
  const Labels& labels = labels_of(layout);
  const std::string particles = particle_units(layout);
  const std::string momentum = labels.mass + " " + labels.speed + " " + particles;
  const std::string energy = labels.temperature + " " + particles;
  const bool in_format_2 = !layout.is_classic();
  table.number("field_energy", labels.field_energy_name, energy, &D::field_energy);
  table.number("kinetic_energy", "kinetic energy", energy, &D::kinetic_energy);
  table.number("total_energy", "total energy", energy, &D::total_energy);
  table.only_if(in_format_2)
      .list("electric_energy", labels.component_energy_name, energy, "component", &D::electric_energy);
  table.only_if(in_format_2).list("magnetic_energy", "magnetic energy", energy, "component", &D::magnetic_energy);
  const bool is_hybrid = layout.field.model == FieldModel::hybrid;
  table.only_if(layout.has_fluid_electrons)
      .number("electron_energy", "energy of the fluid electrons", energy, &D::electron_energy);
  table.only_if(is_hybrid).number("resistive_energy", "energy added by the resistivities", energy,
                                  &D::resistive_energy);
  table.only_if(is_hybrid).number("floor_energy", "energy added by the density's floor", energy, &D::floor_energy);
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
  table.number("l2_norm", "dx alpha sum C^2", dimensionless, &S::l2_norm);

  const bool with_krook = layout.has_source(RateKind::krook);
  table.only_if(with_krook).number("krook_energy", "energy added by krook", energy, &D::krook_energy);
  table.only_if(with_krook)
      .list("krook_momentum", "momentum added by krook", momentum, "component", &D::krook_momenta);
  table.only_if(with_krook).number("krook_particles", "particles added by krook", particles, &S::krook_particles);

  table.by_wall("wall_particles", "net particles that have left through the wall", particles, &S::wall_particles);
  table.by_wall("wall_energy", "net kinetic energy that has left through the wall", energy, &S::wall_energy);
  table.by_wall("wall_work", "energy that the wall has given the field", energy, &D::wall_work);
  table.by_wall("wall_potential", "mean potential of the wall", labels.potential, &D::wall_potential);
  table.by_wall("wall_charge", "charge of the wall",
                (layout.field.coupling == Coupling::mass ? labels.mass : "e") + " " + particles, &D::wall_charge);
  table.only_if(layout.has_filter).number("filter_energy", "energy added by the filter", energy, &D::filter_energy);
  const bool with_sources = layout.has_volume_sources;
  table.only_if(with_sources)
      .number("source_particles", "particles added by the source", particles, &S::source_particles);
  table.only_if(with_sources).number("source_energy", "energy added by the source", energy, &S::source_energy);
  table.only_if(with_sources)
      .list("source_momentum", "momentum added by the sources", momentum, "component", &D::source_momenta);
}

void add_numerics(VariableTable& table, const FileLayout& layout) {
  const Labels& labels = labels_of(layout);
  const bool in_format_2 = !layout.is_classic();
  table.number("newton_iterations", "Newton iterations since the row before", dimensionless, &D::newton_iterations);
  table.number("krylov_iterations", "Krylov iterations since the row before", dimensionless, &D::krylov_iterations);
  table.list("basis_shift", "shift of the Hermite basis", labels.speed, "velocity_axis", &S::shifts, &S::shift);
  table.list("basis_scale", "scale of the Hermite basis", labels.speed, "velocity_axis", &S::scales, &S::scale);
  constexpr const char* mode_tail = "share of sum C^2 in the last tenth of the modes";
  constexpr const char* grid_tail = "share of sum C^2 near the grid scale";
  table.number("mode_tail_share", mode_tail, dimensionless, &S::mode_tail_share);
  table.number("grid_tail_share", grid_tail, dimensionless, &S::grid_tail_share);
  table.only_if(in_format_2)
      .list("mode_tail_share_by_axis", mode_tail, dimensionless, "velocity_axis", &S::mode_tail_shares);
  table.only_if(in_format_2)
      .list("grid_tail_share_by_axis", grid_tail, dimensionless, "space_axis", &S::grid_tail_shares);
  table.number("minimum_f", "minimum of the distribution function", distribution_units(layout), &S::minimum_f);
  table.only_if(in_format_2).number("gauss_error", labels.gauss_error_name, labels.field_source, &D::gauss_error);
  table.only_if(in_format_2)
      .number("magnetic_divergence", "largest div B", labels.magnetic_divergence, &D::magnetic_divergence);
}

void add_maps(VariableTable& table, const FileLayout& layout) {
  const Labels& labels = labels_of(layout);
  const bool in_format_2 = !layout.is_classic();
  table.map("electric_field", labels.field_name, labels.field, 1, &D::electric_field);
  table.map("potential", labels.potential_name, labels.potential, 0, &D::potential);
  table.map("density", "density", "n_0", 0, &S::density);
  table.map("mean_velocity", "mean velocity", labels.speed, 1, &S::mean_velocity);
  table.map("temperature", "temperature", labels.temperature, 0, &S::temperature);
  table.map("heat_flux", "heat flux", "n_0 " + labels.temperature + " " + labels.speed, 1, &S::heat_flux);
  table.only_if(in_format_2).map("pressure", "pressure tensor", "n_0 " + labels.temperature, 2, &S::pressure);
  table.only_if(in_format_2)
      .map("magnetic_field", "self-consistent magnetic field", labels.magnetic_field, 1, &D::magnetic_field);
}

}  // namespace

std::vector<Variable> variables_of(const FileLayout& layout) {
  VariableTable table(layout);
  table.number("time", "time", labels_of(layout).time, &D::time);
  add_budgets(table, layout);
  add_numerics(table, layout);
  add_maps(table, layout);
  return std::move(table.variables);
}

std::vector<Variable> totals_of(const FileLayout& layout) {
  VariableTable table(layout);
  add_budgets(table, layout);
  return std::move(table.variables);
}

std::vector<Variable> maps_of(const FileLayout& layout) {
  VariableTable table(layout);
  add_maps(table, layout);
  return std::move(table.variables);
}

std::vector<Variable> variables_in(const h5::File& file) {
  const FileLayout layout = layout_of(file);
  std::vector<Variable> variables = variables_of(layout);
  const auto came_later = [&](const Variable& variable) {
    const std::string& name = variable.name;
    return layout.is_classic() && (name == "potential" || name == "species_energy" || name == "heat_flux") &&
           !file.contains(name);
  };
  variables.erase(std::remove_if(variables.begin(), variables.end(), came_later), variables.end());
  return variables;
}

std::vector<GrowingDataset> growing_datasets(const h5::File& file) {
  const FileLayout layout = layout_of(file);
  std::vector<GrowingDataset> all;
  for (const Variable& variable : variables_in(file)) all.push_back({variable.name, variable.time_axis});
  if (layout.map_time() != "time") all.push_back({layout.map_time(), layout.map_time()});
  for (const char* name : {"snapshot_time", "coefficients", "shift", "scale"})
    all.push_back({name, "snapshot_time"});
  if (layout.has_charged_walls) all.push_back({"snapshot_wall_charge", "snapshot_time"});
  if (layout.stores_fields()) {
    for (const char* name : snapshot_fields) all.push_back({name, "snapshot_time"});
  }
  return all;
}

}  // namespace output

std::vector<Variable> variables_of(const Problem& problem) {
  return output::variables_of(output::layout_of(model_of(problem)));
}

}  // namespace vlaskew
