// Claims that the paper does not make: waves with more axes, a magnetic field, Maxwell's equations or gravity agree
// with linear theory.
#include <fmt/core.h>

#include "app/verify/claims.hpp"
#include "app/verify/experiments.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::verification {
namespace {

ClaimGroup wave_group(const std::string& label, const std::string& name, const Overrides& overrides, double every,
                      double percent) {
  return {label, [=] {
            Claims claims;
            add_wave(label, record(example_problem(name, overrides), every), percent, claims);
            return claims;
          }};
}

Claims bernstein_harmonics() {
  const History history = record(example_problem("bernstein"), 0.2);
  Claims claims;
  for (const int harmonic : {1, 2, 3}) {
    // One wave lies in each gap between harmonics of the cyclotron frequency 0.5.
    claims.push_back(near("bernstein: frequency above harmonic " + std::to_string(harmonic),
                          wave_near(history.problem, 0.5 * harmonic + 0.2).frequency, 0.05,
                          spectral_peak(history, 0.5 * harmonic, 0.5 * harmonic + 0.5)));
  }
  return claims;
}

// This program's linear theory does not cover a ring distribution, so the expected rate is the published one.
Claims ring_growth() {
  const History history = record(example_problem("dory_guest_harris"), 1);
  const double rate = fit_wave(history).value_or(Fit{NAN, NAN}).growth_rate;
  return {near("dory_guest_harris: growth rate over B", 0.4912, 1, rate / 0.05)};
}

// At unit density and thermal speed, waves below the Jeans wavenumber of 1 grow, and those above it are damped.
Claims jeans_rates() {
  constexpr const char* text = R"toml(
    space = { length = 1, points = 4, order = "spectral" }
    time = { step = 0.1, end = 16, integrator = "split4" }
    field.model = "gravity"
    species.stars = { modes = 101, perturbation.amplitude = 1e-9 }
  )toml";
  Claims claims;
  for (const auto& [k, rate] : {std::pair(0.5, 0.6872019), {0.8, 0.3035899}, {1.1, -0.1630773}}) {
    const Problem problem = parse_configuration(text, "jeans", {fmt::format("space.length=2*pi/{}", k)}).problem;
    const Fit fit = fit_wave(record(problem, 0.1)).value_or(Fit{NAN, NAN});
    claims.push_back(near(fmt::format("Jeans, k = {}: growth rate", k), rate, 0.2, fit.growth_rate));
  }
  return claims;
}

}  // namespace

std::vector<ClaimGroup> groups_beyond_paper() {
  return {wave_group("landau_2d, linear and oblique", "landau_2d",
                     {"space={length=[\"2*pi/0.3\", \"2*pi/0.4\"], points=8}", "time={step=0.25, end=20}",
                      "species.*.perturbation=[{amplitude=1e-4, mode=[1, 1]}]"},
                     0.25, 1),
          wave_group("landau_3d", "landau_3d", {}, 0.25, 1),
          {"bernstein", bernstein_harmonics},
          {"dory_guest_harris", ring_growth},
          wave_group("weibel, linear", "weibel", linear_weibel(), 0.5, 0.5),
          wave_group("whistler", "whistler", {}, 0.5, 1),
          wave_group("proton_cyclotron", "proton_cyclotron", {}, 0, 1),
          wave_group("oblique_alfven", "oblique_alfven", {}, 0, 1),
          wave_group("ion_sound", "ion_sound", {}, 0, 1),
          {"Jeans", jeans_rates}};
}

}  // namespace vlaskew::verification
