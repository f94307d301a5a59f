// Moves regions of the device's arrays between ranks. One exchange is under way at a time, so all share its
// buffers.
#pragma once

#include <optional>
#include <vector>

#include "kernels/backend/device.hpp"
#include "ranks/region.hpp"
#include "vlaskew/ranks.hpp"

namespace vlaskew {

void copy(Device& device, const RegionCopy& regions);

class Exchange {
 public:
  struct Piece {
    int peer;  ///< which may be this rank itself
    Region region;
  };
  /// The pieces between two ranks match in order, and have the same counts.
  using Pieces = std::vector<Piece>;
  /// Arrays for what has been brought together. Nothing in them lasts from one operation to the next.
  enum Area { gathered, worked, slopes, areas };

  explicit Exchange(Device& device) : device_(device) {}

  // Setting up: first all say what they will need, and then it is allocated.
  void reserve(const Pieces& sent, const Pieces& received);
  void reserve(Area area, Index size) { area_sizes_[area] = larger(area_sizes_[area], size); }
  void allocate();

  [[nodiscard]] double* data(Area area) const { return areas_[area].data(); }

  /// Until `finish`, kernels may run that write neither array, and do not read what is to be received.
  void start(const double* from, const Pieces& sent, double* to, const Pieces& received);
  void finish();
  void run(const double* from, const Pieces& sent, double* to, const Pieces& received) {
    start(from, sent, to, received);
    finish();
  }

 private:
  /// The messages of one direction.
  struct Mail {
    Index packed_size = 0, staged_size = 0;
    Vector packed;                              ///< for pieces that do not lie in one run
    Kokkos::View<double*, PinnedSpace> staged;  ///< for all, where the ranks cannot reach the device
    std::vector<Ranks::Message> on_device, on_host;
  };

  [[nodiscard]] bool stages() const { return !device_.direct() && !device_.ranks()->reaches_gpu(); }
  [[nodiscard]] bool travels(const Piece& piece) const;
  void reserve(Mail& mail, const Pieces& pieces) const;
  /// Calls `pack(region, place in the buffer)` for each piece that needs it.
  template <class Packing>
  void address(Mail& mail, double* array, const Pieces& pieces, const Packing& pack);

  Device& device_;
  Mail outgoing_, incoming_;
  std::optional<Executor> copier_;  ///< for staged messages, whose copies then overlap the device's kernels
  std::vector<RegionCopy> unpacking_;
  Index area_sizes_[areas] = {};
  Vector areas_[areas];
};

}  // namespace vlaskew
