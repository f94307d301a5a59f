#include "solver/walls/walls.hpp"

#include "model/walls.hpp"
#include "solver/fields/electrodes.hpp"

namespace vlaskew {

Walls::Walls(const Domain& domain, const Plasma& plasma, const FieldSolver& field, const Model& model)
    : tallies(domain.allocate_at_walls("vlaskew::Walls::tallies", WallTally::count(plasma.species_count))),
      domain_(domain),
      plasma_(plasma),
      field_(field),
      model_(model) {
  pairs_.reserve(domain.bounded_axes().size());
  for (const int axis : domain.bounded_axes()) add_pair(axis);
}

void Walls::add_pair(int axis) {
  const Electrodes* const electrodes = field_.electrodes();
  const Electrode none{WallPotential::given, -1};
  Pair& pair = pairs_.emplace_back();
  pair.electrodes = electrodes != nullptr ? electrodes->pairs()[pairs_.size() - 1]
                                          : ElectrodePair{domain_.faces(axis), none, none, {}, {}, {}};
  for (const PlacedWall& own : walls_of(model_.space)) {
    if (own.axis() != axis) continue;
    pair.walls[own.side()] = &own.wall;
    for (const Emitter& emitter : own.wall.emitters) pair.recycles = pair.recycles || emitter.yield != 0;
  }
  const Index count = plasma_.species_count, points = pair.faces().points;
  const Rows carried = device_.allocate_constant<Rows>("vlaskew::Walls::fluxes", 2, count * Inflow::count, points);
  std::vector<Inflow> inflows;
  for (int s = 0; s < plasma_.species_count; ++s) {
    const SpeciesAtWalls& own = pair.species.emplace_back(domain_, plasma_, model_, axis, s, carried);
    inflows.insert(inflows.end(), own.inflows.begin(), own.inflows.end());
  }
  pair.shared = {{},
                 {},
                 false,
                 plasma_.square_root,
                 view_of<Table<const Inflow>>(device_.copy_of("vlaskew::Walls::inflows", inflows).data(), count, 2),
                 device_.allocate<Rows>("vlaskew::Walls::fluxes", 2, count * WallFlux::count, points),
                 carried};
}

void Walls::plan(const std::vector<double>& shares) {
  for (Pair& pair : pairs_) {
    for (const int side : {0, 1}) {
      const PlacedWall own{2 * pair.faces().axis + side, *pair.walls[side]};
      if (own.wall.emitters.empty() && !is_set(own.wall.laser)) continue;
      std::vector<ExternalRows::Component> components;
      for (const Function& component : own.wall.laser) components.push_back({&component, own.key() + ".laser"});
      for (const Emitter& emitter : own.wall.emitters)
        components.push_back(
            {&emitter.density.profile, own.key_of(emitter) + ".density", emitter.density.value, true});
      pair.drives[side].emplace(device_, domain_, components, shares, own.place);
    }
  }
}

void Walls::follow(const std::vector<std::vector<Basis>>& bases) {
  for (Pair& pair : pairs_) {
    for (int s = 0; s < plasma_.species_count; ++s) pair.species[s].follow(bases[s]);
  }
}

void Walls::sample(double time, double step) {
  for (Pair& pair : pairs_) {
    for (std::optional<ExternalRows>& rows : pair.drives) {
      if (rows) rows->sample(time, step);
    }
  }
}

WallInputs Walls::Pair::inputs(int stage, bool is_linear) const {
  const auto at = [&](const std::optional<ExternalRows>& rows) {
    return rows && !is_linear ? rows->at_stage(stage) : Rows();
  };
  WallInputs own = shared;
  own.low_drives = at(drives[0]);
  own.high_drives = at(drives[1]);
  own.is_linear = is_linear;
  return own;
}

LightAtWalls Walls::light(const Pair& pair, const WallInputs& inputs, const Rows& fields) const {
  return {pair.faces(), pair.walls[0]->light, pair.walls[1]->light, field_.properties.light_speed, fields, inputs};
}

void Walls::close_particles(const Pair& pair, const Stage& stage, const State* direction,
                            const Boundaries& boundaries, const Target& target) const {
  const State& in = direction != nullptr ? *direction : stage.state;
  const WallInputs inputs = pair.inputs(stage.number, direction != nullptr);
  // What arrives follows from the trace under SW, and from the whole penalty under the square root.
  const bool needs_arrivals = !plasma_.square_root && (pair.recycles || pair.collects());
  const bool needs_losses = plasma_.square_root && pair.collects();
  plasma_.each_species([&](int s) {
    const SpeciesAtWalls& own = pair.species[s];
    own.find_penalty(in.parts[s], boundaries.halo(s, pair.faces().axis));
    if (needs_arrivals) own.measure_fluxes(inputs, false);
    if (!needs_losses || direction == nullptr) return;
    own.find_penalty(stage.state.parts[s], boundaries.halo(s, pair.faces().axis), true);
    own.apply_penalty(pair.inputs(stage.number, false), {}, true);
  });
  plasma_.each_species([&](int s) {
    pair.species[s].apply_penalty(inputs, update_of(target, s));
    if (needs_losses) pair.species[s].measure_fluxes(inputs, false);
  });
  if (pair.collects())
    device_.for_each(pair.box(), CollectCharge{{pair.electrodes, plasma_.species, inputs},
                                               update_of(target, plasma_.species_count)});
}

void Walls::close(const Stage& stage, const State* direction, const Boundaries& boundaries,
                  const Target& target) const {
  const auto region = device_.region("vlaskew::walls");
  for (const Pair& pair : pairs_) {
    if (pair.is_here()) close_particles(pair, stage, direction, boundaries, target);
  }
  const int array = plasma_.species_count;
  if (field_.properties.lies_in_state) close_light(stage, direction, boundaries, array, update_of(target, array));
}

void Walls::close_light(const Stage& stage, const State* direction, const Boundaries& boundaries, int array,
                        const Update& update) const {
  const Rows& fields = (direction != nullptr ? *direction : stage.state).fields;
  for (const Pair& pair : pairs_) {
    device_.for_each(pair.box(), CloseLight{light(pair, pair.inputs(stage.number, direction != nullptr), fields),
                                            boundaries.halo(array, pair.faces().axis), update});
  }
}

void Walls::tally(const Stage& stage, double duration, bool is_current) const {
  for (const Pair& pair : pairs_) {
    if (!pair.is_here()) continue;
    const WallInputs inputs = pair.inputs(stage.number, false);
    plasma_.each_species([&](int s) {
      const SpeciesAtWalls& own = pair.species[s];
      if (!is_current) own.find_penalty(stage.state.parts[s], {});
      if (!is_current && plasma_.square_root) own.apply_penalty(inputs, {});
      own.measure_fluxes(inputs, true, field_.properties.has_potential ? stage.state.parts[s] : Rows());
    });
    const auto reflects = [&](int side) { return pair.walls[side]->particles == WallParticles::reflecting; };
    const double weight = duration * domain_.cell() / pair.faces().spacing;
    device_.for_each(pair.box(), TallyParticles{{pair.electrodes, plasma_.species, inputs},
                                                {reflects(0), reflects(1)},
                                                field_.potential.value,
                                                field_.properties.sign,
                                                weight,
                                                tallies});
    if (field_.properties.lies_in_state)
      device_.for_each(pair.box(), TallyLight{light(pair, inputs, stage.state.fields), weight, tallies});
  }
}

}  // namespace vlaskew
