// With g = -d/dxi, a force along axis a is a multiple of g_a, or of g_a X_b. Each `Loss` is what such a term, cut
// off at N modes, does to a moment beyond what the exact one would (docs/method.md).
#include "solver/equations/budgets.hpp"

#include "basis/hermite.hpp"
#include "solver/equations/forms.hpp"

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

void list_losses(const System& system, int s, FormList& forms, std::vector<Loss>& losses) {
  const Modes& modes = system.modes[s];
  const int dimensions = system.dimensions;
  const std::vector<Powers> powers = moment_powers(dimensions);
  for (int moment = 0; moment <= 2 * dimensions; ++moment) {
    std::array<AxisDefects, 3> along;
    for (int a = 0; a < 3; ++a) {
      along[a].moment = {{0, 0, 1}};
      if (a < dimensions)
        along[a] = (system.square_root ? root_defects : sw_defects)(modes.count[a], powers[moment][a]);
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
      for (int b = 0; system.magnetic && b < dimensions; ++b) {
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

Budgets::Budgets(System& system) : system_(system) {
  Device& device = system.device;
  ledger.of =
      device.allocate_constant<List<Budget>>("vlaskew::Drift::ledger", Ledger::particles + system.species_count);
  std::vector<Loss> losses;
  for (int s = 0; s < system.species_count; ++s) {
    FormList forms(system.square_root, system.modes[s]);
    first_loss_.push_back(static_cast<int>(losses.size()));
    if (system.problem.species[s].charge != 0) list_losses(system, s, forms, losses);
    loss_forms_.push_back(forms.build(device, "vlaskew::Drift::loss_forms"));
    if (system.square_root) slope_forms_.push_back(make_slope_forms(device, system.modes[s]));
  }
  const bool loses_charge =
      std::any_of(losses.begin(), losses.end(), [](const Loss& loss) { return loss.moment == 0; });
  needs_potential_ = !system.maxwell && (system.square_root || loses_charge);
  losses_ = device.copy_of("vlaskew::Drift::losses", losses);
  lost_ = system.domain.allocate("vlaskew::Drift::lost", losses.size());
  if (system.square_root) {
    slopes_ = system.allocate_moments("vlaskew::Drift::slopes", 1 + system.dimensions, true);
    halves_ = system.allocate_moments("vlaskew::Drift::halves", 1, true);
  }
  const Mesh& mesh = system.domain.mesh();
  drift_sums_ = Sums(device, static_cast<int>(losses.size()) + 1, mesh.lines, mesh.points());
  work_sums_ = Sums(device, system.dimensions + 1, mesh.lines, mesh.points());
}

int Budgets::moments_needed() const {
  if (system_.driven() || (system_.square_root && needs_potential_)) return 1 + system_.dimensions;
  return needs_potential_ ? 1 : 0;
}

void Budgets::add_slope(const State& at, const State& toward, double gain, bool first) const {
  if (!system_.square_root) return;
  system_.each_species([&](int s) {
    measure(system_.device,
            {slope_forms_[s], at.parts[s], slopes_.rows, slopes_.first_row(s, 0), slopes_.chunks,
             system_.maxwell ? 1 : 0, toward.parts[s], gain, !first},
            slopes_.forms, system_.domain.mesh().points());
  });
}

void Budgets::measure_losses(const State& at) const {
  system_.device.side_by_side(system_.species_count, [&](int s) {
    measure(system_.device, {loss_forms_[s], at.parts[s], lost_, first_loss_[s]}, loss_forms_[s].count(),
            system_.domain.mesh().points());
  });
}

void Budgets::open_stage(const State& at, int stage) const {
  system_.each_species([&](int s) {
    measure(system_.device, {loss_forms_[s], at.parts[s], lost_, first_loss_[s]}, loss_forms_[s].count(),
            system_.moments_of(at, s, system_.moments), larger(moments_needed(), system_.field_moments()),
            system_.domain.mesh().points());
  });
  system_.solve_fields(at, stage, system_.moments);
}

void Budgets::close_stage(const State& at, int stage, double duration, bool last) const {
  sum_drift(at, stage, drift_sums_.part(duration * system_.domain.cell(), stage == 0, last), nullptr);
  add_external_work(at, stage, system_.moments, duration);
}

void Budgets::add_drift(const State& at, int stage, double duration, const State* chord) const {
  measure_losses(at);
  sum_drift(at, stage, drift_sums_.part(duration * system_.domain.cell(), true, true), chord);
}

void Budgets::sum_drift(const State& at, int stage, const Sums& sums, const State* chord) const {
  const Poisson& poisson = system_.poisson;
  if (needs_potential_) {
    // The ends add the charge of half the step, squared.
    const bool curved = chord != nullptr && system_.square_root;
    if (curved) {
      system_.measure(*chord, halves_, 1, 0, 0.25);
      system_.device.for_each(system_.domain.box(), SumCharge{halves_, system_.species, poisson.charge});
    }
    poisson.solve(poisson.gradient, Poisson::Wanted::potential, system_.charge_of(system_.moments, curved));
  }
  sum_over_points(system_.device, sums, static_cast<int>(losses_.size()) + 1,
                  AddDrift{system_.dimensions, system_.species, losses_, lost_, system_.forces(at, stage),
                           needs_potential_ ? poisson.potential : Rows(), system_.moments, slopes_, ledger});
}

void Budgets::add_external_work(const State& at, int stage, const MomentRows& moments, double duration,
                                double lead) const {
  const Rows fixed = system_.maxwell ? Rows() : system_.fixed_charge;
  if (!system_.driven() && !given(fixed)) return;
  sum_over_points(system_.device, work_sums_, system_.dimensions + 1,
                  AddExternalWork{system_.dimensions, system_.species, moments, system_.forces(at, stage),
                                  duration * system_.domain.cell(), lead, ledger, fixed});
}

}  // namespace vlaskew
