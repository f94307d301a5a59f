// With g = -d/dxi, a force along axis a is a multiple of g_a, or of g_a X_b. Each `Loss` is what such a term, cut
// off at N modes, does to a moment beyond what the exact one would (docs/method.md).
#include "solver/equations/budgets.hpp"

#include "basis/hermite.hpp"
#include "kernels/diagnostics/damped_step.hpp"
#include "solver/plasma/forms.hpp"

namespace vlaskew {
namespace {

/// The factors along one axis of the form for xi^k.
struct AxisDefects {
  Factor moment;
  Factor defect;   ///< of g
  Factor turned;   ///< the moment after X
  Factor pushed;   ///< the moment after the exact g, and
  Factor clipped;  ///< the defect of X, whose product the square root does not have
};

AxisDefects sw_defects(int modes, int k) {
  AxisDefects result{moment_factor(false, modes, k), {}, {}, {}, {}};
  const std::vector<double> integrals = mode_integrals(modes + 1, k);
  // Both g and X would move s_N C_(N-1) into mode N, which is not there.
  if (integrals[modes] != 0) result.defect = {{modes - 1, 0, -std::sqrt(modes / 2.0) * integrals[modes]}};
  result.clipped = result.defect;
  for (int n = (k + 1) % 2; n < modes; n += 2) {
    const double below = n > 0 ? std::sqrt(n / 2.0) * integrals[n - 1] : 0;
    result.turned.push_back({n, 0, below + (n + 1 < modes ? std::sqrt((n + 1) / 2.0) * integrals[n + 1] : 0)});
  }
  if (k > 0) result.pushed = moment_factor(false, modes, k - 1);
  for (Term& term : result.pushed) term.weight *= k;
  return result;
}

/// X g - g X is 1, less N in the last mode. For k = 2 this is the moment of X X; its excess goes by the slope.
AxisDefects root_defects(int modes, int k) {
  AxisDefects result{moment_factor(true, modes, k), {}, {}, {}, {}};
  const int last = modes - 1;
  const double beside = -modes * std::sqrt(last / 2.0);
  if (k == 0) result.turned = moment_factor(true, modes, 1);
  if (k == 1) result.defect = {{last, last, -1.0 * modes}};
  if (k == 2) result.defect = {{last, last - 1, beside}, {last - 1, last, beside}};
  return result;
}

/// Gyration keeps a mode's degree, and so loses nothing. A force would move the last degree into the next, which is
/// odd, so that only the momentum has a share in it.
void list_losses_by_degree(const Modes& modes, int s, FormList& forms, std::vector<Loss>& losses) {
  const int count = modes.count[0];
  for (int b = 0; b < modes.dimensions; ++b) {
    Powers powers = {};
    powers[b] = 1;
    for (int a = 0; a < modes.dimensions; ++a) {
      Factors factors = moment_factors(false, modes, powers);
      factors[a].clear();
      for (const Term& above : moment_factor(false, count + 1, powers[a])) {
        if (above.row > 0) factors[a].push_back({above.row - 1, 0, -std::sqrt(above.row / 2.0) * above.weight});
      }
      forms.add(std::move(factors), count - 1);
      losses.push_back({s, 1 + b, a, -1});
    }
  }
}

void list_losses(const System& system, int s, FormList& forms, std::vector<Loss>& losses) {
  const Modes& modes = system.plasma.modes[s];
  if (modes.by_degree) return list_losses_by_degree(modes, s, forms, losses);
  const int dimensions = system.plasma.dimensions;
  const bool is_turned = system.forces.magnetic() && system.model.species[s].magnetised;
  const std::vector<Powers> powers = moment_powers(dimensions);
  for (int moment = 0; moment <= 2 * dimensions; ++moment) {
    std::array<AxisDefects, 3> along;
    for (int a = 0; a < 3; ++a) {
      along[a].moment = {{0, 0, 1}};
      if (a < dimensions)
        along[a] = (system.plasma.square_root ? root_defects : sw_defects)(modes.count[a], powers[moment][a]);
    }
    const auto add = [&](int a, const Factor& on_a, int b, const Factor& on_b) {
      if (on_a.empty() || (b >= 0 && on_b.empty())) return;
      Factors factors{along[0].moment, along[1].moment, along[2].moment};
      factors[a] = on_a;
      if (b >= 0) factors[b] = on_b;
      forms.add(std::move(factors));
      losses.push_back({s, moment, a, b});
    };
    for (int a = 0; a < dimensions; ++a) {
      add(a, along[a].defect, -1, {});
      for (int b = 0; is_turned && b < dimensions; ++b) {
        if (b == a) continue;
        add(a, along[a].defect, b, along[b].turned);
        add(a, along[a].pushed, b, along[b].clipped);
      }
    }
  }
}

/// The density, and the excess of each xi_a^2 over X X.
Forms make_slope_forms(Device& device, const Modes& modes) {
  FormList forms(true, modes);
  forms.add(moment_factors(true, modes, {}));
  for (int a = 0; a < modes.dimensions; ++a) {
    Factors factors = moment_factors(true, modes, {});
    factors[a] = {{modes.count[a] - 1, modes.count[a] - 1, modes.count[a] / 2.0}};
    forms.add(std::move(factors));
  }
  return forms.build(device, "vlaskew::Drift::slope_forms");
}

}  // namespace

Budgets::Budgets(System& system, const Ledger& ledger) : system_(system), ledger_(ledger) {
  Device& device = system.device;
  std::vector<Loss> losses;
  for (int s = 0; s < system.plasma.species_count; ++s) {
    FormList forms(system.plasma.square_root, system.plasma.modes[s]);
    first_loss_.push_back(static_cast<int>(losses.size()));
    if (system.forces.responses()[s].strength != 0) list_losses(system, s, forms, losses);
    loss_forms_.push_back(forms.build(device, "vlaskew::Drift::loss_forms"));
    if (system.plasma.square_root) slope_forms_.push_back(make_slope_forms(device, system.plasma.modes[s]));
  }
  const bool loses_particles =
      std::any_of(losses.begin(), losses.end(), [](const Loss& loss) { return loss.moment == 0; });
  needs_potential_ = system.field->properties.has_potential && (system.plasma.square_root || loses_particles);
  losses_ = device.copy_of("vlaskew::Drift::losses", losses);
  lost_ = system.domain.allocate("vlaskew::Drift::lost", losses.size());
  if (system.plasma.square_root) {
    slopes_ = system.plasma.allocate_moments("vlaskew::Drift::slopes", 1 + system.plasma.dimensions, true);
    halves_ = system.plasma.allocate_moments("vlaskew::Drift::halves", 1, true);
  }
  const Mesh& mesh = system.domain.mesh();
  drift_sums_ = Sums(device, static_cast<int>(losses.size()) + 1, mesh.lines, mesh.points());
  work_sums_ = Sums(device, Ledger::energy + 1, mesh.lines, mesh.points());
}

int Budgets::moments_needed() const {
  if (system_.forces.driven() || (plasma_.square_root && needs_potential_)) return 1 + plasma_.dimensions;
  return needs_potential_ || system_.field->electrodes() != nullptr ? 1 : 0;
}

void Budgets::add_slope(const State& at, const State& toward, double gain, bool first) const {
  if (!plasma_.square_root) return;
  plasma_.each_species([&](int s) {
    measure(system_.device,
            {slope_forms_[s], at.parts[s], slopes_.rows, slopes_.first_row(s, 0), slopes_.chunks,
             needs_potential_ ? 0 : 1, toward.parts[s], gain, !first},
            slopes_.forms, system_.domain.mesh().points());
  });
}

void Budgets::measure_losses(const State& at) const {
  system_.device.side_by_side(plasma_.species_count, [&](int s) {
    measure(system_.device, {loss_forms_[s], at.parts[s], lost_, first_loss_[s]}, loss_forms_[s].count(),
            system_.domain.mesh().points());
  });
}

Stage Budgets::open_stage(const State& at, int number) const {
  const int moments = larger(moments_needed(), system_.field->properties.moments);
  plasma_.each_species([&](int s) {
    measure(system_.device, {loss_forms_[s], at.parts[s], lost_, first_loss_[s]}, loss_forms_[s].count(),
            plasma_.moments_of(at, s, plasma_.moments), moments, system_.domain.mesh().points());
  });
  return system_.forces.find(at, number);
}

void Budgets::close_stage(const Stage& stage, double duration, bool first, bool last) const {
  sum_drift(stage, drift_sums_.part(duration * system_.domain.cell(), first, last), nullptr);
  add_external_work(stage.forces, duration);
  if (system_.walls) system_.walls->tally(stage, duration, true);
}

void Budgets::add_stage(const Stage& stage, double duration, const State* chord) const {
  FieldSolver& field = *system_.field;
  field.move_to(system_.forces.shares()[stage.number]);
  add_drift(stage, duration, chord);
  add_external_work(stage.forces, duration);
  if (!system_.walls) return;
  if (field.properties.has_potential && !needs_potential_)
    field.solve_potential(stage.state, field.source_of(plasma_.moments), {});
  system_.walls->tally(stage, duration, false);
}

void Budgets::add_drift(const Stage& stage, double duration, const State* chord) const {
  measure_losses(stage.state);
  sum_drift(stage, drift_sums_.part(duration * system_.domain.cell(), true, true), chord);
}

void Budgets::sum_drift(const Stage& stage, const Sums& sums, const State* chord) const {
  const FieldSolver& field = *system_.field;
  if (needs_potential_) {
    SumSource source = field.source_of(plasma_.moments);
    // The mean of the densities at the two ends exceeds that at the middle by the density of half the chord.
    if (chord != nullptr && plasma_.square_root) {
      plasma_.measure(*chord, halves_, 1, 0, 0.25);
      SumSource excess = field.source_of(halves_);
      excess.fixed = {};
      system_.device.for_each(system_.domain.box(), excess);
      source.adds = true;
    }
    field.solve_potential(stage.state, source, {});
  }
  sum_over_points(system_.device, sums, static_cast<int>(losses_.size()) + 1,
                  AddDrift{plasma_.dimensions, plasma_.species, losses_, lost_, stage.forces,
                           needs_potential_ ? field.potential.value : Rows(), plasma_.moments, slopes_, ledger_});
}

void Budgets::add_damped_step(const Stage& stage, const State& chord) const {
  const FieldSolver::Properties& field = system_.field->properties;
  const Rows change = given(chord.fields) ? chord.fields : system_.forces.linearise(stage, chord).own;
  if (!given(change)) return;
  sum_over_points(
      system_.device, work_sums_, Ledger::energy + 1,
      CountDampedField{change, field.sign, field.inverse_light_speed(), system_.domain.cell(), ledger_});
}

void Budgets::add_external_work(const Forces& forces, double duration, double lead) const {
  if (const std::optional<Account>& account = system_.dissipated) {
    sum_over_points(
        system_.device, work_sums_, 1,
        CountDissipation{system_.field->dissipation(forces.own), duration * system_.domain.cell(), *account});
  }
  const Rows fixed = system_.field->properties.keeps_momentum() ? system_.field->fixed_source : Rows();
  if (!system_.forces.driven() && !given(fixed)) return;
  sum_over_points(system_.device, work_sums_, plasma_.dimensions + 1,
                  AddExternalWork{plasma_.dimensions, plasma_.species, plasma_.moments, forces,
                                  duration * system_.domain.cell(), lead, ledger_, fixed});
}

}  // namespace vlaskew
