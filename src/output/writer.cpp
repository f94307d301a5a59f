#include "output/writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "output/variables.hpp"

namespace vlaskew::output {
namespace {

using Mode = h5::File::Mode;

// Opening the file and its variables takes about as long as writing a megabyte.
constexpr std::size_t batch_bytes = std::size_t{4} << 20;

std::size_t bytes_of(const Checkpoint& state) {
  std::size_t values = 0;
  for (const auto& entry : state) values += entry.second.size();
  return values * sizeof(double);
}

void write_origin(const h5::File& file, const Configuration& configuration) {
  const BuildInfo build = build_info();
  output::write_origin(file, to_toml(configuration), build.version, build.backend);
}

}  // namespace

std::size_t bytes_of(const Snapshot& snapshot) {
  std::size_t values = 0;
  for (const Expansion& species : snapshot.species) values += species.coefficients.size();
  return values * sizeof(double);
}

void edit_draft(const Destination& destination, Mode mode, std::size_t bytes,
                const std::function<void(const h5::File&)>& action) {
  destination.require_room(bytes);
  try {
    h5::File file(destination.draft(), mode);
    action(file);
    file.close();
  } catch (const h5::Failure& failure) {
    const std::string& cause = failure.disk_error();
    throw RunError(fmt::format("cannot write {}: {}", destination.path(),
                               cause.empty() ? fmt::format("HDF5 failed on {}", failure.what()) : cause));
  }
}

Writer::Writer(Destination& destination, const Configuration& configuration)
    : destination_(destination),
      overhead_bytes_(overhead_bytes(configuration.problem)),
      rows_(row_variables().size()) {
  edit(Mode::create, configuration.problem.space.points * sizeof(double), [&](const h5::File& file) {
    create_layout(file, configuration.problem);
    write_origin(file, configuration);
  });
}

Writer::Writer(Destination& destination, const Configuration& configuration, const Counters& counters,
               const Checkpoint& state)
    : destination_(destination),
      overhead_bytes_(overhead_bytes(configuration.problem)),
      rows_(row_variables().size()),
      checkpoint_bytes_(bytes_of(state)),
      has_published_(true) {
  destination_.copy_to_draft();
  edit(Mode::update, 0, [&](const h5::File& file) {
    drop_after(file, counters);
    write_origin(file, configuration);
    write_checkpoint(file, counters, state);
  });
}

void Writer::edit(Mode mode, std::size_t bytes, const std::function<void(const h5::File&)>& action) {
  broken_ = true;
  edit_draft(destination_, mode, bytes + overhead_bytes_, action);
  broken_ = false;
}

void Writer::add_row(const Diagnostics& row) {
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    const std::size_t before = rows_[index].size();
    row_variables()[index].append(row, rows_[index]);
    waiting_bytes_ += (rows_[index].size() - before) * sizeof(double);
  }
  if (waiting_bytes_ >= batch_bytes) flush();
}

void Writer::add_snapshot(Snapshot snapshot) {
  waiting_bytes_ += bytes_of(snapshot);
  snapshots_.push_back(std::move(snapshot));
  if (waiting_bytes_ >= batch_bytes) flush();
}

void Writer::flush() {
  if (waiting_bytes_ == 0) return;
  edit(Mode::update, waiting_bytes_, [&](const h5::File& file) {
    for (std::size_t index = 0; index < rows_.size() && !rows_[index].empty(); ++index) {
      append_rows(file.dataset(row_variables()[index].name), rows_[index]);
    }
    append_snapshots(file, snapshots_);
  });
  for (std::vector<double>& values : rows_) values.clear();
  snapshots_.clear();
  waiting_bytes_ = 0;
}

void Writer::add_checkpoint(const Counters& counters, const Checkpoint& state) {
  flush();
  const std::size_t bytes = bytes_of(state);
  edit(Mode::update, bytes <= checkpoint_bytes_ ? 0 : bytes,
       [&](const h5::File& file) { write_checkpoint(file, counters, state); });
  checkpoint_bytes_ = std::max(checkpoint_bytes_, bytes);
}

void Writer::publish(const Standing& standing) {
  flush();
  edit(Mode::update, 0, [&](const h5::File& file) { write_standing(file, standing); });
  broken_ = true;
  destination_.publish();
  has_published_ = true;
  if (standing.status != Status::running) return;
  destination_.copy_to_draft();
  broken_ = false;
}

}  // namespace vlaskew::output
