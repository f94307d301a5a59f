#include "io/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/reading.hpp"
#include "io/search_record.hpp"
#include "io/shared.hpp"
#include "io/variables.hpp"
#include "support/notices.hpp"

namespace vlaskew::output {
namespace {

using Mode = h5::File::Mode;

// Opening the file and its variables takes about as long as writing a megabyte.
constexpr std::size_t batch_bytes = std::size_t{4} << 20;

// The writer fills `field_time` like any variable along it.
void add_map_time(const FileLayout& layout, std::vector<Variable>& variables) {
  if (layout.map_time() == "time") return;
  Variable time = variables.front();
  time.name = time.time_axis = layout.map_time();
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
    throw RunError(unusable_file(cannot_write(destination, failure)));
  }
}

Writer::Writer(Destination& destination, const Model& model, const Provenance& provenance,
               const FixedDensity& fixed_density, Ranks* ranks)
    : destination_(destination),
      layout_(layout_of(model)),
      partition_(layout_.space, ranks),
      variables_(variables_of(layout_)),
      overhead_bytes_(overhead_bytes(variables_)) {
  on_leader(ranks, [&] {
    edit(Mode::create, layout_.space[0].points * sizeof(double), [&](const h5::File& file) {
      create_datasets(file, model, variables_, fixed_density);
      write_provenance(file, provenance);
    });
  });
  prepare_rows();
}

Writer::Writer(Destination& destination, const Model& model, const Provenance& provenance, const Counters& counters,
               Ranks* ranks)
    : destination_(destination),
      layout_(layout_of(model)),
      partition_(layout_.space, ranks),
      overhead_bytes_(overhead_bytes(variables_of(layout_))),
      has_published_(true) {
  fail_together(ranks, [&] {
    read_file(destination.path(), [&](const h5::File& file) {
      variables_ = variables_in(file);
      checkpoint_bytes_ = total_size(read_contents(file)) * sizeof(double);
    });
  });
  on_leader(ranks, [&] {
    destination_.copy_to_draft();
    edit(Mode::update, 0, [&](const h5::File& file) {
      drop_after(file, counters);
      drop_search(file);
      write_wave(file, std::nullopt);
      write_provenance(file, provenance);
      reseal_checkpoint(file);
    });
  });
  prepare_rows();
}

void Writer::prepare_rows() {
  add_map_time(layout_, variables_);
  rows_.resize(variables_.size());
  if (ranks() == nullptr) return;
  FileLayout own = layout_;
  for (std::size_t a = 0; a < own.space.size(); ++a) own.space[a].points = partition_.own()[a].count;
  for (const Variable& local : variables_of(own)) {
    for (Variable& variable : variables_) {
      if (variable.is_map && variable.name == local.name) variable.append = local.append;
    }
  }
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
    if (rows_[index].empty()) rows_[index].reserve(is_split(variable) ? count / ranks()->size() : count);
    variable.append(row, rows_[index]);
    waiting_bytes_ += count * sizeof(double);
    // This may write in the middle of a row, so that its large maps are not all held in memory twice.
    if (waiting_bytes_ >= batch_bytes) flush();
  }
  broken_ = false;
}

void Writer::add_snapshot(Snapshot snapshot) {
  waiting_bytes_ += snapshot_bytes(layout_);
  snapshots_.push_back(std::move(snapshot));
  if (waiting_bytes_ >= batch_bytes) flush();
}

void Writer::flush() {
  if (waiting_bytes_ == 0) return;
  const auto append = [&](const h5::File& file) {
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      if (rows_[index].empty()) continue;
      const h5::Dataset dataset = file.dataset(variables_[index].name);
      if (is_split(variables_[index])) {
        dataset.set_length(dataset.extent()[0] + waiting_entries(index));
      } else {
        append_rows(dataset, rows_[index]);
      }
    }
    append_snapshots(file, layout_, snapshots_);
  };
  on_leader(ranks(), [&] { edit(Mode::update, waiting_bytes_, append); });
  if (ranks() != nullptr) flush_parts();
  for (std::vector<double>& values : rows_) values = std::vector<double>();
  snapshots_.clear();
  waiting_bytes_ = 0;
}

std::size_t Writer::waiting_entries(std::size_t index) const {
  return rows_[index].size() / partition_.own_count() * partition_.whole_count() /
         h5::product(variables_[index].shape);
}

void Writer::flush_parts() {
  std::vector<Entries> all;
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    if (!variables_[index].is_map || rows_[index].empty()) continue;
    const std::size_t count = waiting_entries(index);
    all.push_back(
        {variables_[index].name, count, 0, h5::joined({count}, variables_[index].shape), rows_[index].data()});
  }
  std::size_t from_end = snapshots_.size();
  for (const Snapshot& snapshot : snapshots_) {
    for (std::size_t s = 0; s < snapshot.species.size(); ++s) {
      all.push_back(
          {"coefficients", from_end, s, layout_.coefficient_extent(s), snapshot.species[s].coefficients.data()});
    }
    for (std::size_t half = 0; layout_.stores_fields() && half < 2; ++half) {
      all.push_back({snapshot_fields[half], from_end, 0, h5::joined({1, 3}, layout_.space_extent()),
                     &snapshot.fields[half * snapshot.fields.size() / 2]});
    }
    --from_end;
  }
  broken_ = true;
  write_entries(destination_, partition_, all);
  broken_ = false;
}

void Writer::add_checkpoint(const Counters& counters, const Checkpoint& state, const SplitArrays& split) {
  flush();
  const Contents contents = contents_of(state, split, partition_);
  const std::size_t bytes = total_size(contents) * sizeof(double), room = bytes <= checkpoint_bytes_ ? 0 : bytes;
  if (ranks() == nullptr) {
    edit(Mode::update, room, [&](const h5::File& file) { write_checkpoint(file, counters, state); });
  } else {
    on_leader(ranks(), [&] {
      edit(Mode::update, room, [&](const h5::File& file) { open_checkpoint(file, counters, contents); });
    });
    broken_ = true;
    const SharedCheckpoint written = write_shared_checkpoint(destination_, partition_, state, split);
    writes_alone_ = writes_alone_ || written.has_fallen_back;
    on_leader(ranks(), [&] {
      edit(Mode::update, 0, [&](const h5::File& file) { seal_checkpoint(file, written.checksum); });
    });
  }
  checkpoint_bytes_ = std::max(checkpoint_bytes_, bytes);
  lacks_checkpoint_ = false;
}

void Writer::add_wave(const std::function<std::optional<FittedWave>(const std::string&)>& fit) {
  flush();
  on_leader(ranks(), [&] {
    if (const std::optional<FittedWave> wave = fit(destination_.draft()))
      edit(Mode::update, 0, [&](const h5::File& file) { write_wave(file, wave); });
  });
}

void Writer::publish(const StatusAttributes& attributes) {
  flush();
  on_leader(ranks(), [&] { publish_draft(attributes); });
}

void Writer::publish_draft(const StatusAttributes& attributes) {
  if (std::exchange(lacks_checkpoint_, false)) {
    read_file(destination_.published(), [&](const h5::File& source) {
      checkpoint_bytes_ = total_size(read_contents(source)) * sizeof(double);
      edit(Mode::update, checkpoint_bytes_, [&](const h5::File& file) { copy_checkpoint(source, file); });
    });
  }
  edit(Mode::update, 0, [&](const h5::File& file) { write_status(file, attributes); });
  broken_ = true;
  if (attributes.status != Status::running) {
    destination_.publish();
    has_published_ = true;
    if (attributes.status != Status::failed) destination_.discard_existing();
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
    for (const GrowingDataset& growing : growing_datasets(source)) {
      copy_new_entries(source.dataset(growing.name), file.dataset(growing.name));
    }
  });
  lacks_checkpoint_ = true;
  checkpoint_bytes_ = 0;
}

}  // namespace vlaskew::output
