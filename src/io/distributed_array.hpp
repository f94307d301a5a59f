// Arrays of which each rank has its own points, on their way to and from a file. They pass through blocks of a few
// megabytes, each whole on one rank, so that the file is written and read in long pieces and in whole chunks.
#pragma once

#include <string>
#include <vector>

#include "io/hdf5/hdf5.hpp"
#include "ranks/partition.hpp"

namespace vlaskew::output {

class DistributedArray {
 public:
  struct Block {
    h5::Extent start, count;  ///< within the array
    std::size_t offset;       ///< of its first value, were the array flat
  };

  /// The last axes of `extent` are those of space. Without a `chunk`, each block is contiguous in the flat array.
  /// The blocks are moved in rounds, in each of which each of the first `holders` ranks holds one.
  DistributedArray(const Partition& partition, h5::Extent extent, const h5::Extent& chunk, int holders);

  [[nodiscard]] std::size_t blocks() const { return h5::product(blocks_); }
  [[nodiscard]] std::size_t rounds() const { return (blocks() + holders_ - 1) / holders_; }
  /// The block that this rank holds in a round. Its counts are zero if it holds none.
  [[nodiscard]] Block held(std::size_t round) const { return held(round, partition_.ranks()->rank()); }

  // All ranks call these. The first gathers the ranks' own points into the blocks, and the second scatters them.
  void gather(std::size_t round, const double* own, std::vector<double>& block) const;
  void scatter(std::size_t round, std::vector<double>& block, double* own) const;

 private:
  /// What one rank has of a block.
  struct Overlap {
    int peer;
    Region region;
    std::vector<double> packed;
  };

  [[nodiscard]] Block held(std::size_t round, int rank) const;
  [[nodiscard]] Block box_of(int rank) const;
  void move(std::size_t round, double* own, double* block, bool gathers) const;

  const Partition& partition_;
  h5::Extent extent_, block_, blocks_;
  int holders_;
};

}  // namespace vlaskew::output
