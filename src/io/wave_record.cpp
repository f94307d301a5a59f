#include "io/wave_record.hpp"

#include <fmt/format.h>

#include <sstream>

#include "io/layout.hpp"

namespace vlaskew::output {

void write_wave(const h5::File& file, const std::optional<FittedWave>& wave) {
  const h5::Object root = file.group();
  for (const char* name : {"fitted_frequency", "fitted_growth_rate", "fitted_variable", "fitted_mode"})
    root.remove_attribute(name);
  if (!wave) return;
  root.set_number("fitted_frequency", wave->fit.frequency);
  root.set_number("fitted_growth_rate", wave->fit.growth_rate);
  root.set_text("fitted_variable", wave->name.variable);
  const std::array<int, 3> mode = wave->name.mode.value_or(std::array<int, 3>{});
  root.set_text("fitted_mode",
                fmt::format("{}", fmt::join(mode.data(), mode.data() + layout_of(file).space.size(), " ")));
}

std::optional<FittedWave> read_wave(const h5::File& file) {
  const h5::Object root = file.group();
  if (!root.has_attribute("fitted_frequency")) return std::nullopt;
  std::array<int, 3> mode = {};
  std::istringstream numbers(root.text("fitted_mode"));
  for (int& number : mode) numbers >> number;
  return FittedWave{{root.text("fitted_variable"), mode},
                    {root.number("fitted_growth_rate"), root.number("fitted_frequency")}};
}

}  // namespace vlaskew::output
