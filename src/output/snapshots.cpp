// Reading snapshots.
#include <fmt/core.h>

#include <optional>
#include <sstream>

#include "output/reading.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew {
namespace {

Formulation read_formulation(const h5::Object& root) {
  const std::string word = root.text("formulation");
  if (word != "sw" && word != "sqrt") throw h5::Failure("formulation");
  return word == "sw" ? Formulation::sw : Formulation::sqrt;
}

Snapshot read_entry(const h5::File& file, std::optional<std::int64_t> wanted) {
  const h5::Dataset coefficients = file.dataset("coefficients");
  const h5::Extent extent = coefficients.extent();
  if (extent.size() != 4 || extent[0] == 0 || extent[1] > limits::species || extent[3] > limits::max_points) {
    throw h5::Failure("coefficients");
  }
  const std::size_t index = wanted ? static_cast<std::size_t>(*wanted) : extent[0] - 1;
  if (index >= extent[0]) {
    throw InputError(
        fmt::format("it has snapshots 0 to {}, and no snapshot {}", extent[0] - 1, wanted.value_or(0)));
  }

  Snapshot snapshot;
  snapshot.formulation = read_formulation(file.group());
  snapshot.length = file.group().number("length");
  snapshot.points = static_cast<int>(extent[3]);
  file.dataset("snapshot_time").read({index}, {1}, &snapshot.time);
  std::istringstream names(file.dataset("species").text("names"));
  for (std::size_t s = 0; s < extent[1]; ++s) {
    Expansion& species = snapshot.species.emplace_back();
    if (!std::getline(names, species.name)) throw h5::Failure("species");
    file.dataset("shift").read({index, s}, {1, 1}, &species.shift);
    file.dataset("scale").read({index, s}, {1, 1}, &species.scale);
    double modes = 0;
    file.dataset("modes").read({s}, {1}, &modes);
    if (!(modes >= 1 && modes <= static_cast<double>(extent[2]))) throw h5::Failure("modes");
    species.modes = static_cast<int>(modes);
    const h5::Extent count = {1, 1, static_cast<std::size_t>(modes), extent[3]};
    species.coefficients.resize(h5::product(count));
    coefficients.read({index, s, 0, 0}, count, species.coefficients.data());
  }
  return snapshot;
}

Snapshot read_from(const std::string& path, std::optional<std::int64_t> index) {
  Snapshot snapshot;
  output::read_file(path, [&](const h5::File& file) { snapshot = read_entry(file, index); });
  return snapshot;
}

}  // namespace

Snapshot read_snapshot(const std::string& path, std::int64_t index) { return read_from(path, index); }

Snapshot read_last_snapshot(const std::string& path) { return read_from(path, std::nullopt); }

}  // namespace vlaskew
