#include "solver/integrators/splitting.hpp"

#include <stdexcept>

namespace vlaskew {

Splitting::Splitting(System& system, const Budgets& budgets, const SetupProgress& progress)
    : system_(system),
      budgets_(budgets),
      force_{0.5, 0.5},
      streaming_{1.0},
      scratch_(system.layout.allocate("vlaskew::Splitting::scratch")) {
  // Strang's, or the six-stage Runge-Kutta-Nystrom splitting of Blanes and Moan (2002).
  const int order = system.model.integrator().order;
  if (order != 2 && order != 4) throw std::logic_error("there is no splitting of that order");
  if (order == 4) {
    const double b[] = {0.0829844064174052, 0.396309801498368, -0.0390563049223486};
    const double a[] = {0.245298957184271, 0.604872665711080};
    force_ = {b[0], b[1], b[2], 1 - 2 * (b[0] + b[1] + b[2]), b[2], b[1], b[0]};
    streaming_ = {a[0], a[1], 0.5 - (a[0] + a[1]), 0.5 - (a[0] + a[1]), a[1], a[0]};
  }
  // Time passes with the streaming.
  std::vector<double> times{0};
  for (const double share : streaming_) times.push_back(times.back() + share);
  system.forces.plan(times, 1);

  std::vector<LineTransform> transforms;
  unsigned stride = 1;
  for (const Axis& axis : system.domain.axes()) {
    const double short_part = 1.0F / static_cast<float>(axis.points);
    transforms.push_back(
        {make_fft(system.device, axis.points), {short_part, (1 - short_part * axis.points) / axis.points}, stride});
    if (transforms.size() == 2) stride = system.domain.mesh().along[1].points;
  }
  system.domain.symbols();

  SplitTableCache tables(system.device, progress);
  for (int s = 0; s < system.plasma.species_count; ++s)
    species_.emplace_back(system, s, tables, transforms, scratch_.parts[s], (streams() + 1) / 2);
}

void Splitting::follow_basis(double step) {
  plasma_.each_species([&](int s) {
    system_.device.side_by_side((streams() + 1) / 2,
                                [&](int stage) { species_[s].build_phases(stage, streaming_[stage] * step); });
  });
}

/// A splitting has no stage values of its own in the Hermite modes, so the rates go by the trapezoid rule.
void Splitting::add_drift(const Stage& stage, double duration) const {
  if (plasma_.square_root) {
    system_.rate(stage, {scratch_, 1});
    budgets_.add_slope(stage.state, scratch_, 1, true);
  }
  budgets_.add_drift(stage, duration);
}

Outcome Splitting::begin(double step) {
  const State& state = system_.state;
  const Stage first = system_.evaluate(state, 0, budgets_.moments_needed());
  const auto kick = [&](int s, int stage) {
    // Every stage leaves its forces in the same rows.
    return Kick{first.forces.on(system_.forces.responses()[s]), force_[stage] * step,
                stage == 0          ? Kick::first
                : stage < streams() ? Kick::between
                                    : Kick::last};
  };
  const auto add_work = [&](const Forces& forces, int stage) {
    budgets_.add_external_work(forces, force_[stage] * step, force_[stage] * step / 2);
  };
  add_drift(first, step / 2);
  add_work(first.forces, 0);

  for (int stage = 0; stage < streams(); ++stage) {
    const auto region = system_.device.region("vlaskew::splitting_stage");
    plasma_.each_species([&](int s) {
      species_[s].accelerate(kick(s, stage));
      species_[s].stream(phases_of(stage));
    });
    add_work(system_.forces.find(state, stage + 1).forces, stage + 1);
  }
  plasma_.each_species([&](int s) { species_[s].accelerate(kick(s, streams())); });
  // The force leaves the density alone, so the last stage's field is that of the new state.
  if (plasma_.square_root) plasma_.measure(state, plasma_.moments, budgets_.moments_needed());
  add_drift(system_.forces.found(state, streams()), step / 2);
  return Outcome::done;
}

}  // namespace vlaskew
