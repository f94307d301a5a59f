#include "solver/walls/species_at_walls.hpp"

#include <algorithm>
#include <numeric>

#include "expression/formula.hpp"
#include "initial/injection.hpp"
#include "kernels/algebra/product.hpp"
#include "model/walls.hpp"

namespace vlaskew {

SpeciesAtWalls::SpeciesAtWalls(const Domain& domain, const Plasma& plasma, const Model& model, int axis,
                               int species, const Rows& carried)
    : domain_(domain),
      plasma_(plasma),
      model_(model),
      species_(species),
      own_{domain.faces(axis), plasma.modes[species].columns(axis), {}, {}},
      carried_(carried) {
  const Model::Species& particles = model.species[species];
  const Index modes = own_.columns.modes, pitch = NormalVelocity::pitch_of(own_.columns.modes);
  const Index columns = Index{own_.faces.points} * own_.columns.count;
  const auto table = [&](const char* label, Index rows, Index length) {
    return device_.allocate_constant<Table<double>>(label, rows, length);
  };
  for (const PlacedWall& wall : walls_of(model.space)) {
    if (wall.axis() != axis) continue;
    const int side = wall.side();
    own_.reflects[side] = wall.wall.particles == WallParticles::reflecting;
    const bool is_open = wall.wall.particles == WallParticles::open && !particles.starts_empty();
    if (is_open && input::is_given_as_code(particles))
      kept_inflows_[side].resize(particles.mode_count() * point_count(face_of(domain.axes(), wall.place)));
    if (!own_.faces.at_wall[side]) continue;
    Inflow& inflow = inflows[side];
    inflow = {is_open, false, species * Inflow::count, 0, species, 0};
    if (is_open) steady_[side] = table("vlaskew::Walls::inflow", columns, pitch);
    if (const Emitter* emitter = wall.emitter_of(particles)) {
      inflow.emits = true;
      unit_[side] = table("vlaskew::Walls::inflow", columns, pitch);
      inflow.density_row = first_emitter + static_cast<int>(emitter - wall.wall.emitters.data());
      inflow.from = emitter->from.empty() ? species : model.index_of(emitter->from);
      inflow.yield = emitter->yield;
    }
  }
  const auto scratch = [&] {
    return device_.allocate<Rows>("vlaskew::Walls::scratch", own_.penalty() + 1, 2 * columns, pitch);
  };
  own_.scratch = scratch();
  if (plasma.square_root && model.integrator().is_implicit() && has_charged_walls(model)) base_scratch_ = scratch();
  tables_ = table("vlaskew::Walls::tables", NormalModes::count, pitch);
  if (own_.reflects[0] && own_.reflects[1]) return;
  matrix_ = table("vlaskew::Walls::speed", modes, pitch);
  if (!plasma.square_root)
    weights_ = device_.allocate_constant<Rows>("vlaskew::Walls::weights", 2, 2, own_.columns.count * pitch);
}

void SpeciesAtWalls::set_inflow(const NormalVelocity& velocity, int side, const std::vector<double>& coefficients,
                                const Table<double>& to, int first_row) const {
  if (!given(to)) return;
  const int axis = own_.faces.axis;
  Partition::Spans part = domain_.partition().own();
  part[axis] = {0, 1};
  const std::vector<std::size_t> points = points_of(part, face_of(domain_.axes(), 2 * axis + side));
  const std::vector<double> series = velocity.half(Faces::inward(side), velocity.series_of(coefficients, points));
  device_.upload(to, series.data());
  std::vector<double> carried;
  for (const std::vector<double>* weights : {&velocity.particles, &velocity.energy}) {
    for (std::size_t i = 0; i < points.size(); ++i)
      carried.push_back(std::inner_product(weights->begin(), weights->end(), &series[i * weights->size()], 0.0));
  }
  device_.upload(part_of(line_of(carried_, side), Index{species_ * Inflow::count + first_row} * own_.faces.points,
                         static_cast<Index>(carried.size())),
                 carried.data());
}

void SpeciesAtWalls::follow(const std::vector<Basis>& bases) {
  if (input::are_same(bases, bases_)) return;
  const bool starts = bases_.empty();
  const Model::Species& species = model_.species[species_];
  const NormalVelocity velocity(bases, own_.faces.axis, species.mass);
  device_.upload(tables_, velocity.tables().data());
  if (given(matrix_)) device_.upload(matrix_, velocity.penalty_matrix().data());
  std::vector<double> weights;
  for (const PlacedWall& wall : walls_of(model_.space)) {
    if (wall.axis() != own_.faces.axis) continue;
    const int side = wall.side();
    for (const std::vector<double>* moment : {&velocity.particles, &velocity.energy}) {
      const std::vector<double> arriving = velocity.half(-Faces::inward(side), *moment);
      weights.insert(weights.end(), arriving.begin(), arriving.end());
    }
    if (const Emitter* emitter = wall.emitter_of(species))
      set_inflow(velocity, side, input::emitted_series(model_, species, wall, *emitter, bases).series.coefficients,
                 unit_[side], Inflow::unit_particles);
    if (wall.wall.particles != WallParticles::open || species.starts_empty()) continue;
    try {
      const std::vector<double> coefficients = input::open_inflow(model_, species, wall, bases);
      if (!kept_inflows_[side].empty()) kept_inflows_[side] = coefficients;
      set_inflow(velocity, side, coefficients, steady_[side], Inflow::steady_particles);
    } catch (const input::MissingFunction&) {
      // Such a run is about to be restored, and its checkpoint has the inflow.
      if (!starts) throw;
    }
  }
  if (given(weights_)) device_.upload(weights_, weights.data());
  bases_ = bases;
}

void SpeciesAtWalls::restore_inflow(int side, const double* coefficients) {
  std::vector<double>& kept = kept_inflows_[side];
  std::copy_n(coefficients, kept.size(), kept.begin());
  set_inflow({bases_, own_.faces.axis, model_.species[species_].mass}, side, kept, steady_[side],
             Inflow::steady_particles);
}

WallSpecies SpeciesAtWalls::with_scratch(bool of_base) const {
  WallSpecies species = own_;
  if (of_base) species.scratch = base_scratch_;
  return species;
}

void SpeciesAtWalls::find_penalty(const Rows& state, const Rows& halo, bool of_base) const {
  const WallSpecies species = with_scratch(of_base);
  device_.for_each(box(), GatherTraces{species, tables_, state, halo}, Index{16} * own_.faces.reach);
  const auto is_penalised = [&](int side) { return own_.faces.at_wall[side] && !own_.reflects[side]; };
  const Index first = own_.column_at(is_penalised(0) ? 0 : 1, 0, 0),
              end = own_.column_at(is_penalised(1) ? 2 : 1, 0, 0);
  if (first == end) return;
  const Index pitch = tables_.extent(1), plane = species.scratch.extent(1) * pitch, modes = own_.columns.modes;
  double* const traces = species.scratch.data() + first * pitch;
  multiply(device_, {{traces + own_.penalty() * plane, pitch},
                     {traces, pitch},
                     {matrix_.data(), pitch},
                     end - first,
                     modes,
                     modes});
}

void SpeciesAtWalls::apply_penalty(const WallInputs& inputs, const Update& update, bool of_base) const {
  device_.for_each(
      box(),
      ApplyPenalty{
          with_scratch(of_base), tables_, species_, {steady_[0], steady_[1]}, {unit_[0], unit_[1]}, inputs, update},
      Index{16} * own_.faces.reach);
}

void SpeciesAtWalls::measure_fluxes(const WallInputs& inputs, bool in_full, const Rows& streaming) const {
  const Modes& modes = plasma_.modes[species_];
  device_.for_teams({1, 2, own_.faces.points}, {modes.total / 4, Index{4} * modes.total},
                    MeasureWallFluxes{own_, modes, plasma_.moment_forms[species_], weights_,
                                      inputs.is_linear ? base_scratch_ : Rows(), inputs.fluxes,
                                      species_ * WallFlux::count, in_full, streaming});
}

}  // namespace vlaskew
