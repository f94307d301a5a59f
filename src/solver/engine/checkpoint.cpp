// A simulation as named arrays (docs/output.md). The integrator and the operators add their own.
#include <fmt/format.h>

#include <cmath>

#include "solver/engine/simulation_state.hpp"
#include "solver/equations/archive.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// The names of the ledger's entries that a problem has, with their places.
std::vector<std::pair<const char*, int>> budget_names(int dimensions) {
  std::vector<std::pair<const char*, int>> names{
      {"energy", Ledger::energy}, {"momentum", 0}, {"momentum_y", 1}, {"momentum_z", 2}};
  names.resize(1 + dimensions);
  return names;
}

}  // namespace

Checkpoint Simulation::checkpoint() const {
  Implementation& self = *implementation_;
  Engine& engine = self.engine;
  const System& system = engine.system;
  const auto real = [](auto value) { return static_cast<double>(value); };
  self.require_whole_step();
  Checkpoint saved;
  saved["time"] = {time()};
  saved["coefficients"].resize(saved_size(system));
  save_state(system, system.state, saved["coefficients"].data());
  // The last two are no longer used.
  saved["counts"] = {
      real(self.steps), real(self.newton_iterations), real(self.krylov_iterations), real(self.retried_steps), 0, 0};
  if (self.watch.fetch()) {
    engine.device.wait();
    self.watch.judge(self.notices);
  }
  self.watch.save(saved);
  const std::vector<Budget> ledger = engine.device.download(engine.budgets.ledger.of);
  for (const auto& [name, place] : budget_names(system.dimensions)) {
    const Budget& budget = ledger[place];
    saved[name] = {budget.predicted_drift, budget.external, budget.correction, budget.target};
  }
  const auto bases = engine.bases();
  for (int s = 0; s < system.species_count; ++s) {
    const Budget& particles = ledger[Ledger::particles + s];
    saved["species"].insert(saved["species"].end(),
                            {bases[s][0].shift, bases[s][0].scale, particles.predicted_drift, particles.correction,
                             particles.target, 0, 0, self.first_norms[s]});
    for (int a = 1; a < system.dimensions; ++a) {
      saved["transverse_bases"].insert(saved["transverse_bases"].end(), {bases[s][a].shift, bases[s][a].scale});
    }
  }
  // Every checkpoint has had this one, whatever its integrator.
  saved["predictor"] = {5, 0, 4, 0, 0};
  engine.each_component([&](const Component& own) { own.save(saved); });
  return saved;
}

void Simulation::restore(const Checkpoint& checkpoint) {
  Implementation& self = *implementation_;
  Engine& engine = self.engine;
  const System& system = engine.system;
  const std::size_t species_count = system.species_count;
  const std::size_t transverse_count = 2 * species_count * (system.dimensions - 1);
  constexpr double largest_count = 0x1p53;

  // Everything is checked before anything changes.
  const auto& coefficients = saved_array(checkpoint, "coefficients", saved_size(system));
  const auto& counts = saved_array(checkpoint, "counts", 6);
  const auto& species = saved_array(checkpoint, "species", saved_per_species * species_count);
  const double* transverse =
      transverse_count > 0 ? saved_array(checkpoint, "transverse_bases", transverse_count).data() : nullptr;
  std::vector<Budget> ledger(Ledger::particles);
  for (const auto& [name, place] : budget_names(system.dimensions)) {
    const auto& saved = saved_array(checkpoint, name, 4);
    ledger[place] = {saved[0], saved[1], saved[2], saved[3]};
  }
  for (const double count : counts) saved_count(count, largest_count);
  const double expected = self.time_at(saved_count(counts[0], largest_count));
  const double reached = checkpoint.count("time") != 0 ? saved_array(checkpoint, "time", 1).front() : expected;
  if (!(std::abs(reached - expected) <= 1e-6 * std::abs(self.problem.time.step))) {
    throw InputError(
        fmt::format("the checkpoint is at t = {:.9g}, but as many steps of this problem lead to {:.9g}; "
                    "take it before a shortened last step, and keep time.step",
                    reached, expected));
  }
  engine.each_component([&](const Component& own) { own.check(checkpoint); });

  self.clear_all_but_budgets();
  restore_state(system, system.state, coefficients.data());
  self.steps = static_cast<std::int64_t>(counts[0]);
  self.newton_iterations = static_cast<std::int64_t>(counts[1]);
  self.krylov_iterations = static_cast<std::int64_t>(counts[2]);
  self.retried_steps = static_cast<std::int64_t>(counts[3]);
  self.notices.clear();
  std::vector<std::vector<Basis>> bases;
  for (std::size_t s = 0; s < species_count; ++s) {
    const double* own = &species[saved_per_species * s];
    bases.push_back({{0, own[0], own[1]}});
    for (int a = 1; a < system.dimensions; ++a, transverse += 2)
      bases.back().push_back({0, transverse[0], transverse[1]});
    ledger.push_back({own[2], 0, own[3], own[4]});
    self.first_norms[s] = own[7];
  }
  engine.device.upload(engine.budgets.ledger.of, ledger.data());
  engine.set_bases(bases);
  engine.each_component([&](Component& own) { own.restore(checkpoint); });
  self.watch.restore(checkpoint, self.steps, expected);
}

}  // namespace vlaskew
