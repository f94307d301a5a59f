#include "app/scan/summary.hpp"

#include <filesystem>

#include "app/scan/folder.hpp"
#include "config/stored.hpp"
#include "io/reading.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::scan {
namespace {

void add_measured(MemberSummary& member) {
  const RunSummary run = read_summary(member.path);
  member.status = run.status;
  member.failure = run.failure;
  if (run.status != Status::complete) return;
  member.particles_drift = run.particles_drift;
  if (!run.gauss_error) member.momentum_drift = run.momentum_drift;
  member.gauss_error = run.gauss_error;
  member.energy_drift = run.energy_drift;
  if (run.estimate) member.estimated_error = run.estimate->error;
  if (run.corrections) {
    member.particles_correction = run.corrections->particles;
    member.momentum_correction = run.corrections->momentum;
    member.energy_correction = run.corrections->energy;
  }
  const std::optional<Fit> fit = fit_output(member.path);
  if (!fit) return;
  member.growth_rate = fit->growth_rate;
  member.frequency = fit->frequency;
}

// Of the branch that was fitted, if any was.
void add_theory(const Problem& problem, MemberSummary& member) {
  try {
    const Wave wave = member.frequency && member.growth_rate
                          ? measured_wave(problem, {*member.growth_rate, *member.frequency})
                          : least_damped_wave(problem);
    member.theory_growth_rate = wave.growth_rate;
    member.theory_frequency = wave.frequency;
  } catch (const Error&) {
    // For a problem that theory does not describe, its columns stay empty.
    return;
  }
}

}  // namespace

MemberSummary summarise(const Plan& plan, std::size_t member, const std::string& failure) {
  MemberSummary summary;
  summary.path = plan.path(member);
  summary.values = plan.values(member);
  summary.failure = failure;
  try {
    const Configuration configuration = plan.configuration(member);
    if (failure.empty() && std::filesystem::exists(summary.path)) {
      require_own(summary.path, configuration);
      add_measured(summary);
    }
    // Which branch a fit has measured depends on the step that was chosen.
    const bool was_chosen = configuration.problem.request && summary.status == Status::complete;
    add_theory(was_chosen ? config::stored_configuration(summary.path).problem : configuration.problem, summary);
  } catch (const std::exception& error) {
    if (failure.empty()) summary.failure = error.what();
  }
  if (!summary.failure.empty()) summary.status = Status::failed;
  return summary;
}

MemberSummary summarise_unvisited(const Plan& plan, std::size_t member) {
  MemberSummary summary;
  summary.path = plan.path(member);
  summary.values = plan.values(member);
  std::error_code ignored;
  return std::filesystem::exists(summary.path, ignored) ? summarise(plan, member) : summary;
}

}  // namespace vlaskew::scan
