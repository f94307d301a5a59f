#include "stepping/monitor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/constants.hpp"
#include "basis/hermite.hpp"
#include "kernels/resolution.hpp"

namespace vlaskew {
namespace {

double sum(const double* values, int count) {
  return static_cast<double>(std::accumulate(values, values + count, 0.0L));
}

}  // namespace

Monitor::Monitor(Engine& engine, const Problem& problem)
    : engine_(engine),
      points_(problem.space.points),
      rows_(engine.memory.allocate("vlaskew::Resolution::rows",
                                   MeasureResolution::outputs * engine.layout().pitch + engine.layout().species)),
      norms_(problem.species.size()) {
  constexpr int group = MeasureResolution::group;
  for (const Species& species : problem.species) {
    // A sample a mode on each side, as far as the basis reaches. The square root cannot be negative.
    const int count = problem.formulation == Formulation::sqrt ? 0 : std::min<int>(256, round_up(species.modes, 4));
    const int padded = static_cast<int>(round_up(count, group));
    std::vector<double> samples(static_cast<std::size_t>(padded) * species.modes);
    for (int i = 0; i < padded; ++i) {
      const double xi = largest_node(species.modes) * (2 * std::min(i, count - 1) + 1) / (2 * count - 1);
      hermite_functions(xi, species.modes, 1.0, &samples[i / group * group * species.modes + i % group], group);
    }
    for (double& sample : samples)
      sample = std::abs(sample) > 1e-100 ? sample : 0.0;  // subnormal products are slow
    samples_.push_back(engine.memory.copy_of("vlaskew::Resolution::samples", samples));
    sample_groups_.push_back(padded / group);
  }
}

const std::vector<double>& Monitor::squared_norms() {
  const Layout& layout = engine_.layout();
  double* results = rows_ + MeasureResolution::outputs * layout.pitch;
  engine_.with_executor([&](const auto& executor) {
    executor.dots(Dots{engine_.plan.state, engine_.plan.state, 1, layout.species, layout.block(), results});
  });
  engine_.memory.download(norms_.data(), results, layout.species);
  return norms_;
}

Diagnostics Monitor::measure() const {
#if !VLASKEW_GPU
  [[maybe_unused]] const FlushSubnormals flush;
#endif
  const Plan& plan = engine_.plan;
  double* own_field = plan.fields(0).own;
  engine_.with_executor([&](const auto& executor) {
    plan.plasma.find_fields(executor, plan.state, {own_field, nullptr, own_field});
    plan.plasma.find_moments(executor, plan.state);
  });

  Diagnostics result;
  std::vector<double> field = engine_.memory.download<double>(own_field, engine_.layout().points);
  result.electric_field.resize(points_);
  engine_.grid.reduce(field.data(), result.electric_field.data());
  for (double& value : field) value *= value;
  result.field_energy = engine_.grid.spacing() / 2 * sum(field.data(), engine_.layout().points);

  const std::vector<SpeciesData> data = engine_.species_data();
  const auto species_budgets = engine_.memory.download<SpeciesBudget>(plan.plasma.species_budgets, data.size());
  for (int s = 0; s < engine_.layout().species; ++s) {
    SpeciesDiagnostics& own = result.species.emplace_back();
    own.shift = data[s].shift;
    own.scale = data[s].scale;
    own.predicted_particles_drift = species_budgets[s].predicted_drift;
    own.particles_correction = species_budgets[s].correction;
    measure_species(s, data[s], result);
    measure_resolution(s, data[s], own);
  }
  result.total_energy = result.kinetic_energy + result.field_energy;

  const Budgets budgets = engine_.memory.download<Budgets>(plan.plasma.budgets, 1).front();
  result.predicted_momentum_drift = budgets.momentum.predicted_drift;
  result.predicted_energy_drift = budgets.energy.predicted_drift;
  result.external_impulse = budgets.momentum.external;
  result.external_work = budgets.energy.external;
  result.momentum_correction = budgets.momentum.correction;
  result.energy_correction = budgets.energy.correction;
  return result;
}

void Monitor::measure_species(int s, const SpeciesData& data, Diagnostics& result) const {
  const Layout& layout = engine_.layout();
  const Index rows = 3 * layout.chunks();
  const auto chunks = engine_.memory.download<double>(engine_.plan.plasma.moment_chunks + s * rows * layout.pitch,
                                                      rows * layout.pitch);
  const MomentRows moments{chunks.data(), layout.pitch, layout.chunks()};
  double totals[3];
  std::vector<double> at_points[3];
  std::vector<double> row(layout.points);
  for (int k = 0; k < 3; ++k) {
    for (int j = 0; j < layout.points; ++j) row[j] = moments.get<double>(0, k, j);
    totals[k] = engine_.grid.spacing() * data.scale * sum(row.data(), layout.points);
    at_points[k].resize(points_);
    engine_.grid.reduce(row.data(), at_points[k].data());
  }

  SpeciesDiagnostics& own = result.species[s];
  const Totals whole = totals_from(data, totals[0], totals[1], totals[2]);
  own.particles = whole.particles;
  result.momentum += whole.momentum;
  result.kinetic_energy += whole.energy;
  for (int j = 0; j < points_; ++j) {
    // A vacuum has neither a velocity nor a temperature; it gets the shift, and zero.
    const double inverse = std::abs(at_points[0][j]) > 1e-280 ? 1 / at_points[0][j] : 0.0;
    const double mean = at_points[1][j] * inverse;
    own.density.push_back(data.scale * at_points[0][j]);
    own.mean_velocity.push_back(data.shift + data.scale * mean);
    own.temperature.push_back(data.mass * data.scale * data.scale * (at_points[2][j] * inverse - mean * mean));
  }
}

void Monitor::measure_resolution(int s, const SpeciesData& data, SpeciesDiagnostics& result) const {
  const Layout& layout = engine_.layout();
  engine_.with_executor([&](const auto& executor) {
    executor.for_each(
        1, layout.points,
        MeasureResolution{engine_.plan.species[s].column, layout.points, samples_[s], sample_groups_[s], rows_});
  });
  const auto rows = engine_.memory.download<double>(rows_, MeasureResolution::outputs * layout.pitch);
  const auto row = [&](int i) { return rows.data() + i * layout.pitch; };
  const double norm = sum(row(0), layout.points);
  // The filter's response at the largest wavenumber that the grid keeps.
  const double response =
      engine_.grid.spectral() ? std::pow(std::sin(pi * (points_ - 1) / (2 * layout.points)), 16) : 1;
  result.l2_norm = engine_.grid.spacing() * data.scale * norm;
  result.mode_tail_share = norm > 0 ? sum(row(1), layout.points) / norm : 0.0;
  result.grid_tail_share = norm > 0 ? sum(row(2), layout.points) / (norm * response) : 0.0;
  result.minimum_f = *std::min_element(row(3), row(3) + layout.points);
}

std::vector<std::string> resolution_warnings(const Problem& problem, const Diagnostics& diagnostics,
                                             bool (&warned)[2]) {
  // A share of the norm is an amplitude squared: this is a thousandth of f.
  constexpr double limit = 1e-6;
  std::vector<std::string> warnings;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const Species& species = problem.species[s];
    const SpeciesDiagnostics& measured = diagnostics.species[s];
    if (!warned[0] && measured.mode_tail_share > limit) {
      warned[0] = true;
      warnings.push_back(
          fmt::format("under-resolved in velocity by t = {:.6g}: {:.1e} of the norm is in the last modes; raise "
                      "species.{}.modes{}",
                      diagnostics.time, measured.mode_tail_share, species.name,
                      species.collisions ? "" : ", or add collisions"));
    }
    if (!warned[1] && measured.grid_tail_share > limit) {
      warned[1] = true;
      warnings.push_back(
          fmt::format("under-resolved in space by t = {:.6g}: {:.1e} of the norm of {} is near the grid scale; "
                      "raise space.points",
                      diagnostics.time, measured.grid_tail_share, species.name));
    }
  }
  return warnings;
}

}  // namespace vlaskew
