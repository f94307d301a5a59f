// Beyond the paper: the examples with more axes, a magnetic field or Maxwell's equations, against linear theory.
#include "app/verify/claims.hpp"
#include "app/verify/experiments.hpp"

namespace vlaskew::verification {
namespace {

Trial wave_trial(const std::string& label, const std::string& name, const Overrides& overrides, double every,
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

// A ring is no Maxwellian, so the rate is the published one.
Claims ring_growth() {
  const History history = record(example_problem("dory_guest_harris"), 1);
  const double rate = fit_wave(history).value_or(Fit{NAN, NAN}).growth_rate;
  return {near("dory_guest_harris: growth rate over B", 0.4912, 1, rate / 0.05)};
}

}  // namespace

std::vector<Trial> trials_in_more_dimensions() {
  return {wave_trial("landau_2d, linear and oblique", "landau_2d",
                     {"space={length=[\"2*pi/0.3\", \"2*pi/0.4\"], points=8}", "time={step=0.25, end=20}",
                      "species.*.perturbation=[{amplitude=1e-4, mode=[1, 1]}]"},
                     0.25, 1),
          wave_trial("landau_3d", "landau_3d", {}, 0.25, 1),
          {"bernstein", bernstein_harmonics},
          {"dory_guest_harris", ring_growth},
          wave_trial("weibel, linear", "weibel", linear_weibel(), 0.5, 0.5),
          wave_trial("whistler", "whistler", {}, 0.5, 1)};
}

}  // namespace vlaskew::verification
