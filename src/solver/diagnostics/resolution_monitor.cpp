// When the looks fall, and what is remembered of them. doubts.cpp judges them.
#include "solver/diagnostics/resolution_monitor.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstring>

#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

constexpr const char* watch_name = "watch";

/// They do not depend on the end, so that a run which is extended has the looks of a longer one.
bool is_look(std::int64_t steps) { return steps == 2 || steps % (steps < 128 ? 8 : steps < 1024 ? 16 : 64) == 0; }

double given_energy(const Totals& fields) { return fields.energy.external + fields.energy.krook; }

}  // namespace

ResolutionMonitor::ResolutionMonitor(const Problem& problem, Engine& engine)
    : problem_(problem),
      engine_(engine),
      count_(engine.system.species_count),
      dimensions_(engine.system.dimensions),
      points_(static_cast<double>(point_count(engine.system.domain.axes()))),
      species_(count_),
      spare_(count_) {}

ResolutionMonitor::Sighting ResolutionMonitor::sighting(const Totals* seen, int species) const {
  const Totals& own = seen[species];
  const int moments = engine_.system.moments.forms;
  const double mean = own.of[0] / points_;
  return {species,
          own.species,
          own.of + moments + 1,
          points_,
          own.species.volume * mean,
          mean != 0 ? std::max(own.of[moments] / points_ / (mean * mean) - 1, 0.0) : 0.0};
}

double ResolutionMonitor::own_energy(const Totals* seen) const {
  double energy = seen[count_].of[SumFieldSigns::whole] / 2;
  for (int s = 0; s < count_; ++s) energy += kinetic_energy_of(seen[s], dimensions_);
  return engine_.system.domain.cell() * energy - given_energy(seen[count_]);
}

double ResolutionMonitor::plasma_frequency(const Totals* seen) const {
  double squared = 0;
  for (int s = 0; s < count_; ++s) {
    const Sighting now = sighting(seen, s);
    squared += now.data.charge * now.data.charge / now.data.mass * std::abs(now.density);
  }
  return std::sqrt(squared);
}

void ResolutionMonitor::start(std::int64_t steps, double time) {
  queued_ = fetched_ = fields_kept_ = 0;
  residuals_ = runaway_energy_ = 0;
  if (!problem_.watched) return;
  engine_.diagnostics.look(0);
  engine_.diagnostics.fetch_looks();
  engine_.device.wait();
  const Totals* seen = engine_.diagnostics.seen(0);
  const double* fields = seen[count_].of;
  // What has been said is not said again, to someone who sets the state at every step.
  run_ = {run_.warned_of_points,
          run_.warned_of_step,
          run_.warned_of_tolerance,
          run_.warned_of_energy,
          time,
          static_cast<double>(steps),
          own_energy(seen),
          0,
          0,
          0,
          0,
          {}};
  for (int a = 0; a < engine_.system.domain.mesh().dimensions && fields[SumFieldSigns::size] > 0; ++a)
    run_.first_roughness[a] = fields[SumFieldSigns::roughness + 2 * a] / fields[SumFieldSigns::size];
  for (int s = 0; s < count_; ++s) {
    const Sighting now = sighting(seen, s);
    species_[s] = {species_[s].warned, 0, 0, 0, 0, {}};
    for (int a = 0; a < dimensions_; ++a)
      species_[s].along[a] = {now.share(a, Indicators::tail), now.share(a, Indicators::edge), 0, 0, 0, 0};
  }
  remember({steps, time, 0, false, false}, seen);
  engine_.diagnostics.keep_fields();
  fields_kept_ = 1;
}

void ResolutionMonitor::follow(std::int64_t steps, double time, bool is_last) {
  if (!problem_.watched) return;
  const bool is_regular = is_look(steps);
  if ((is_regular || is_last) && queued_ < DiagnosticsCollector::most_looks) {
    engine_.diagnostics.look(queued_);
    looks_[queued_++] = {steps, time, is_regular ? std::exchange(residuals_, 0) : residuals_,
                         is_regular && fields_kept_ >= 2, !is_regular};
  }
  const bool keeps = is_look(steps + 1) || is_look(steps + 2);
  if (keeps) engine_.diagnostics.keep_fields();
  fields_kept_ = keeps ? fields_kept_ + 1 : 0;
}

bool ResolutionMonitor::fetch() {
  if (queued_ > fetched_) engine_.diagnostics.fetch_looks();
  fetched_ = queued_;
  return fetched_ > 0;
}

void ResolutionMonitor::remember(const Look& look, const Totals* seen) {
  const double interval = std::abs(look.time - std::exchange(run_.time, look.time));
  const double steps = static_cast<double>(look.steps) - std::exchange(run_.steps, static_cast<double>(look.steps));
  const double* fields = seen[count_].of;
  const double field = fields[SumFieldSigns::size] / points_;
  run_.age = field > 100 * run_.peak_field ? steps : run_.age + steps;
  run_.peak_field = std::max(run_.peak_field, field);
  run_.largest_energy = std::max(run_.largest_energy, run_.first_energy + given_energy(seen[count_]));

  const std::vector<Axis>& box = engine_.system.domain.axes();
  double gradient = 0;  // of the field, squared
  for (std::size_t a = 0; a < box.size(); ++a) {
    gradient += std::sqrt(fields[SumFieldSigns::roughness + 2 * a + 1] / points_ * field) *
                std::pow(box[a].points / box[a].length, 2);
  }
  double wave_share = 0;
  for (int s = 0; s < count_; ++s) {
    const Sighting now = sighting(seen, s);
    SpeciesMemory& own = species_[s];
    if (!(now.norm() > 0)) continue;
    own.peak_ripple = std::max(own.peak_ripple, now.ripple());
    own.peak_bunching = std::max(own.peak_bunching, now.bunching);
    own.absorbed += 2 * interval * now.signs[Indicators::damped] / now.signs[Indicators::norm];
    own.bounce_phase += interval * std::sqrt(std::abs(now.data.charge / now.data.mass) * std::sqrt(2 * gradient));
    wave_share = std::max(wave_share, own.peak_ripple / now.norm());
    if (now.ripple() < 1e-24 * now.norm()) continue;
    for (int a = 0; a < static_cast<int>(box.size()); ++a) {
      AxisMemory& axis = own.along[a];
      // The ripple counts a wave about twice. Harmonics raise this estimate later on, so the least is kept.
      const double wavenumber =
          std::pow(2 * now.of(a, Indicators::curved) / now.ripple(), 0.25) * box[a].points / box[a].length;
      if (axis.wavenumber == 0 || wavenumber < axis.wavenumber) axis.wavenumber = wavenumber;
      // A filament climbs the modes at k scale sqrt(2 n). Half of those in the tail are on their way back.
      const int modes = engine_.system.modes[s].count[a], in_tail = (modes + 9) / 10;
      axis.arrived += interval * axis.wavenumber * now.data.along[a].scale * std::sqrt(2.0 * modes) *
                      now.of(a, Indicators::ripple_tail) / (2 * in_tail);
      // The last mode's share of the density acts on a linear wave at every turn. Trapping or gyration scramble
      // that.
      if (own.bounce_phase < 3 && !engine_.system.magnetic) {
        axis.detuning +=
            interval * std::abs(now.data.charge) * std::sqrt(std::abs(now.density) / now.data.mass) *
            std::sqrt(now.of(a, Indicators::ripple_tail) / (in_tail * std::sqrt(modes) * own.peak_ripple));
      }
      if (axis.arrived < 0.02 * own.peak_ripple) {
        axis.arrival_time = 0;
      } else if (axis.arrival_time == 0) {
        axis.arrival_time = look.time;
      }
    }
  }
  run_.solver_error += look.residuals / (wave_share > 1e-24 ? std::sqrt(wave_share) : 1.0);
}

void ResolutionMonitor::judge(std::vector<std::string>& notices) {
  // Looks that were queued since the last fetch have not arrived, and the others wait for them.
  if (fetched_ < queued_) return;
  for (int slot = 0; slot < fetched_; ++slot) {
    const Look& look = looks_[slot];
    const Totals* seen = engine_.diagnostics.seen(slot);
    if (!std::isfinite(own_energy(seen))) break;
    const RunMemory before = run_;
    std::copy(species_.begin(), species_.end(), spare_.begin());
    remember(look, seen);
    judge_one(look, seen, notices);
    if (!look.is_extra) continue;
    const RunMemory after = std::exchange(run_, before);
    std::memcpy(&run_, &after, offsetof(RunMemory, time));
    for (int s = 0; s < count_; ++s) spare_[s].warned = species_[s].warned;
    species_.swap(spare_);
  }
  queued_ = fetched_ = 0;
}

void ResolutionMonitor::judge_one(const Look& look, const Totals* seen, std::vector<std::string>& notices) {
  const auto say = [&](std::string doubt, double& warned, double level = 1) {
    if (doubt.empty()) return;
    const auto has_left = [](const SpeciesMemory& own) { return own.warned > 1; };
    if (cause_.empty() || (level > 1 && std::none_of(species_.begin(), species_.end(), has_left))) cause_ = doubt;
    warned = level;
    notices.push_back(std::move(doubt));
  };
  if (run_.warned_of_tolerance == 0) say(doubt_of_tolerance(look), run_.warned_of_tolerance);
  // A plasma that has left its basis shows every other sign too, and so does the noise of a loose solve.
  const bool is_noisy = run_.warned_of_tolerance != 0;
  bool is_masked = is_noisy;
  for (int s = 0; s < count_; ++s) {
    const Sighting now = sighting(seen, s);
    double& warned = species_[s].warned;
    if (warned < 2) say(doubt_of_reach(look, now), warned, 2);
    if (warned == 0 && !is_noisy) say(doubt_of_modes(look, now), warned);
    is_masked = is_masked || warned == 2;
  }
  if (run_.warned_of_step == 0 && !is_masked) say(doubt_of_step(look, seen), run_.warned_of_step);
  if (run_.warned_of_points == 0 && !is_masked) say(doubt_of_points(look, seen), run_.warned_of_points);
  if (run_.warned_of_energy == 0) say(doubt_of_energy(look, seen), run_.warned_of_energy);
  const double total = own_energy(seen) + given_energy(seen[count_]);
  if (std::abs(own_energy(seen) - run_.first_energy) > 2 * run_.largest_energy && runaway_energy_ == 0 &&
      has_true_energy()) {
    runaway_energy_ = total;
  }
}

// Coefficients that were set at will, with the last modes full, have an energy that means nothing.
bool ResolutionMonitor::has_true_energy() const {
  for (int s = 0; s < count_; ++s) {
    for (const AxisMemory& axis : species_[s].along) {
      if (axis.first_tail > 0.02) return false;
    }
  }
  return run_.first_energy > 0;
}

void ResolutionMonitor::require_bounded() const {
  if (runaway_energy_ == 0) return;
  throw RunError(fmt::format(
      "the run has blown up by t = {:.6g}: its energy is {:.3g}, where {:.3g} at most is due; {}", run_.time,
      runaway_energy_, run_.largest_energy,
      cause_.empty() ? "raise the species' modes and scale, and lower time.step" : "before that, " + cause_));
}

void ResolutionMonitor::save(Checkpoint& checkpoint) const {
  if (!problem_.watched) return;
  std::vector<double>& saved = checkpoint[watch_name];
  saved.resize(1 + (sizeof run_ + count_ * sizeof(SpeciesMemory)) / sizeof(double));
  saved[0] = residuals_;
  std::memcpy(&saved[1], &run_, sizeof run_);
  std::memcpy(&saved[1 + sizeof run_ / sizeof(double)], species_.data(), count_ * sizeof(SpeciesMemory));
}

void ResolutionMonitor::restore(const Checkpoint& checkpoint, std::int64_t steps, double time) {
  const auto saved = checkpoint.find(watch_name);
  const std::size_t bytes = sizeof run_ + count_ * sizeof(SpeciesMemory);
  cause_.clear();
  if (saved == checkpoint.end() || saved->second.size() != 1 + bytes / sizeof(double)) return start(steps, time);
  queued_ = fetched_ = fields_kept_ = 0;
  runaway_energy_ = 0;
  residuals_ = saved->second[0];
  std::memcpy(&run_, &saved->second[1], sizeof run_);
  std::memcpy(species_.data(), &saved->second[1 + sizeof run_ / sizeof(double)], bytes - sizeof run_);
}

}  // namespace vlaskew
