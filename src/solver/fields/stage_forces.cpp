#include "solver/fields/stage_forces.hpp"

namespace vlaskew {
namespace {

/// Appends the first `count` components.
void add_components(std::vector<ExternalRows::Component>& all, const VectorFunction& function,
                    const std::string& key, int count = 3) {
  for (int c = 0; c < count; ++c) all.push_back({&function[c], key});
}

bool has_external_field(const Model& model) {
  return is_set(model.field.external_electric) || is_set(model.field.external_magnetic);
}

}  // namespace

StageForces::StageForces(const Domain& domain, const Plasma& plasma, FieldSolver& field, const Model& model)
    : domain_(domain),
      plasma_(plasma),
      field_(field),
      model_(model),
      magnetic_(plasma.dimensions > 1 &&
                (field.properties.light_speed > 0 || is_set(model.field.external_magnetic))),
      components_(magnetic_ ? 6 : plasma.dimensions) {
  const bool has_external = has_external_field(model);
  int accelerations = 0;
  for (const Model::Species& species : model.species) {
    const bool is_accelerated = is_set(species.acceleration);
    const double coupling = model.coupling(species);
    // The total field serves a species that feels all of its parts with the same strength.
    const bool feels_alike = !has_external || field.properties.moments == 0 || coupling == species.charge;
    const bool shares = feels_alike && !is_accelerated && (species.magnetised || !magnetic_);
    const double strength = !shares ? species.mass : has_external ? species.charge : coupling;
    const int rows = shares ? 0 : species.magnetised ? components_ : plasma.dimensions;
    responses_.push_back({strength, separate_rows_, rows, is_accelerated ? accelerations : -1, species.magnetised});
    separate_rows_ += rows;
    if (is_accelerated) accelerations += plasma.dimensions;
  }
  driven_ = has_external || is_set(model.field.external_current) || accelerations > 0;
}

void StageForces::plan(const std::vector<double>& shares, int at_once) {
  shares_ = shares;
  Device& device = domain_.device();
  std::vector<ExternalRows::Component> fields, currents, accelerations;
  add_components(fields, model_.field.external_electric, "field.external");
  add_components(fields, model_.field.external_magnetic, "field.external_magnetic");
  fields.resize(components_);
  add_components(currents, model_.field.external_current, "field.external_current");
  for (const Model::Species& species : model_.species) {
    if (is_set(species.acceleration))
      add_components(accelerations, species.acceleration, species.key() + ".acceleration", plasma_.dimensions);
  }
  if (has_external_field(model_)) external_.emplace(device, domain_, fields, shares);
  if (is_set(model_.field.external_current)) antenna_.emplace(device, domain_, currents, shares);
  if (!accelerations.empty()) accelerations_.emplace(device, domain_, accelerations, shares);

  const auto allocate_separate = [&] {
    return separate_rows_ > 0 ? flattened(domain_.allocate("vlaskew::Forces::separate", separate_rows_)) : Vector();
  };
  for (int stage = 0; stage < at_once; ++stage) {
    const Rows own = field_.allocate("vlaskew::Forces::field");
    const bool is_total = given(own) && !external_ && field_.properties.light_speed == 0;
    rooms_.push_back(
        {own, is_total ? own : domain_.allocate("vlaskew::Forces::total", components_), allocate_separate()});
  }
  if (field_.properties.moments == 0) return;
  const int changing = field_.properties.light_speed > 0 ? components_ : plasma_.dimensions;
  const Rows change = domain_.allocate("vlaskew::Forces::change", changing);
  change_ = {change, change, allocate_separate()};
}

void StageForces::sample(double time, double step) {
  field_.sample(time, step);
  if (!driven_) return;
  const auto region = domain_.device().region("vlaskew::external_fields");
  if (external_) external_->sample(time, step);
  if (accelerations_) accelerations_->sample(time, step);
  for (int set = antenna_ ? antenna_->sample(time, step) : 0; set-- > 0;)
    field_.constrain_current(antenna_->set(set));
}

Stage StageForces::found(const State& at, int stage) const {
  const Room& room = rooms_[rooms_.size() > 1 ? stage : 0];
  const auto sampled = [&](const std::optional<ExternalRows>& rows) {
    return rows ? rows->at_stage(stage) : Rows();
  };
  return {at,
          {FieldSolver::rows_of(at, room.own), sampled(external_), room.total, sampled(antenna_),
           sampled(accelerations_), room.separate},
          stage};
}

Stage StageForces::find(const State& at, int stage) {
  Stage result = found(at, stage);
  const Forces& forces = result.forces;
  const double inverse_light_speed = field_.properties.inverse_light_speed();
  const Rows total = forces.total.data() != forces.own.data() ? forces.total : Rows();
  field_.move_to(shares_[stage]);
  field_.solve(at, plasma_.moments, {forces.own, forces.external, total, inverse_light_speed});
  find_separate(forces, inverse_light_speed);
  return result;
}

Forces StageForces::linearise(const Stage& stage, const State& direction) {
  if (!given(change_.total)) return {};
  plasma_.measure_change(stage.state, direction, field_.properties.moments);
  field_.linearise(stage, direction, change_.total);
  Forces change{change_.own, {}, change_.total, {}, {}, change_.separate};
  find_separate(change, 1);
  return change;
}

void StageForces::find_separate(const Forces& forces, double inverse_light_speed) const {
  if (separate_rows_ == 0) return;
  domain_.device().side_by_side(plasma_.species_count, [&](int s) {
    const ForceResponse& response = responses_[s];
    if (response.rows == 0) return;
    const Model::Species& species = model_.species[s];
    const bool is_accelerated = given(forces.accelerations) && response.first_acceleration >= 0;
    domain_.device().for_each(
        domain_.box(response.rows),
        SumAccelerations{forces.own, forces.external, forces.on(response), model_.coupling(species) / species.mass,
                         species.charge / species.mass, inverse_light_speed, forces.accelerations,
                         response.first_acceleration, is_accelerated ? plasma_.dimensions : 0});
  });
}

}  // namespace vlaskew
