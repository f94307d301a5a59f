#include "solver/integrators/plasma_preconditioner.hpp"

#include <fmt/core.h>

namespace vlaskew {
namespace {

int amplitudes_of(const FieldSolver::Properties& field) {
  return field.state_rows > 0 ? 3 : field.moments > 0 ? 1 : 0;
}

}  // namespace

PlasmaPreconditioner::PlasmaPreconditioner(System& system, int axis, const DampingRates& damping)
    : system_(system), amplitudes_(amplitudes_of(system.field->properties)) {
  const Domain& domain = system.domain;
  const Mesh& mesh = domain.mesh();
  const FieldSolver::Properties& field = system.field->properties;
  for (int a = 0; a < mesh.dimensions; ++a) ffts_[a] = make_fft(device_, domain.axes()[a].points);
  const WaveVectors waves{mesh, SpectrumTransform::own_symbols(domain),
                          SpectrumTransform::own_sheets(domain).count};
  const int components = field.state_rows > 0 ? 6 : 3;
  int most_rows = 6;
  for (int s = 0; s < plasma_.species_count; ++s) {
    const int rows = plasma_.modes[s].total;
    SpectrumTransform transform(domain, ffts_, rows, 1);
    const SpeciesInverse inverse(system, s, waves, axis, damping.of(s), transform);
    species_.push_back({std::move(transform),
                        inverse,
                        device_.allocate<Table<double>>("vlaskew::PlasmaInverse::rates", components, rows),
                        {},
                        std::vector<double>(rows)});
    for (int j = 0; j < amplitudes_; ++j) species_[s].responses.at(j) = species_[s].transform.allocate();
    most_rows = larger(most_rows, rows);
  }
  if (field.state_rows > 0) field_transform_.emplace(domain, ffts_, field.state_rows, 1);
  const SpectrumTransform& any = species_[0].transform;
  field_ = {waves,
            field.light_speed,
            field.sign,
            plasma_.dimensions,
            plasma_.species,
            {any.allocate(Index{plasma_.species_count} * field.moments).values, field.moments, 1},
            field_transform_ ? field_transform_->spectrum() : any.allocate(3),
            any.allocate(9),
            any.allocate(3)};
  sums_ = Sums(device_, most_rows, mesh.lines, mesh.points());
}

std::vector<double> PlasmaPreconditioner::mean_of(const Rows& rows) const {
  const auto count = static_cast<int>(rows.extent(1));
  const double weight = 1 / static_cast<double>(point_count(system_.domain.axes()));
  sum_over_points(device_, sums_.part(weight, true, true), count, SumRows{rows, system_.domain.mesh().points()});
  return device_.download(part_of(sums_.totals, 0, count));
}

// Diagonalising costs far more than the rest, so it follows only a change of the forces that a step would feel.
void PlasmaPreconditioner::measure_mean(double tau) {
  const Forces forces = system_.evaluate(system_.state, 0).forces;
  const std::vector<std::vector<Basis>> bases = plasma_.bases();
  for (int s = 0; s < plasma_.species_count; ++s) {
    Species& own = species_[s];
    own.mean = mean_of(system_.state.parts[s]);
    const ForceResponse& response = system_.forces.responses()[s];
    const std::vector<double> fields = mean_of(forces.on(response));
    UniformForces now = {};
    double change = 0;
    for (std::size_t c = 0; c < fields.size(); ++c) {
      now.at(c) = response.strength / system_.model.species[s].mass * fields[c];
      change += std::abs(now.at(c) - own.forces.at(c)) / (c < bases[s].size() ? bases[s][c].scale : 1);
    }
    if (!(std::abs(tau) * change > 0.01) || !std::isfinite(change)) continue;
    own.forces = now;
    own.is_diagonalised = false;
  }
}

void PlasmaPreconditioner::tabulate() {
  const std::vector<std::vector<Basis>> bases = plasma_.bases();
  for (int s = 0; s < plasma_.species_count; ++s) {
    Species& own = species_[s];
    const Model::Species& species = system_.model.species[s];
    const HermiteSpace space(bases[s]);
    if (!std::exchange(own.is_diagonalised, true)) own.inverse.diagonalise(space, own.forces);
    std::vector<double> rates;
    for (int c = 0; c < static_cast<int>(own.rates.extent(0)); ++c) {
      const double of_field = c < 3 ? 1 : species.magnetised ? 1 / field_.light_speed : 0;
      for (const double rate : space.rate(c, own.mean))
        rates.push_back(of_field * system_.model.coupling(species) / species.mass * rate);
    }
    device_.upload(own.rates, rates.data());
  }
}

Box PlasmaPreconditioner::box_of(int species) const {
  return {field_.waves.mesh.lines * field_.waves.sheets, plasma_.modes[species].total, cache_line};
}

void PlasmaPreconditioner::drive(int species, const Spectrum& values, int first_component, bool replaces) const {
  device_.for_each(
      box_of(species),
      DriveSpecies{values, field_.fields, species_[species].rates, first_component, field_.tau, replaces}, 2);
}

void PlasmaPreconditioner::respond(int species, const Spectrum& values) const {
  species_[species].inverse.apply(values);
  if (values.values.size() == 0) return;
  const MomentRows& moments = field_.moments;
  measure(device_, {plasma_.moment_forms[species], values.values, moments.rows, moments.first_row(species, 0)},
          moments.forms, 2 * cache_line);
}

void PlasmaPreconditioner::find_responses() {
  plasma_.each_species([&](int s) { species_[s].inverse.factor(field_.tau); });
  for (int j = 0; j < amplitudes_; ++j) {
    device_.for_each(field_.waves.box(), SetUnitField{field_, j}, 12);
    plasma_.each_species([&](int s) {
      drive(s, species_[s].responses.at(j), 0, true);
      respond(s, species_[s].responses.at(j));
    });
    device_.for_each(field_.waves.box(), FindSchurColumn{field_, j}, 32);
  }
}

void PlasmaPreconditioner::prepare(double tau) {
  const auto region = device_.region("vlaskew::preconditioner");
  if (age_ >= lifetime) {
    measure_mean(tau);
    age_ = 0;
    is_tabulated_ = false;
  }
  ++age_;
  if (is_tabulated_ && tau == field_.tau) return;
  if (!std::exchange(is_tabulated_, true)) tabulate();
  field_.tau = tau;
  find_responses();
}

void PlasmaPreconditioner::apply(const State& in, const State& out) {
  const int field_part = plasma_.species_count;
  if (field_transform_) field_transform_->apply(&in, field_part, false);
  plasma_.each_species([&](int s) {
    const Spectrum& values = species_[s].transform.spectrum();
    species_[s].transform.apply(&in, s, false);
    if (field_transform_) drive(s, values, 3, false);
    respond(s, values);
  });
  if (amplitudes_ > 0) device_.for_each(field_.waves.box(), SolveField{field_}, 32);
  plasma_.each_species([&](int s) {
    const Species& own = species_[s];
    const auto& [first, second, third] = own.responses;
    device_.for_each(box_of(s),
                     AddResponses{own.transform.spectrum(), field_.amplitudes, {first, second, third}, amplitudes_},
                     Index{2} * (1 + amplitudes_));
    own.transform.apply(&out, s, true);
  });
  if (field_transform_) field_transform_->apply(&out, field_part, true);
}

void PlasmaPreconditioner::forget_state() {
  outdate();
  is_tabulated_ = false;
  for (Species& own : species_) {
    own.forces = {};
    own.is_diagonalised = false;
  }
}

// A run that was saved with another preconditioner measures the mean afresh.
void PlasmaPreconditioner::declare(SavedArrays& arrays) {
  arrays.add_number("mean_state_age", age_).optional = true;
  for (std::size_t s = 0; s < species_.size(); ++s) {
    Species& own = species_[s];
    const auto save = [&own](double* values) {
      std::copy(own.forces.begin(), own.forces.end(), std::copy(own.mean.begin(), own.mean.end(), values));
    };
    const auto restore = [&own](const double* values) {
      std::copy_n(values, own.mean.size(), own.mean.begin());
      std::copy_n(values + own.mean.size(), own.forces.size(), own.forces.begin());
    };
    arrays.add({fmt::format("mean_state_{}", s), own.mean.size() + own.forces.size(), save, restore}).optional =
        true;
  }
}

}  // namespace vlaskew
