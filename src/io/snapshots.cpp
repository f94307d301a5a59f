// Reading snapshots.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "io/reading.hpp"
#include "io/variables.hpp"
#include "model/walls.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew {
namespace {

Formulation read_formulation(const h5::Object& root) {
  const std::string word = root.text("formulation");
  if (word != "sw" && word != "sqrt") throw h5::Failure("formulation");
  return word == "sw" ? Formulation::sw : Formulation::sqrt;
}

/// Of entries whose last axes are those of space.
std::vector<double> read_own_points(const h5::Dataset& dataset, h5::Extent start, h5::Extent count,
                                    const Partition& partition) {
  start.resize(count.size());
  for (std::size_t a = 0; a < partition.dimensions(); ++a) {
    start[count.size() - 1 - a] = partition.own()[a].first;
    count[count.size() - 1 - a] = partition.own()[a].count;
  }
  std::vector<double> values(h5::product(count));
  dataset.read(start, count, values.data());
  return values;
}

Expansion read_expansion(const h5::File& file, const output::FileLayout& layout, const Partition& partition,
                         std::size_t index, std::size_t s) {
  const h5::Dataset coefficients = file.dataset("coefficients");
  const h5::Extent extent = coefficients.extent();
  const h5::Extent count = layout.coefficient_extent(s);
  if (!std::equal(count.begin(), count.end(), extent.begin(), extent.end(), std::less_equal<>())) {
    throw h5::Failure("coefficients");
  }
  const auto own_part = [&](const h5::Dataset& dataset, const h5::Extent& size, double* values) {
    dataset.read(h5::joined({index, s}, h5::Extent(size.size() - 2, 0)), size, values);
  };
  const h5::Extent per_axis = layout.is_classic() ? h5::Extent{1, 1} : h5::Extent{1, 1, layout.velocity_axes()};
  double shift[3], scale[3];
  own_part(file.dataset("shift"), per_axis, shift);
  own_part(file.dataset("scale"), per_axis, scale);
  std::vector<Basis> bases(layout.velocity_axes());
  for (std::size_t a = 0; a < bases.size(); ++a) bases[a] = {layout.modes[s][a], shift[a], scale[a]};

  Expansion series;
  series.name = layout.species[s];
  set_axes(series, bases);
  series.coefficients = read_own_points(coefficients, {index, s}, count, partition);
  return series;
}

std::vector<double> read_fields(const h5::File& file, const output::FileLayout& layout, const Partition& partition,
                                std::size_t index) {
  const h5::Extent count = h5::joined({1, 3}, layout.space_extent());
  std::vector<double> fields;
  for (const char* name : output::snapshot_fields) {
    fields = h5::joined(std::move(fields), read_own_points(file.dataset(name), {index}, count, partition));
  }
  return fields;
}

Snapshot read_entry(const h5::File& file, std::optional<std::int64_t> wanted, Ranks* ranks) {
  const std::size_t count = file.dataset("coefficients").extent()[0];
  if (count == 0) throw h5::Failure("coefficients");
  const std::size_t index = wanted ? static_cast<std::size_t>(*wanted) : count - 1;
  if (index >= count) {
    throw InputError(fmt::format("it has snapshots 0 to {}, and no snapshot {}", count - 1, wanted.value_or(0)));
  }

  const output::FileLayout layout = output::layout_of(file);
  Snapshot snapshot;
  snapshot.formulation = read_formulation(file.group());
  set_axes(snapshot, layout.space);
  const Partition partition(layout.space, ranks);
  snapshot.part = partition.part();
  file.dataset("snapshot_time").read({index}, {1}, &snapshot.time);
  for (std::size_t s = 0; s < layout.species.size(); ++s)
    snapshot.species.push_back(read_expansion(file, layout, partition, index, s));
  if (layout.stores_fields()) snapshot.fields = read_fields(file, layout, partition, index);
  if (layout.has_charged_walls) {
    snapshot.wall_charges.resize(wall_point_count(layout.space));
    file.dataset("snapshot_wall_charge")
        .read({index, 0}, {1, snapshot.wall_charges.size()}, snapshot.wall_charges.data());
  }
  return snapshot;
}

}  // namespace

Snapshot output::read_own_snapshot(const std::string& path, std::optional<std::int64_t> index, Ranks* ranks) {
  Snapshot snapshot;
  read_file(path, [&](const h5::File& file) { snapshot = read_entry(file, index, ranks); });
  return snapshot;
}

Snapshot read_snapshot(const std::string& path, std::int64_t index) {
  return output::read_own_snapshot(path, index, nullptr);
}

Snapshot read_last_snapshot(const std::string& path) {
  return output::read_own_snapshot(path, std::nullopt, nullptr);
}

}  // namespace vlaskew
