#include "io/shared.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <optional>

#include "io/distributed_array.hpp"
#include "io/reading.hpp"
#include "io/writer.hpp"
#include "support/notices.hpp"

namespace vlaskew::output {
namespace {

DistributedArray distributed_rows(const Partition& partition, std::size_t values, int holders) {
  h5::Extent extent = {values / partition.whole_count()};
  for (std::size_t a = partition.dimensions(); a-- > 0;) extent.push_back(partition.points(static_cast<int>(a)));
  return {partition, extent, {}, holders};
}

/// The first rank's draft, which stays open from its first edit until `close`. All ranks call each.
class LeadersDraft {
 public:
  LeadersDraft(const Destination& destination, Ranks* ranks) : destination_(destination), ranks_(ranks) {}

  void edit(const std::function<void(const h5::File&)>& action) {
    attempt([&] {
      if (!file_) {
        destination_.require_room(0);
        file_.emplace(destination_.draft(), h5::File::Mode::update);
      }
      action(*file_);
    });
  }

  void close() {
    attempt([&] {
      if (file_) file_->close();
      file_.reset();
    });
  }

 private:
  void attempt(const std::function<void()>& work) {
    on_leader(ranks_, [&] {
      try {
        work();
      } catch (const h5::Failure& failure) {
        throw RunError(unusable_file(cannot_write(destination_, failure)));
      }
    });
  }

  const Destination& destination_;
  Ranks* ranks_;
  std::optional<h5::File> file_;
};

/// Writes a checkpoint's values: from all ranks through MPI-IO where it can, and otherwise from the first rank.
class CheckpointSink {
 public:
  CheckpointSink(const Destination& destination, Ranks& ranks, bool is_large)
      : destination_(destination), ranks_(ranks), alone_(destination, &ranks) {
    const std::optional<int> communicator = ranks.communicator();
    if (!is_large || !communicator || !h5::is_parallel()) return;
    fail_together(&ranks, [&] {
      descriptor_ = open_file(destination.draft(), O_RDWR);
      if (descriptor_ < 0) destination.fail(errno);
    });
    try {
      file_.emplace(destination.draft(), *communicator);
    } catch (const h5::Failure&) {
      file_.reset();
    }
    // MPI may not know the file system, or may take a colon in the path for the name of one.
    has_fallen_back_ = !any_of_ranks(&ranks, file_.has_value());
    if (has_fallen_back_) return;
    abort_on_failure([&] {
      if (!file_) throw h5::Failure("parallel access");
      values_ = file_->dataset(checkpoint_values);
    });
  }

  [[nodiscard]] int writers() const { return file_ ? ranks_.size() : 1; }

  /// Whether all ranks should have written, but could not open the file together.
  [[nodiscard]] bool has_fallen_back() const { return has_fallen_back_; }

  /// All ranks call it. Those that are not among the first `writers()` pass no values.
  void write(std::size_t offset, const std::vector<double>& values) {
    if (file_) return abort_on_failure([&] { values_.write({offset}, {values.size()}, values.data()); });
    alone_.edit([&](const h5::File& file) {
      file.dataset(checkpoint_values).write({offset}, {values.size()}, values.data());
    });
  }

  void close() {
    if (!file_) return alone_.close();
    abort_on_failure([&] {
      values_ = {};
      file_->close();
      file_.reset();
    });
    // The fsync of the first rank does not flush what the other machines have cached.
    fail_together(&ranks_, [&] {
      if (fsync(descriptor_) != 0) destination_.fail(errno);
    });
  }

 private:
  /// A parallel HDF5 file must be closed by all ranks together, which cannot be done after an error. So a failure
  /// on any rank aborts them all. Only the draft is lost.
  template <class Work>
  void abort_on_failure(const Work& work) {
    std::string failure;
    try {
      work();
    } catch (const h5::Failure& own) {
      failure = cannot_write(destination_, own);
    }
    failure = first_text(&ranks_, failure);
    if (failure.empty()) return;
    if (!leads(&ranks_)) ranks_.abort({});
    unlink(destination_.draft().c_str());
    ranks_.abort(failure + "\nWhat this run has published is whole, and can be resumed.");
  }

  const Destination& destination_;
  Ranks& ranks_;
  LeadersDraft alone_;
  bool has_fallen_back_ = false;
  Descriptor descriptor_;
  std::optional<h5::File> file_;
  h5::Dataset values_;
};

}  // namespace

std::string cannot_write(const Destination& destination, const h5::Failure& failure) {
  const std::string& cause = failure.disk_error();
  return fmt::format("cannot write {}: {}", destination.path(),
                     cause.empty() ? fmt::format("HDF5 failed on {}", failure.what()) : cause);
}

void write_entries(const Destination& destination, const Partition& partition, const std::vector<Entries>& all) {
  Ranks* const ranks = partition.ranks();
  LeadersDraft draft(destination, ranks);
  struct StoredShape {
    std::size_t length;
    std::array<std::size_t, 8> chunk;
  };
  std::vector<double> values;
  for (const Entries& entries : all) {
    StoredShape stored = {};
    draft.edit([&](const h5::File& file) {
      const h5::Dataset dataset = file.dataset(entries.dataset);
      const h5::Extent chunk = dataset.chunk();
      if (chunk.size() != entries.count.size()) throw h5::Failure(entries.dataset);
      stored.length = dataset.extent()[0];
      std::copy(chunk.begin(), chunk.end(), stored.chunk.begin());
    });
    stored = from_each(ranks, stored).front();
    const DistributedArray distributed(partition, entries.count,
                                       {stored.chunk.begin(), stored.chunk.begin() + entries.count.size()}, 1);
    for (std::size_t round = 0; round < distributed.rounds(); ++round) {
      distributed.gather(round, entries.own, values);
      DistributedArray::Block block = distributed.held(round);
      block.start[0] += stored.length - entries.from_end;
      block.start[1] += entries.second;
      draft.edit([&](const h5::File& file) {
        write_new(file.dataset(entries.dataset), block.start, block.count, values.data());
      });
    }
  }
  draft.close();
}

Contents contents_of(const Checkpoint& state, const SplitArrays& split, const Partition& partition) {
  Contents contents;
  for (const auto& [name, array] : state) {
    const bool is_split = partition.ranks() != nullptr && split.count(name) != 0;
    contents.push_back({name, total_size(contents),
                        is_split ? array.size() / partition.own_count() * partition.whole_count() : array.size()});
  }
  return contents;
}

SharedCheckpoint write_shared_checkpoint(const Destination& destination, const Partition& partition,
                                         const Checkpoint& state, const SplitArrays& split) {
  Ranks* const ranks = partition.ranks();
  const Contents contents = contents_of(state, split, partition);
  on_leader(ranks, [&] {
    edit_draft(destination, h5::File::Mode::update, 0, [&](const h5::File& file) {
      for (const auto& [name, offset, size] : contents) {
        if (split.count(name) == 0) file.dataset(checkpoint_values).write({offset}, {size}, state.at(name).data());
      }
    });
  });
  CheckpointSink sink(destination, *ranks, total_size(contents) > std::size_t{1} << 18);
  Checksum checksum;
  std::vector<double> values;
  for (const auto& [name, offset, size] : contents) {
    if (split.count(name) == 0 || size == 0) {
      checksum.add(state.at(name).data(), size);
      continue;
    }
    const DistributedArray distributed = distributed_rows(partition, size, sink.writers());
    for (std::size_t round = 0; round < distributed.rounds(); ++round) {
      distributed.gather(round, state.at(name).data(), values);
      sink.write(offset + distributed.held(round).offset, values);
      Checksum own;
      own.add(values.data(), values.size());
      for (const Checksum& part : from_each(ranks, own)) checksum.add(part);
    }
  }
  sink.close();
  return {checksum, sink.has_fallen_back()};
}

Counters read_shared_checkpoint(const std::string& path, const Partition& partition, const SplitArrays& split,
                                Checkpoint& state) {
  Ranks* const ranks = partition.ranks();
  const auto read = [&](const std::function<void(const h5::File&)>& action) {
    fail_together(ranks, [&] { read_file(path, action); });
  };
  Counters counters;
  Contents contents;
  read([&](const h5::File& file) {
    counters = read_counters(file);
    contents = read_contents(file);
    for (const auto& [name, offset, size] : contents) {
      const bool is_split = split.count(name) != 0;
      if (is_split && size % partition.whole_count() != 0) throw h5::Failure("the checkpoint's list of contents");
      state[name].resize(is_split ? size / partition.whole_count() * partition.own_count() : size);
      if (!is_split) file.dataset(checkpoint_values).read({offset}, {size}, state[name].data());
    }
  });
  std::vector<double> values;
  for (const StoredArray& array : contents) {
    if (split.count(array.name) == 0 || array.size == 0) continue;
    const DistributedArray distributed = distributed_rows(partition, array.size, ranks->size());
    for (std::size_t round = 0; round < distributed.rounds(); ++round) {
      const DistributedArray::Block block = distributed.held(round);
      values.resize(h5::product(block.count));
      read([&](const h5::File& file) {
        file.dataset(checkpoint_values).read({array.offset + block.offset}, {values.size()}, values.data());
      });
      distributed.scatter(round, values, state[array.name].data());
    }
  }
  return counters;
}

}  // namespace vlaskew::output
