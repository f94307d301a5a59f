// When the samples fall, and what is remembered of them. resolution_warnings.cpp has the tests that judge them.
#include "solver/diagnostics/resolution_monitor.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/walls.hpp"
#include "settings/forces.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// It does not depend on the end, so that a run which is extended has the samples of a longer one.
bool is_sampled(std::int64_t steps) {
  return steps == 2 || steps % (steps < 128 ? 8 : steps < 1024 ? 16 : 64) == 0;
}

void from_saved(double saved, double& member) { member = saved; }
void from_saved(double saved, bool& member) { member = saved != 0; }
void from_saved(double saved, ResolutionWarnings::OfSpecies& member) {
  using Level = ResolutionWarnings::OfSpecies;
  member = saved >= 2 ? Level::left_basis : saved >= 1 ? Level::too_few_modes : Level::none;
}

}  // namespace

ResolutionMonitor::ResolutionMonitor(const System& system, DiagnosticsCollector& diagnostics)
    : system_(system),
      diagnostics_(diagnostics),
      count_(plasma_.species_count),
      dimensions_(plasma_.dimensions),
      points_(static_cast<double>(point_count(system.domain.axes()))) {
  history_.species.resize(count_);
  before_extra_ = history_;
  warned_.species.resize(count_);
}

ResolutionMonitor::SpeciesSample ResolutionMonitor::sample_of(const Sample& sample, int species) const {
  const Totals& own = sample.totals[species];
  const int moments = plasma_.moments.forms;
  const double mean = own.of[0] / points_;
  return {species,
          own.species,
          own.of + moments + 1,
          points_,
          own.species.volume * mean,
          mean != 0 ? std::max(own.of[moments] / points_ / (mean * mean) - 1, 0.0) : 0.0};
}

double ResolutionMonitor::field_energy(const Sample& sample) const {
  return system_.field->properties.sign * system_.domain.cell() * fields_of(sample).of[SumFieldIndicators::whole] /
         2;
}

double ResolutionMonitor::given_energy(const Sample& sample) const {
  return fields_of(sample).energy.external + fields_of(sample).energy.added;
}

double ResolutionMonitor::own_energy(const Sample& sample) const {
  double kinetic = 0;
  for (int s = 0; s < count_; ++s) kinetic += kinetic_energy_of(sample.totals[s], dimensions_);
  return system_.domain.cell() * kinetic + field_energy(sample) - given_energy(sample);
}

double ResolutionMonitor::plasma_frequency(const Sample& sample) const {
  double squared = 0;
  for (int s = 0; s < count_ && !model_.has_fluid_electrons(); ++s) {
    const SpeciesSample now = sample_of(sample, s);
    squared += now.data.coupling * now.data.coupling / now.data.mass * std::abs(now.density);
  }
  return std::sqrt(squared);
}

/// The warnings that have been given stay given, for the sake of someone who sets the state at every step.
void ResolutionMonitor::start(std::int64_t steps, double time) {
  queued_ = fetched_ = fields_kept_ = 0;
  residuals_ = runaway_energy_ = 0;
  if (!model_.watched) return;
  diagnostics_.sample(0);
  diagnostics_.fetch_samples();
  system_.device.wait();
  const Sample sample{steps, time, 0, false, false, diagnostics_.sampled(0)};
  const double* fields = fields_of(sample).of;
  history_ = {};
  history_.time = time;
  history_.steps = static_cast<double>(steps);
  history_.first_energy = own_energy(sample);
  for (int a = 0; a < system_.domain.mesh().dimensions && fields[SumFieldIndicators::size] > 0; ++a)
    history_.first_roughness[a] = fields[SumFieldIndicators::roughness + 2 * a] / fields[SumFieldIndicators::size];
  for (int s = 0; s < count_; ++s) {
    const SpeciesSample now = sample_of(sample, s);
    ResolutionHistory::OfSpecies& own = history_.species.emplace_back();
    for (int a = 0; a < dimensions_; ++a)
      own.along[a] = {now.share(a, Indicators::tail), now.share(a, Indicators::edge)};
  }
  add_to_history(sample);
  diagnostics_.keep_fields();
  fields_kept_ = 1;
}

void ResolutionMonitor::follow(std::int64_t steps, double time, bool is_last) {
  if (!model_.watched) return;
  const bool is_regular = is_sampled(steps);
  if ((is_regular || is_last) && queued_ < DiagnosticsCollector::most_samples) {
    diagnostics_.sample(queued_);
    samples_[queued_++] = {steps,
                           time,
                           is_regular ? std::exchange(residuals_, 0) : residuals_,
                           is_regular && fields_kept_ >= 2,
                           !is_regular,
                           nullptr};
  }
  const bool keeps = is_sampled(steps + 1) || is_sampled(steps + 2);
  if (keeps) diagnostics_.keep_fields();
  fields_kept_ = keeps ? fields_kept_ + 1 : 0;
}

bool ResolutionMonitor::fetch() {
  if (queued_ > fetched_) diagnostics_.fetch_samples();
  fetched_ = queued_;
  return fetched_ > 0;
}

void ResolutionMonitor::add_to_history(const Sample& sample) {
  const double interval = std::abs(sample.time - std::exchange(history_.time, sample.time));
  const double steps =
      static_cast<double>(sample.steps) - std::exchange(history_.steps, static_cast<double>(sample.steps));
  const double* fields = fields_of(sample).of;
  const double field = fields[SumFieldIndicators::size] / points_;
  has_just_arisen_ = field > 100 * history_.peak_field;
  history_.age = has_just_arisen_ ? steps : history_.age + steps;
  history_.peak_field = std::max(history_.peak_field, field);
  const double due = history_.first_energy + given_energy(sample) - 2 * std::min(field_energy(sample), 0.0);
  history_.largest_energy = std::max(history_.largest_energy, due);

  const std::vector<Axis>& box = system_.domain.axes();
  // What flows through the box takes its share of the energy's drift away again, in the time of a crossing.
  double crossing = 0;
  for (int s = 0; s < count_; ++s) {
    for (const int a : system_.domain.bounded_axes()) {
      if (is_fed(model_, model_.species[s]))
        crossing = std::max(crossing, box[a].length / sample.totals[s].species.along[a].scale);
    }
  }
  if (crossing > 0)
    history_.first_energy += std::min(interval / crossing, 1.0) * (own_energy(sample) - history_.first_energy);
  double gradient = 0;  // of the field, squared
  for (std::size_t a = 0; a < box.size(); ++a) {
    gradient += std::sqrt(fields[SumFieldIndicators::roughness + 2 * a + 1] / points_ * field) *
                std::pow(box[a].points / box[a].length, 2);
  }
  double wave_share = 0;
  for (int s = 0; s < count_; ++s) {
    const SpeciesSample now = sample_of(sample, s);
    ResolutionHistory::OfSpecies& own = history_.species[s];
    if (!(now.norm() > 0)) continue;
    own.peak_ripple = std::max(own.peak_ripple, now.ripple());
    own.peak_bunching = std::max(own.peak_bunching, now.bunching);
    own.absorbed += 2 * interval * now.indicators[Indicators::damped] / now.indicators[Indicators::norm];
    own.bounce_phase += interval * std::sqrt(std::abs(now.data.coupling / now.data.mass) * std::sqrt(2 * gradient));
    wave_share = std::max(wave_share, own.peak_ripple / now.norm());
    if (now.ripple() < 1e-24 * now.norm()) continue;
    for (int a = 0; a < static_cast<int>(box.size()); ++a) {
      ResolutionHistory::OfAxis& axis = own.along[a];
      // The ripple counts a wave about twice. Harmonics raise this estimate later on, so the least is kept.
      const double wavenumber =
          std::pow(2 * now.of(a, Indicators::curved) / now.ripple(), 0.25) * box[a].points / box[a].length;
      if (axis.wavenumber == 0 || wavenumber < axis.wavenumber) axis.wavenumber = wavenumber;
      // A filament climbs the modes at k scale sqrt(2 n). Half of those in the tail are on their way back.
      const int modes = plasma_.modes[s].count[a], in_tail = (modes + 9) / 10;
      axis.arrived += interval * axis.wavenumber * now.data.along[a].scale * std::sqrt(2.0 * modes) *
                      now.of(a, Indicators::ripple_tail) / (2 * in_tail);
      // The last mode's share of the density acts on a linear wave at every turn. Trapping or gyration scramble
      // that.
      if (own.bounce_phase < 3 && !(system_.forces.magnetic() && now.data.response.magnetised)) {
        double frequency = std::abs(now.data.coupling) * std::sqrt(std::abs(now.density) / now.data.mass);
        frequency *= std::sqrt(unscreened_share(model_, axis.wavenumber));
        if (model_.is_hybrid())
          frequency = axis.wavenumber * std::sqrt(model_.field.electrons.temperature / now.data.mass +
                                                  std::pow(now.data.along[a].scale, 2));
        // Long steps follow no wave that turns by much more than this in each.
        if (model_.solver.preconditioner == Preconditioner::plasma)
          frequency = std::min(frequency, 0.2 / std::abs(model_.time.step));
        axis.detuning +=
            interval * frequency *
            std::sqrt(now.of(a, Indicators::ripple_tail) / (in_tail * std::sqrt(modes) * own.peak_ripple));
      }
      if (axis.arrived < 0.02 * own.peak_ripple) {
        axis.arrival_time = 0;
      } else if (axis.arrival_time == 0) {
        axis.arrival_time = sample.time;
      }
    }
  }
  history_.solver_error += sample.residuals / (wave_share > 1e-24 ? std::sqrt(wave_share) : 1.0);
}

void ResolutionMonitor::judge(Notices& warnings) {
  // Samples that were queued since the last fetch have not arrived, and the others wait for them.
  if (fetched_ < queued_) return;
  for (int slot = 0; slot < fetched_; ++slot) {
    Sample& sample = samples_[slot];
    sample.totals = diagnostics_.sampled(slot);
    if (!std::isfinite(own_energy(sample))) break;
    if (sample.is_extra) before_extra_ = history_;
    add_to_history(sample);
    judge_one(sample, warnings);
    if (sample.is_extra) history_ = before_extra_;
  }
  queued_ = fetched_ = 0;
}

void ResolutionMonitor::judge_one(const Sample& sample, Notices& warnings) {
  using Level = ResolutionWarnings::OfSpecies;
  const auto any_left_basis = [&] {
    return std::count(warned_.species.begin(), warned_.species.end(), Level::left_basis) > 0;
  };
  // Says whether there was a warning. The first of them is the likely cause of a failure, unless a graver one
  // comes.
  const auto warn = [&](std::optional<Notice> warning, bool is_graver = false) {
    if (!warning) return false;
    if (cause_.empty() || is_graver) cause_ = warning->text;
    warnings.push_back(std::move(*warning));
    return true;
  };
  if (!warned_.tolerance) warned_.tolerance = warn(check_tolerance(sample));
  // The noise of a loose solve trips every other test too, and so does a plasma that has left its basis.
  for (int s = 0; s < count_; ++s) {
    const SpeciesSample now = sample_of(sample, s);
    Level& level = warned_.species[s];
    if (level != Level::left_basis && warn(check_reach(sample, now), !any_left_basis())) level = Level::left_basis;
    if (level == Level::none && !warned_.tolerance && warn(check_modes(sample, now))) level = Level::too_few_modes;
  }
  const bool is_masked = warned_.tolerance || any_left_basis();
  if (!warned_.step && !is_masked) warned_.step = warn(check_step(sample));
  if (!warned_.points && !is_masked) warned_.points = warn(check_points(sample));
  if (!warned_.energy) warned_.energy = warn(check_energy(sample));
  const bool has_run_away = std::abs(own_energy(sample) - history_.first_energy) > 2 * history_.largest_energy;
  if (has_run_away && runaway_energy_ == 0 && has_true_energy())
    runaway_energy_ = own_energy(sample) + given_energy(sample);
}

/// Coefficients that were set at will, with the last modes full, have an energy that means nothing.
bool ResolutionMonitor::has_true_energy() const {
  for (const ResolutionHistory::OfSpecies& own : history_.species) {
    for (const ResolutionHistory::OfAxis& axis : own.along) {
      if (axis.first_tail > 0.02) return false;
    }
  }
  if (model_.field.boltzmann) return false;  // their energy has no zero to measure from
  // Only a field of negative energy can make the total negative, and only a box that is fed starts without any.
  return history_.first_energy > 0 || system_.field->properties.sign < 0 || model_.space.has_walls() ||
         model_.has_sources();
}

void ResolutionMonitor::require_bounded() const {
  if (runaway_energy_ == 0) return;
  throw RunError(Notice{
      Notice::Kind::energy_drift,
      {},
      fmt::format(
          "the run has blown up by t = {:.6g}: its energy is {:.3g}, where {:.3g} at most is due; {}",
          history_.time, runaway_energy_, history_.largest_energy,
          cause_.empty() ? "raise the species' modes and scale, and lower time.step" : "before that, " + cause_)});
}

void ResolutionMonitor::declare(SavedArrays& arrays) {
  if (!model_.watched) return;
  std::size_t size = 1;
  each_saved_member(warned_, history_, [&](const auto& /*member*/) { ++size; });
  const auto save = [this](double* values) {
    *values++ = residuals_;
    each_saved_member(warned_, history_, [&](const auto& member) { *values++ = static_cast<double>(member); });
  };
  const auto restore = [this](const double* values) {
    residuals_ = *values++;
    each_saved_member(warned_, history_, [&](auto& member) { from_saved(*values++, member); });
    was_restored_ = true;
  };
  arrays.add({"watch", size, save, restore}).optional = true;
}

void ResolutionMonitor::resume(std::int64_t steps, double time) {
  cause_.clear();
  if (!std::exchange(was_restored_, false)) return start(steps, time);
  queued_ = fetched_ = fields_kept_ = 0;
  runaway_energy_ = 0;
}

}  // namespace vlaskew
