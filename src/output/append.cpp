#include "output/format.hpp"
#include "output/variables.hpp"

namespace vlaskew::output {

void append_rows(const h5::Dataset& variable, const std::vector<double>& values) {
  h5::Extent count = variable.extent();
  h5::Extent start(count.size(), 0);
  start[0] = count[0];
  count[0] = values.size() / h5::product(count, 1);
  variable.set_length(start[0] + count[0]);
  variable.write(start, count, values.data());
}

void append_snapshots(const h5::File& file, const std::vector<Snapshot>& snapshots) {
  if (snapshots.empty()) return;
  const h5::Dataset coefficients = file.dataset("coefficients");
  std::size_t index = coefficients.extent()[0];
  coefficients.set_length(index + snapshots.size());
  std::vector<double> time, shift, scale;
  for (const Snapshot& snapshot : snapshots) {
    time.push_back(snapshot.time);
    for (std::size_t s = 0; s < snapshot.species.size(); ++s) {
      const Expansion& species = snapshot.species[s];
      shift.push_back(species.shift);
      scale.push_back(species.scale);
      // Modes that a species lacks are never written, and read as zero.
      const h5::Extent count = {1, 1, static_cast<std::size_t>(species.modes),
                                static_cast<std::size_t>(snapshot.points)};
      coefficients.write({index, s, 0, 0}, count, species.coefficients.data());
    }
    ++index;
  }
  append_rows(file.dataset("snapshot_time"), time);
  append_rows(file.dataset("shift"), shift);
  append_rows(file.dataset("scale"), scale);
}

void write_standing(const h5::File& file, const Standing& standing) {
  const h5::Object root = file.group();
  root.set_text("status", to_string(standing.status));
  if (standing.failure.empty()) {
    root.remove_attribute("failure");
  } else {
    root.set_text("failure", standing.failure);
  }
  root.set_integer("steps", standing.steps);
  root.set_number("time_reached", standing.time);
  root.set_number("step_seconds", standing.step_seconds);
}

void drop_after(const h5::File& file, const Counters& counters) {
  for (const RowVariable& variable : row_variables()) file.dataset(variable.name).set_length(counters.rows);
  for (const char* name : snapshot_variables) file.dataset(name).set_length(counters.snapshots);
}

}  // namespace vlaskew::output
