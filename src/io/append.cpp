#include <algorithm>

#include "io/format.hpp"
#include "io/variables.hpp"
#include "model/walls.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::output {
namespace {

std::string as_utf8(const std::string& text) {
  std::u32string characters = from_utf8(text);
  std::replace_if(characters.begin(), characters.end(), is_undecoded, U'\ufffd');
  return to_utf8(characters);
}

void append_fields(const h5::File& file, const FileLayout& layout, const Snapshot& snapshot) {
  const std::vector<double>& fields = snapshot.fields;
  const h5::Extent count = h5::joined({1, 3}, layout.space_extent());
  if (snapshot.part.empty() && fields.size() != 2 * h5::product(count)) throw h5::Failure(snapshot_fields[0]);
  for (const std::size_t half : {0, 1}) {
    const h5::Dataset dataset = file.dataset(snapshot_fields[half]);
    h5::Extent start(count.size(), 0);
    start[0] = dataset.extent()[0];
    dataset.set_length(start[0] + 1);
    if (snapshot.part.empty()) write_new(dataset, start, count, &fields[half * h5::product(count)]);
  }
}

}  // namespace

void append_rows(const h5::Dataset& variable, const std::vector<double>& values) {
  h5::Extent count = variable.extent();
  h5::Extent start(count.size(), 0);
  start[0] = count[0];
  count[0] = values.size() / h5::product(count, 1);
  variable.set_length(start[0] + count[0]);
  write_new(variable, start, count, values.data());
}

void append_snapshots(const h5::File& file, const FileLayout& layout, const std::vector<Snapshot>& snapshots) {
  if (snapshots.empty()) return;
  const h5::Dataset coefficients = file.dataset("coefficients");
  std::size_t index = coefficients.extent()[0];
  coefficients.set_length(index + snapshots.size());
  std::vector<double> time, shift, scale, charges;
  for (const Snapshot& snapshot : snapshots) {
    time.push_back(snapshot.time);
    for (std::size_t s = 0; s < snapshot.species.size(); ++s) {
      for (const Basis& basis : axes_of(snapshot.species[s])) {
        shift.push_back(basis.shift);
        scale.push_back(basis.scale);
      }
      if (!snapshot.part.empty()) continue;
      // Modes that a species lacks are never written, and read as zero.
      const h5::Extent count = layout.coefficient_extent(s);
      const std::vector<double>& values = snapshot.species[s].coefficients;
      if (values.size() != h5::product(count)) throw h5::Failure("coefficients");
      coefficients.write(h5::joined({index, s}, h5::Extent(count.size() - 2, 0)), count, values.data());
    }
    if (layout.has_charged_walls) {
      charges.insert(charges.end(), snapshot.wall_charges.begin(), snapshot.wall_charges.end());
      charges.resize(time.size() * wall_point_count(layout.space));
    }
    if (layout.stores_fields()) append_fields(file, layout, snapshot);
    ++index;
  }
  append_rows(file.dataset("snapshot_time"), time);
  append_rows(file.dataset("shift"), shift);
  append_rows(file.dataset("scale"), scale);
  if (layout.has_charged_walls) append_rows(file.dataset("snapshot_wall_charge"), charges);
}

void write_status(const h5::File& file, const StatusAttributes& attributes) {
  const h5::Object root = file.group();
  root.set_text("status", to_string(attributes.status));
  if (attributes.failure.empty()) {
    root.remove_attribute("failure");
  } else {
    // It may quote a path in another encoding, and readers take all text for UTF-8.
    root.set_text("failure", as_utf8(attributes.failure));
  }
  root.set_integer("steps", attributes.steps);
  root.set_number("time_reached", attributes.time);
  root.set_number("step_seconds", attributes.step_seconds);
}

void drop_after(const h5::File& file, const Counters& counters) {
  for (const GrowingDataset& growing : growing_datasets(file))
    file.dataset(growing.name).set_length(counters.along(growing.time_axis));
}

}  // namespace vlaskew::output
