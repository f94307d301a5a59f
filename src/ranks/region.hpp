// Boxes within arrays of many dimensions, and copies between them.
#pragma once

#include <cstddef>
#include <vector>

namespace vlaskew {

/// A strided box of values within a flat array.
struct Region {
  using Size = std::ptrdiff_t;
  struct Side {
    Size count, stride;
  };
  std::vector<Side> sides;  ///< the last runs fastest
  Size offset = 0;

  /// All of an array with these extents.
  static Region dense(const std::vector<Size>& counts);

  [[nodiscard]] Region cut(std::size_t side, Size first, Size count) const;
  [[nodiscard]] std::vector<Size> counts() const;
  [[nodiscard]] Size size() const;
  /// Whether its values follow each other in memory, in their order.
  [[nodiscard]] bool is_contiguous() const;
};

/// A copy from one region to another of the same counts, in as few loops as their strides allow.
struct RegionCopy {
  using Size = Region::Size;
  static constexpr int most_loops = 8;
  struct Loop {
    Size count, to, from;
  };

  RegionCopy(double* to_array, const Region& to_region, const double* from_array, const Region& from_region);

  /// Copies on the host: the iterations of the outermost loop from `begin` to `end`, or all of them.
  void run(Size begin, Size end) const;
  void run() const { run(0, loops[0].count); }

  double* to;
  const double* from;
  int depth = 0;
  Loop loops[most_loops] = {};
};

}  // namespace vlaskew
