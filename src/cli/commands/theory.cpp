#include "vlaskew/theory.hpp"

#include <fmt/format.h>

#include "cli/commands/load_configuration.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::cli {
namespace {

double frequency_of_branch(const std::string& text) {
  try {
    return evaluate_number(text);
  } catch (const InputError& error) {
    throw InputError("--near", error.what());
  }
}

}  // namespace

Exit theory_command(const Arguments& arguments) {
  const Problem problem = load_configuration(arguments).problem;
  const Wave wave =
      arguments.near ? wave_near(problem, frequency_of_branch(*arguments.near)) : least_damped_wave(problem);
  std::string text = fmt::format(
      fmt::runtime(arguments.json ? R"("wavenumber": {}, "frequency": {}, "growth_rate": {})"
                                  : "wavenumber  = {:.10g}\nfrequency   = {:.10g}\ngrowth_rate = {:.10g}\n"),
      wave.wavenumber, wave.frequency, wave.growth_rate);
  if (velocity_dimensions(problem) > 1) {
    const PerturbedWave perturbed = perturbed_wave(problem);
    const double* k = perturbed.wave_vector.data();
    text += fmt::format(fmt::runtime(arguments.json ? R"(, "wave_vector": [{}], "perturbed": "{}")"
                                                    : "wave_vector = [{:.10g}]\nperturbed   = \"{}\"\n"),
                        fmt::join(k, k + space_dimensions(problem), ", "),
                        perturbed.transverse ? "transverse" : "longitudinal");
  }
  fmt::print("{}", arguments.json ? "{" + text + "}\n" : text);
  return Exit::done;
}

}  // namespace vlaskew::cli
