#include "solver/diagnostics/diagnostics.hpp"

#include <cmath>

#include "basis/hermite.hpp"
#include "solver/plasma/forms.hpp"
#include "support/constants.hpp"

namespace vlaskew {
namespace {

/// The Hermite functions at the velocities where the least value of f is sought: about one for each mode on either
/// side of the shift, as far as the basis reaches.
Unmanaged<const double***> make_samples(Device& device, int modes) {
  constexpr int group = MeasureLowest::group;
  const int count = std::min<int>(256, round_up(modes, 4));
  const int padded = static_cast<int>(round_up(count, group));
  const auto fill = [&](double* samples) {
    for (int i = 0; i < padded; ++i) {
      const double xi = largest_node(modes) * (2 * std::min(i, count - 1) + 1) / (2 * count - 1);
      hermite_functions(xi, modes, 1.0, samples + Index{i / group} * group * modes + i % group, group);
    }
    // Subnormal products are slow.
    std::replace_if(
        samples, samples + Index{padded} * modes, [](double sample) { return std::abs(sample) <= 1e-100; }, 0.0);
  };
  return device.tabulate<Unmanaged<const double***>>("vlaskew::Resolution::samples", fill, padded / group, modes,
                                                     group);
}

Forms make_slice(Device& device, const Modes& modes, int axis) {
  Factors factors;
  for (int a = 0; a < 3; ++a) {
    std::vector<double> middle(modes.count[a], 1.0);
    if (a < modes.dimensions) hermite_functions(0.0, modes.count[a], 1.0, middle.data());
    for (int n = 0; n < modes.count[a]; n += 2) factors[a].push_back({n, 0, middle[n]});
  }
  FormList forms(false, modes);
  for (int n = 0; n < modes.count[axis]; ++n) {
    factors[axis] = {{n, 0, 1}};
    forms.add(factors);
  }
  return forms.build(device, "vlaskew::Resolution::slice");
}

Table<const double> make_rates(Device& device, const Modes& modes, const Model::Species& species) {
  const std::optional<Collisions>& collisions = species.hypercollisions;
  const int longest = *std::max_element(modes.count, modes.count + 3);
  const auto fill = [&](double* rates) {
    for (int a = 0; collisions && a < modes.dimensions; ++a) {
      for (int n = 0; n < modes.count[a] && species.can_damp(a); ++n)
        rates[a * longest + n] = collisions->rate * std::pow(n / (modes.count[a] - 1.0), collisions->power);
    }
  };
  return device.tabulate<Table<const double>>("vlaskew::Resolution::rates", fill, modes.dimensions, longest);
}

}  // namespace

double kinetic_energy_of(const Totals& totals, int dimensions) {
  const SpeciesData& data = totals.species;
  const double* const sums = totals.of;
  double energy = 0;
  for (int a = 0; a < dimensions; ++a) {
    const double u = data.along[a].shift, alpha = data.along[a].scale;
    energy += u * u * sums[0] + 2 * u * alpha * sums[1 + a] + alpha * alpha * sums[1 + dimensions + a];
  }
  return data.mass / 2 * data.volume * energy;
}

DiagnosticsCollector::DiagnosticsCollector(System& system, const Ledger& ledger, const State& scratch)
    : system_(system),
      ledger_(ledger),
      scratch_(scratch),
      moments_(system.plasma.allocate_moments(
          "vlaskew::Diagnostics::moments", system.plasma.moment_forms[0].count(), system.plasma.dimensions == 1)),
      field_room_(system.field->allocate("vlaskew::Diagnostics::field")),
      field_(FieldSolver::rows_of(system.state, field_room_)),
      totals_(
          system.device.allocate<List<Totals>>("vlaskew::Diagnostics::totals", system.plasma.species_count + 1)),
      host_totals_(totals_.size()),
      host_ledger_(ledger_.of.size()) {
  Device& device = system.device;
  const Domain& domain = system.domain;
  const auto make_sums = [&](int count, int maxima) {
    Sums sums(device, count, domain.mesh().lines, domain.mesh().points());
    sums.first_maximum = count - maxima;
    return sums;
  };
  field_sums_ = make_sums(SumFieldEnergies::count, 2);
  if (system.model.watched) {
    old_field_ = domain.allocate("vlaskew::Diagnostics::old_field", field_.extent(1));
    older_field_ = domain.allocate("vlaskew::Diagnostics::old_field", field_.extent(1));
    field_indicators_ = domain.allocate("vlaskew::Resolution::indicators", Index{2} * domain.mesh().dimensions);
    sample_sums_ = make_sums(SumFieldIndicators::roughness + 2 * domain.mesh().dimensions, 0);
    samples_ = device.allocate<List<Totals>>("vlaskew::Diagnostics::samples",
                                             most_samples * (system.plasma.species_count + 1));
    host_samples_.resize(samples_.size());
  }
  for (const Modes& modes : system.plasma.modes) {
    const Model::Species& species = system.model.species[species_.size()];
    SpeciesRows& own = species_.emplace_back();
    others_.emplace_back(domain, modes.total);
    own.rates = make_rates(device, modes, species);
    own.indicators = domain.allocate("vlaskew::Resolution::indicators", Indicators::count(modes.dimensions));
    own.sums = make_sums(system.plasma.moments.forms + 1 + Indicators::count(modes.dimensions), 1);
    // The square root cannot be negative.
    for (int a = 0; !system.plasma.square_root && a < modes.dimensions; ++a) {
      const Forms slice = modes.dimensions > 1 ? make_slice(device, modes, a) : Forms{};
      own.slices.push_back({slice, make_samples(device, modes.count[a])});
    }
  }
  others_.emplace_back(domain, field_.extent(1));
}

int DiagnosticsCollector::moments_for_field() const {
  const FieldSolver::Properties& field = system_.field->properties;
  return field.lies_in_state ? 0 : field.moments;
}

void DiagnosticsCollector::find_field() const {
  system_.field->solve(system_.state, moments_, {field_, {}, {}, 0});
}

void DiagnosticsCollector::measure_fields() {
  const FieldSolver& field = *system_.field;
  // Finding a potential finds its field too.
  if (!maps_ || !field.properties.has_potential) find_field();
  if (maps_) {
    field.solve_potential(system_.state, field.source_of(moments_), field_room_);
    system_.device.fetch(host_potential_.data(), field.potential.value);
  }
  if (const PotentialEnergy& bounded = field.energy.bounded; given(bounded.at_walls))
    sum_over_points(system_.device, field_sums_, 1,
                    SumPotentialEnergy{bounded, part_of(totals_, plasma_.species_count, 1)});
  const FieldSolver::Defects defects = field.measure_defects(moments_, field_);
  sum_over_points(
      system_.device, field_sums_, SumFieldEnergies::count,
      SumFieldEnergies{field_, defects.electric, defects.magnetic, part_of(totals_, plasma_.species_count, 1)});
}

void DiagnosticsCollector::measure_lowest(int s) const {
  const Domain& domain = system_.domain;
  const Modes& modes = plasma_.modes[s];
  const SpeciesRows& own = species_[s];
  const Rows& state = system_.state.parts[s];
  for (std::size_t a = 0; a < own.slices.size(); ++a) {
    const Slice& slice = own.slices[a];
    const Rows& series = modes.dimensions > 1 ? scratch_.parts[s] : state;
    if (modes.dimensions > 1)
      measure(system_.device, {slice.forms, state, series, 0}, modes.count[a], domain.mesh().points());
    const MeasureLowest lowest{series, modes.count[a], slice.samples,
                               a == 0, own.indicators, Indicators::lowest(modes.dimensions)};
    for_points(system_.device, domain.box(), lowest.work(), lowest);
  }
}

void DiagnosticsCollector::measure_species(int s, const List<Totals>& results) const {
  const Domain& domain = system_.domain;
  const Modes& modes = plasma_.modes[s];
  const SpeciesRows& own = species_[s];
  const Rows& state = system_.state.parts[s];
  const Index points = domain.mesh().points();
  if (!has_indicators_) {
    with_dimensions(modes.dimensions, [&](auto dimensions) {
      const MeasureTails<decltype(dimensions)::value> tails{modes, own.rates,      points,
                                                            state, own.indicators, others_[s].first_point(state)};
      for_points(system_.device, domain.box(), tails.work(), tails);
    });
    others_[s].measure_roughness(state, own.indicators, Indicators::along(0, Indicators::rough),
                                 Indicators::along(1, 0) - Indicators::along(0, 0));
  }
  const SumSpecies sums{moments_, s, plasma_.moments.forms, own.indicators, points, plasma_.species, results};
  sum_over_points(system_.device, own.sums, sums.count(), sums);
}

void DiagnosticsCollector::keep_fields() {
  [[maybe_unused]] const FlushSubnormals flush;
  if (const int moments = moments_for_field(); moments > 0) {
    plasma_.measure(system_.state, moments_, moments);
    find_field();
  }
  system_.device.for_each(system_.domain.box(field_.extent(1)), KeepFields{field_, old_field_, older_field_});
}

void DiagnosticsCollector::sample(int slot) {
  const auto region = system_.device.region("vlaskew::resolution_monitor");
  [[maybe_unused]] const FlushSubnormals flush;
  const int count = plasma_.species_count;
  const List<Totals> results = part_of(samples_, Index{slot} * (count + 1), count + 1);
  plasma_.measure(system_.state, moments_, plasma_.moments.forms);
  find_field();
  const OtherPoints& others = others_.back();
  others.measure_roughness(field_, field_indicators_, 0, 2);
  const SumFieldIndicators sums{system_.field->energy,
                                field_,
                                old_field_,
                                older_field_,
                                field_indicators_,
                                others.first_point(field_, 0),
                                others.first_point(old_field_, 1),
                                system_.domain.mesh().points(),
                                ledger_,
                                part_of(results, count, 1)};
  sum_over_points(system_.device, sample_sums_, sums.count(), sums);
  plasma_.each_species([&](int s) { measure_species(s, results); });
  has_indicators_ = true;
}

void DiagnosticsCollector::fetch_samples() { system_.device.fetch(host_samples_.data(), samples_); }

double DiagnosticsCollector::response() const {
  const Grid& grid = system_.domain.grid();
  return grid.galerkin()
             ? std::pow(std::sin(pi * (system_.model.space.axes[0].points - 1) / (2 * grid.points())), 16)
             : 1;
}

void DiagnosticsCollector::request(bool maps) {
  const auto region = system_.device.region("vlaskew::diagnostics");
  [[maybe_unused]] const FlushSubnormals flush;
  Device& device = system_.device;
  maps_ = maps;
  if (maps) host_potential_.resize(system_.field->potential.value.size());
  plasma_.measure(system_.state, moments_, maps ? moments_.forms : plasma_.moments.forms);
  measure_fields();
  plasma_.each_species([&](int s) {
    measure_lowest(s);
    measure_species(s, totals_);
  });
  device.fetch(host_totals_.data(), totals_);
  device.fetch(host_ledger_.data(), ledger_.of);
  if (maps) fetch_maps();
}

void DiagnosticsCollector::collect_totals(int s, Diagnostics& result) const {
  const int dimensions = plasma_.dimensions;
  const SpeciesData& data = host_totals_[s].species;
  const double* const sums = host_totals_[s].of;
  const double* const indicators = sums + plasma_.moments.forms + 1;
  const double volume = system_.domain.cell() * data.volume;
  const double norm = indicators[Indicators::norm];

  SpeciesDiagnostics& own = result.species.emplace_back();
  own.particles = volume * sums[0];
  own.l2_norm = volume * norm;
  own.predicted_particles_drift = host_ledger_[Ledger::particles + s].predicted_drift;
  own.particles_correction = host_ledger_[Ledger::particles + s].correction;
  own.minimum_f = 0.0 - indicators[Indicators::lowest(dimensions)];
  own.energy = system_.domain.cell() * kinetic_energy_of(host_totals_[s], dimensions);
  for (int a = 0; a < dimensions; ++a) {
    const double u = own.shifts[a] = data.along[a].shift;
    const double alpha = own.scales[a] = data.along[a].scale;
    result.momenta[a] += data.mass * volume * (u * sums[0] + alpha * sums[1 + a]);
    own.mode_tail_shares[a] = norm > 0 ? indicators[Indicators::along(a, Indicators::tail)] / norm : 0.0;
    own.grid_tail_shares[a] =
        norm > 0 ? indicators[Indicators::along(a, Indicators::rough)] / (norm * response()) : 0.0;
  }
  own.shift = own.shifts[0];
  own.scale = own.scales[0];
  own.mode_tail_share = *std::max_element(own.mode_tail_shares.begin(), own.mode_tail_shares.end());
  own.grid_tail_share = *std::max_element(own.grid_tail_shares.begin(), own.grid_tail_shares.end());
  result.kinetic_energy += own.energy;
}

Diagnostics DiagnosticsCollector::collect() const {
  Diagnostics result;
  for (int s = 0; s < plasma_.species_count; ++s) collect_totals(s, result);
  const double* const fields = host_totals_.back().of;
  const FieldSolver::Properties& field = system_.field->properties;
  for (int a = 0; a < 3; ++a) {
    // The zero keeps an empty component from becoming -0 under gravity.
    if (a >= system_.field->energy.first)
      result.electric_energy[a] = 0.0 + field.sign * system_.domain.cell() / 2 * fields[a];
    result.magnetic_energy[a] = system_.domain.cell() / 2 * fields[3 + a];
    result.field_energy += result.electric_energy[a] + result.magnetic_energy[a];
    result.predicted_momentum_drifts[a] = host_ledger_[a].predicted_drift;
    result.external_impulses[a] = host_ledger_[a].external;
    result.momentum_corrections[a] = host_ledger_[a].correction;
  }
  if (given(system_.field->energy.bounded.at_walls))
    result.field_energy = 0.0 + field.sign * system_.domain.cell() / 2 * fields[SumPotentialEnergy::place];
  result.gauss_error = fields[6];
  if (field.light_speed > 0) result.magnetic_divergence = fields[7] / field.light_speed;
  result.total_energy = result.kinetic_energy + result.field_energy;
  result.momentum = result.momenta[0];
  result.predicted_momentum_drift = result.predicted_momentum_drifts[0];
  result.external_impulse = result.external_impulses[0];
  result.momentum_correction = result.momentum_corrections[0];
  result.predicted_energy_drift = host_ledger_[Ledger::energy].predicted_drift;
  result.external_work = host_ledger_[Ledger::energy].external;
  result.energy_correction = host_ledger_[Ledger::energy].correction;
  if (maps_) collect_maps(result);
  return result;
}

}  // namespace vlaskew
