// Between the public `Problem` and the `Model`.
#include "model/model.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

/// The members that have the same name and type in both.
template <class To, class From>
void copy_species_members(To& to, const From& from) {
  to.name = from.name;
  to.charge = from.charge;
  to.mass = from.mass;
  to.density = from.density;
  to.profiles = from.profiles;
  to.distribution = from.distribution;
  to.noise = from.noise;
  to.adapt = from.adapt;
  to.acceleration = from.acceleration;
  to.magnetised = from.magnetised;
  to.truncation = from.truncation;
  to.source = from.source;
  to.collides = from.collides;
}

template <class To, class From>
void copy_problem_members(To& to, const From& from) {
  to.formulation = from.formulation;
  to.space.order = from.space.order;
  to.space.walls = from.space.walls;
  to.space.filter = from.space.filter;
  to.time = from.time;
  to.solver = from.solver;
  to.field.model = from.field.model;
  to.field.light_speed = from.field.light_speed;
  to.field.external_magnetic = from.field.external_magnetic;
  to.field.external_current = from.field.external_current;
  to.field.initial_electric = from.field.initial_electric;
  to.field.initial_magnetic = from.field.initial_magnetic;
  to.field.electrons = from.field.electrons;
  to.field.resistivity = from.field.resistivity;
  to.field.hyper_resistivity = from.field.hyper_resistivity;
  to.field.boltzmann = from.field.boltzmann;
  to.field.background = from.field.background;
  to.field.neutralising = from.field.neutralising;
  to.exact_conservation = from.exact_conservation;
  to.request = from.request;
  to.watched = from.watched;
  to.units = from.units;
  to.accuracy_of = from.accuracy_of;
  to.wave = from.wave;
  to.coulomb = from.coulomb;
  to.resamples_initial = from.resamples_initial;
}

Model::Species converted(const Species& given) {
  Model::Species species;
  copy_species_members(species, given);
  species.axes = axes_of(given);
  species.hypercollisions = given.collisions;
  species.perturbations.clear();
  for (const Perturbation& wave : perturbations_of(given))
    species.perturbations.push_back(
        {wave.amplitude, {wave.mode, wave.transverse[0], wave.transverse[1]}, wave.phase});
  for (const RateTraits& row : rate_table) species.rate(row.kind) = given.*row.member;
  return species;
}

Species converted(const Model::Species& given) {
  Species species;
  copy_species_members(species, given);
  set_axes(species, given.axes);
  species.collisions = given.hypercollisions;
  for (const Model::Perturbation& wave : given.perturbations) {
    const bool is_first = &wave == given.perturbations.data();
    (is_first ? species.perturbation : species.more_perturbations.emplace_back()) = {
        wave.amplitude, wave.mode[0], {wave.mode[1], wave.mode[2]}, wave.phase};
  }
  for (const RateTraits& row : rate_table) species.*row.member = given.rate(row.kind);
  return species;
}

}  // namespace

Model model_of(const Problem& problem) {
  Model model;
  copy_problem_members(model, problem);
  model.space.axes = axes_of(problem.space);
  model.field.external_electric = external_electric(problem);
  for (const Species& species : problem.species) model.species.push_back(converted(species));
  for (const Species& species : problem.fixed_species) model.fixed_species.push_back(converted(species));
  if (problem.initial) model.initial = &*problem.initial;
  return model;
}

Problem problem_of(const Model& model) {
  Problem problem;
  copy_problem_members(problem, model);
  set_axes(problem.space, model.space.axes);
  const VectorFunction& electric = model.field.external_electric;
  problem.external_field = electric[0];
  problem.field.external_transverse = {electric[1], electric[2]};
  for (const Model::Species& species : model.species) problem.species.push_back(converted(species));
  for (const Model::Species& species : model.fixed_species) problem.fixed_species.push_back(converted(species));
  if (model.initial != nullptr) problem.initial = *model.initial;
  return problem;
}

}  // namespace vlaskew
