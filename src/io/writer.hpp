// Collects rows and snapshots, and writes them to a destination's draft in batches.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "io/destination.hpp"
#include "io/format.hpp"
#include "io/wave_record.hpp"
#include "ranks/partition.hpp"

namespace vlaskew::output {

/// The draft is open only during a batch, so that it is a whole HDF5 file whenever it is copied or renamed.
/// After a `RunError` the draft is of no use, and `broken` says so.
/// On several ranks, all make each call, with their own points; only the first knows the state of the draft.
class Writer {
 public:
  /// Starts a new draft. Only the first rank calls `fixed_density`.
  Writer(Destination& destination, const Model& model, const Provenance& provenance,
         const FixedDensity& fixed_density, Ranks* ranks = nullptr);
  /// Starts from the existing file, without the entries that came after its checkpoint.
  Writer(Destination& destination, const Model& model, const Provenance& provenance, const Counters& counters,
         Ranks* ranks);

  /// Adds an entry to each variable along that axis.
  void add(const std::string& time_axis, const Diagnostics& row);
  void add_snapshot(Snapshot snapshot);
  /// Writes what has been collected, and frees it.
  void flush();
  /// `split` names the arrays of which each rank has only its own points.
  void add_checkpoint(const Counters& counters, const Checkpoint& state, const std::set<std::string>& split);
  /// Records the wave that `fit` finds in the draft, whose path it is given. Only the first rank calls it.
  void add_wave(const std::function<std::optional<FittedWave>(const std::string&)>& fit);
  /// Replaces the output file by the draft. While the status is `running`, a new draft follows.
  void publish(const StatusAttributes& attributes);

  /// Whether the first rank has had to write a checkpoint that all should have shared.
  [[nodiscard]] bool writes_alone() const { return writes_alone_; }
  [[nodiscard]] bool broken() const { return broken_; }
  [[nodiscard]] bool has_published() const { return has_published_; }

 private:
  void edit(h5::File::Mode mode, std::size_t bytes, const std::function<void(const h5::File&)>& action);
  void prepare_rows();
  [[nodiscard]] std::size_t waiting_entries(std::size_t index) const;
  void flush_parts();
  void publish_draft(const StatusAttributes& attributes);
  void start_next_draft(bool is_reused);
  [[nodiscard]] Ranks* ranks() const { return partition_.ranks(); }
  [[nodiscard]] bool is_split(const Variable& variable) const { return variable.is_map && ranks() != nullptr; }

  Destination& destination_;
  FileLayout layout_;
  Partition partition_;
  std::vector<Variable> variables_;
  std::size_t overhead_bytes_;
  std::vector<std::vector<double>> rows_;  ///< by variable
  std::vector<Snapshot> snapshots_;
  std::size_t waiting_bytes_ = 0;  ///< of all ranks together
  std::size_t checkpoint_bytes_ = 0;
  bool lacks_checkpoint_ = false;  ///< the draft's checkpoint is older than the published file's
  bool writes_alone_ = false;
  bool broken_ = false;
  bool has_published_ = false;
};

/// Opens the draft, calls `action` and closes it, once there is room for `bytes` more. Throws a `RunError`.
void edit_draft(const Destination& destination, h5::File::Mode mode, std::size_t bytes,
                const std::function<void(const h5::File&)>& action);

}  // namespace vlaskew::output
