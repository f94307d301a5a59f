#include "output/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "output/estimate.hpp"
#include "output/reading.hpp"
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

// The writer fills `field_time` like any variable along it.
void add_map_time(const Frame& frame, std::vector<Variable>& variables) {
  if (frame.map_time() == "time") return;
  Variable time = variables.front();
  time.name = time.time_axis = frame.map_time();
  variables.push_back(std::move(time));
}

}  // namespace

void edit_draft(const Destination& destination, Mode mode, std::size_t bytes,
                const std::function<void(const h5::File&)>& action) {
  if (mode == Mode::create) destination.create_draft();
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
      frame_(frame_of(configuration.problem)),
      variables_(variables_of(frame_)),
      overhead_bytes_(overhead_bytes(variables_)) {
  edit(Mode::create, configuration.problem.space.points * sizeof(double), [&](const h5::File& file) {
    create_layout(file, configuration.problem, variables_);
    write_origin(file, configuration);
  });
  add_map_time(frame_, variables_);
  rows_.resize(variables_.size());
}

Writer::Writer(Destination& destination, const Configuration& configuration, const Counters& counters,
               const Checkpoint& state)
    : destination_(destination),
      frame_(frame_of(configuration.problem)),
      overhead_bytes_(overhead_bytes(variables_of(frame_))),
      checkpoint_bytes_(bytes_of(state)),
      has_published_(true) {
  destination_.copy_to_draft();
  edit(Mode::update, 0, [&](const h5::File& file) {
    variables_ = variables_in(file);
    drop_after(file, counters);
    drop_search(file);
    write_origin(file, configuration);
    write_checkpoint(file, counters, state);
  });
  add_map_time(frame_, variables_);
  rows_.resize(variables_.size());
}

void Writer::edit(Mode mode, std::size_t bytes, const std::function<void(const h5::File&)>& action) {
  broken_ = true;
  edit_draft(destination_, mode, bytes + overhead_bytes_, action);
  broken_ = false;
}

void Writer::add(const std::string& time_axis, const Diagnostics& row) {
  for (std::size_t index = 0; index < variables_.size(); ++index) {
    const Variable& variable = variables_[index];
    if (variable.time_axis != time_axis) continue;
    // Part of a row must never be published.
    broken_ = true;
    const std::size_t count = h5::product(variable.shape);
    if (rows_[index].empty()) rows_[index].reserve(count);
    variable.append(row, rows_[index]);
    waiting_bytes_ += count * sizeof(double);
    // Within the row, so that large maps are not all held twice.
    if (waiting_bytes_ >= batch_bytes) flush();
  }
  broken_ = false;
}

void Writer::add_snapshot(Snapshot snapshot) {
  waiting_bytes_ += snapshot_bytes(frame_);
  snapshots_.push_back(std::move(snapshot));
  if (waiting_bytes_ >= batch_bytes) flush();
}

void Writer::flush() {
  if (waiting_bytes_ == 0) return;
  edit(Mode::update, waiting_bytes_, [&](const h5::File& file) {
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      if (rows_[index].empty()) continue;
      append_rows(file.dataset(variables_[index].name), std::exchange(rows_[index], {}));
    }
    append_snapshots(file, frame_, snapshots_);
  });
  snapshots_.clear();
  waiting_bytes_ = 0;
}

void Writer::add_checkpoint(const Counters& counters, const Checkpoint& state) {
  flush();
  const std::size_t bytes = bytes_of(state);
  edit(Mode::update, bytes <= checkpoint_bytes_ ? 0 : bytes,
       [&](const h5::File& file) { write_checkpoint(file, counters, state); });
  checkpoint_bytes_ = std::max(checkpoint_bytes_, bytes);
  lacks_checkpoint_ = false;
}

void Writer::publish(const Standing& standing) {
  flush();
  if (lacks_checkpoint_) {
    Checkpoint state;
    Counters counters;
    read_file(destination_.published(), [&](const h5::File& file) { counters = read_checkpoint(file, state); });
    add_checkpoint(counters, state);
  }
  edit(Mode::update, 0, [&](const h5::File& file) { write_standing(file, standing); });
  broken_ = true;
  if (standing.status != Status::running) {
    destination_.publish();
    has_published_ = true;
    if (standing.status != Status::failed) destination_.discard_existing();
    return;
  }
  const bool is_reused = destination_.publish_and_reuse();
  has_published_ = true;
  start_next_draft(is_reused);
  broken_ = false;
}

// A reused draft is the file as it was one checkpoint ago, so it lacks only what has been appended since.
void Writer::start_next_draft(bool is_reused) {
  if (!is_reused) return destination_.copy_to_draft();
  namespace fs = std::filesystem;
  const std::uintmax_t size = fs::file_size(destination_.published());
  edit(Mode::update, size - std::min(size, fs::file_size(destination_.draft())), [&](const h5::File& file) {
    const h5::File source(destination_.published(), Mode::read);
    for (const Series& series : series_in(source)) {
      copy_new_entries(source.dataset(series.name), file.dataset(series.name));
    }
  });
  lacks_checkpoint_ = true;
  checkpoint_bytes_ = 0;
}

}  // namespace vlaskew::output
