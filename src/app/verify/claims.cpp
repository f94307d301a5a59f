// The claims of the paper by Issan et al.: its waves, its table of conserved quantities, and its convergence.
#include "app/verify/claims.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/verify/experiments.hpp"

namespace vlaskew::verification {
namespace {

constexpr double round_off = 1e-12;
constexpr double stiff_round_off = 1e-10;  // for the ion-acoustic wave, whose time step is 1

Claim below(const std::string& claim, double bound, double measured) {
  return {claim, fmt::format("< {:.0e}", bound), fmt::format("{:.1e}", measured), measured < bound};
}

Claim drifts_as_predicted(const std::string& subject, const InvariantDrift& found, double noise) {
  return {subject + " drift as predicted", "to 1e-3 of it",
          fmt::format("{:.1e} of {:.1e}", found.unexplained / found.drift, found.drift),
          found.drift > noise && found.unexplained <= std::max(1e-3 * found.drift, noise)};
}

// An invariant that the method does not conserve may still stay at round-off, through a symmetry or a fine
// resolution. It cannot test the predicted drift then, so it gets no claim.
void add_conservation(const std::string& label, const History& history, double noise, Claims& claims) {
  std::string names;
  double worst = 0;
  for (const Invariant invariant : invariants) {
    const InvariantDrift found = budget(history, invariant);
    if (is_conserved(history, invariant)) {
      names += (names.empty() ? "" : ", ") + to_string(invariant);
      worst = std::max(worst, found.drift);
    } else if (found.drift > noise) {
      claims.push_back(drifts_as_predicted(label + ": " + to_string(invariant), found, noise));
    }
  }
  claims.push_back(below(label + ": keeps " + names, noise, worst));
}

Claims paper_case(const std::string& name, const std::string& formulation) {
  const std::string label = name + ", " + formulation;
  const History history = record(example_problem(name, {"formulation=" + formulation}), 0.1);
  Claims claims;
  if (name == "nonlinear_landau") {
    const double least = minimum_f(history);
    const bool sw = formulation == "sw";
    claims.push_back({label + (sw ? ": f turns negative" : ": f stays positive"), sw ? "< 0" : ">= 0",
                      fmt::format("{:.1e}", least), sw ? least < -round_off : least >= 0});
  } else if (name == "ion_acoustic") {
    // The paper gives one approximate figure for both formulations. Their exact discrete periods are 1.3% apart.
    claims.push_back(near(label + ": period at step 1", 389, 2, density_period(history)));
  } else {
    // The bump's 3% perturbation disturbs the beam from the start, which slows the growth.
    add_wave(label, history, name == "bump_on_tail" ? 5 : 1, claims);
  }
  add_conservation(label, history, name == "ion_acoustic" ? stiff_round_off : round_off, claims);
  return claims;
}

// This takes few modes and a drifting plasma, so that neither resolution nor symmetry hides a drift.
Claims conservation_table_row(const std::string& formulation, int modes, double shift) {
  const History history =
      record(example_problem("nonlinear_landau",
                             {"formulation=" + formulation, "space.points=32",
                              fmt::format("species.electrons={{drift=0.5, modes={}, shift={}}}", modes, shift)}),
             0.1);
  Claims claims;
  for (const Invariant invariant : invariants) {
    const std::string subject =
        fmt::format("{}, {} modes, shift {}: {}", formulation, modes, shift, to_string(invariant));
    const InvariantDrift found = budget(history, invariant);
    claims.push_back(is_conserved(history, invariant) ? below(subject + " kept", round_off, found.drift)
                                                      : drifts_as_predicted(subject, found, round_off));
  }
  return claims;
}

Claims free_streaming(const std::string& formulation) {
  const std::string label = "free_streaming, " + formulation;
  Claims claims;
  for (const int order : {2, 4, 6, 8}) {
    claims.push_back(
        near(fmt::format("{}: slope of order {}", label, order), order, 3, spatial_order(formulation, order)));
  }
  const auto error = [&](int modes) {
    return free_streaming_error({"formulation=" + formulation, fmt::format("species.*.modes={}", modes),
                                 "space={order=fourier, points=9}", "time={integrator=gauss6, step=0.02}"});
  };
  // Under a power law, each doubling would gain the same factor.
  const double coarse = error(8), medium = error(16), fine = error(32);
  claims.push_back({label + ": error at 8, 16, 32 modes", "falls ever faster",
                    fmt::format("{:.0e} {:.0e} {:.0e}", coarse, medium, fine),
                    medium < coarse && medium / fine > 10 * coarse / medium});
  return claims;
}

Claims recurrence() {
  const double exponent = std::log(recurrence_time("sw", 401) / recurrence_time("sw", 101)) / std::log(401.0 / 101);
  return {near("recurrence time: power of the mode count", 0.5, 5, exponent)};
}

Claims short_ion_step(const std::string& formulation) {
  const auto period = [&](const std::string& step) {
    return density_period(
        record(example_problem("ion_acoustic", {"formulation=" + formulation, "time.step=" + step}), 1));
  };
  return {
      near("ion_acoustic, " + formulation + ": the same period at step 0.05", period("1"), 0.1, period("0.05"))};
}

Claims time_reversal(const std::string& formulation) {
  return {below("linear_landau, " + formulation + ": returns under rk3", 2e-10, time_reversal_error(formulation))};
}

}  // namespace

Claim near(const std::string& claim, double expected, double percent, double measured) {
  return {claim, fmt::format("{:.4g} +- {}%", expected, percent), fmt::format("{:.4g}", measured),
          std::abs(measured - expected) <= percent / 100 * std::abs(expected)};
}

void add_wave(const std::string& label, const History& history, double percent, Claims& claims) {
  const Wave wave = least_damped_wave(history.problem);
  const Fit fit = fit_wave(history).value_or(Fit{NAN, NAN});
  claims.push_back(near(label + ": growth rate", wave.growth_rate, percent, fit.growth_rate));
  if (wave.frequency != 0) claims.push_back(near(label + ": frequency", wave.frequency, 1, fit.frequency));
}

std::vector<ClaimGroup> claim_groups() {
  std::vector<ClaimGroup> list;
  const auto add_both = [&](const std::string& name, const std::function<Claims(const std::string&)>& run) {
    for (const char* formulation : {"sw", "sqrt"}) {
      list.push_back({name + ", " + formulation, [=] { return run(formulation); }});
    }
  };
  for (const char* name : {"linear_landau", "nonlinear_landau", "two_stream", "bump_on_tail", "ion_acoustic"}) {
    add_both(name, [=](const std::string& formulation) { return paper_case(name, formulation); });
  }
  add_both("ion_acoustic at step 0.05", short_ion_step);
  add_both("time reversal", time_reversal);
  for (const int modes : {21, 20}) {
    for (const double shift : {0.0, 0.5}) {
      list.push_back({"conservation table", [=] { return conservation_table_row("sw", modes, shift); }});
    }
  }
  list.push_back({"conservation table", [] { return conservation_table_row("sqrt", 21, 0); }});
  add_both("free_streaming", free_streaming);
  list.push_back({"recurrence", recurrence});
  for (const ClaimGroup& group : groups_beyond_paper()) list.push_back(group);
  return list;
}

}  // namespace vlaskew::verification
