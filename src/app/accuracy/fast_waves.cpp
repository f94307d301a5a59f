#include "app/accuracy/fast_waves.hpp"

#include <algorithm>
#include <cmath>

namespace vlaskew::accuracy {
namespace {

constexpr std::size_t steps_of_run = 16, shortening = 4;

// The probe of the step itself shows the waves that are only a little too fast for it.
std::vector<Model> runs_of_start(Model model, const Feasibility& feasibility) {
  Model explicit_model = model;
  explicit_model.time.integrator = Integrator::rk4;
  const double follows_all = feasibility.longest_stable_step(explicit_model) / 4;
  std::vector<Model> runs;
  while (runs.size() < 2 || std::abs(model.time.step) > follows_all) {
    model.time.step /= shortening;
    model.time.end = model.start_time() + steps_of_run * model.time.step;
    runs.push_back(model);
  }
  return runs;
}

/// Each series has `count` values for each step. The coarse one is interpolated, from its first step on.
double largest_change(const std::vector<double>& coarse, const std::vector<double>& fine, std::size_t count,
                      bool of_root) {
  const auto measure = [&](double value) { return of_root ? std::sqrt(std::abs(value)) : value; };
  double largest = 0;
  for (std::size_t i = shortening * count; i < fine.size(); ++i) {
    const std::size_t step = i / count, before = step / shortening * count + i % count;
    const double share = static_cast<double>(step % shortening) / shortening;
    const double smooth = (1 - share) * measure(coarse.at(before)) + share * measure(coarse.at(before + count));
    largest = std::max(largest, std::abs(measure(fine[i]) - smooth));
  }
  return largest;
}

}  // namespace

std::optional<FastWaves> measure_fast_waves(const Model& model, const Feasibility& feasibility, RunCache& runs,
                                            const std::string& label) {
  const std::vector<Model> models = runs_of_start(model, feasibility);
  const SampledQuantities quantities(model);
  FastWaves waves{0, 0, std::vector<double>(quantities.all.size())};
  const auto raise = [](double& largest, double change) { largest = std::max(largest, change); };
  const TrialHistory* coarse = nullptr;
  runs.expect(models);
  for (const Model& shorter : models) {
    const TrialHistory& fine = runs.history_of(shorter, label);
    if (fine.failure) return std::nullopt;
    if (coarse != nullptr) {
      raise(waves.in_field_energy, largest_change(coarse->field_energy, fine.field_energy, 1, true));
      raise(waves.in_wave, largest_change(coarse->wave, fine.wave, 2, false));
      for (std::size_t q = 0; q < quantities.all.size(); ++q) {
        const output::Quantity& own = quantities.all[q];
        raise(waves.in_quantities[q],
              largest_change(coarse->samples[q], fine.samples[q], own.count, is_energy_of_field(own)));
      }
    }
    coarse = &fine;
  }
  return waves;
}

}  // namespace vlaskew::accuracy
