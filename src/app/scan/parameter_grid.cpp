#include "app/scan/parameter_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <filesystem>

#include "config/keys.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/checksum.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::scan {

ParameterGrid::ParameterGrid(Scan scan, std::string folder) : scan_(std::move(scan)), folder_(std::move(folder)) {
  if (folder_.empty()) throw InputError("the name of the scan's folder is empty");
  if (scan_.variations.empty())
    throw InputError(Notice{Notice::Kind::nothing_to_vary, {}, "a scan needs something to vary"});
  for (const Variation& variation : scan_.variations) {
    const std::string key = printable(variation.key);
    if (variation.values.empty()) throw InputError(key, "has no values to vary over");
    size_ *= std::min(variation.values.size(), max_members + 1);
    if (size_ > max_members) throw InputError(fmt::format("a scan can have at most {} members", max_members));
  }
}

std::string ParameterGrid::path(std::size_t member) const {
  return (std::filesystem::path(folder_) / fmt::format("{:04}.h5", member)).string();
}

std::vector<std::string> ParameterGrid::values(std::size_t member) const {
  std::vector<std::string> result(scan_.variations.size());
  for (std::size_t index = result.size(); index-- > 0;) {
    const std::vector<std::string>& choices = scan_.variations[index].values;
    result[index] = choices[member % choices.size()];
    member /= choices.size();
  }
  return result;
}

Configuration ParameterGrid::configuration(std::size_t member) const {
  std::vector<std::string> overrides = scan_.overrides;
  const std::vector<std::string> chosen = values(member);
  for (std::size_t index = 0; index < chosen.size(); ++index) {
    const std::string assignment = scan_.variations[index].key + "=" + chosen[index];
    for (const std::string& earlier : overrides) {
      if (!config::undoes(assignment, earlier)) continue;
      throw InputError(printable(scan_.variations[index].key),
                       fmt::format("is varied, and would undo {}; give each setting once", printable(earlier)));
    }
    overrides.push_back(assignment);
  }
  return parse_configuration(scan_.text, scan_.origin, overrides);
}

bool fills_a_gpu(const Model& model) {
  double modes = 0;
  for (const Model::Species& species : model.species) modes += static_cast<double>(species.kept_modes());
  return modes * static_cast<double>(model.space.point_count()) >= 0x1p20;
}

ScanOutline outline_of(const ParameterGrid& grid) {
  ScanOutline result;
  Checksum checksum;
  std::exception_ptr first_error;
  for (std::size_t member = 0; member < grid.size(); ++member) {
    try {
      const Configuration configuration = grid.configuration(member);
      checksum.add(to_toml(configuration));
      if (const auto& initial = configuration.problem.initial) {
        for (const Expansion& series : initial->species) {
          for (const Basis& basis : axes_of(series)) {
            const double numbers[] = {initial->time, basis.shift, basis.scale};
            checksum.add(numbers, 3);
          }
          checksum.add(series.coefficients.data(), series.coefficients.size());
        }
        checksum.add(initial->fields.data(), initial->fields.size());
      }
      const Model model = model_of(configuration.problem);
      const std::size_t bytes = memory_estimate(model);
      result.largest_member_bytes = std::max(result.largest_member_bytes, bytes);
      if (!fills_a_gpu(model)) {
        result.largest_small_member_bytes = std::max(result.largest_small_member_bytes, bytes);
      }
    } catch (const InputError&) {
      checksum.add("invalid");
      if (!first_error) first_error = std::current_exception();
    }
  }
  if (first_error && result.largest_member_bytes == 0) std::rethrow_exception(first_error);

  result.identity = fmt::format("vlaskew scan of {} members, whose configurations have the checksum {:08x}\n",
                                grid.size(), checksum.value());
  for (const Variation& variation : grid.variations()) {
    result.identity += fmt::format("{}={}\n", variation.key, fmt::join(variation.values, ","));
  }
  return result;
}

}  // namespace vlaskew::scan
