// Arrays of which each rank has its own points, on their way to and from a file. They pass through blocks of a few
// megabytes, each whole on one rank, so that the file is written and read in long runs and in whole chunks.
#pragma once

#include <string>
#include <vector>

#include "io/hdf5/hdf5.hpp"
#include "ranks/partition.hpp"

namespace vlaskew::output {

class Spread {
 public:
  struct Block {
    h5::Extent start, count;  ///< within the array
    std::size_t offset;       ///< of its first value, were the array flat
  };

  /// The last axes of `extent` are those of space. Without a `chunk`, each block is one run of the flat array.
  /// In each round, each of the first `holders` ranks has a block.
  Spread(const Partition& partition, h5::Extent extent, const h5::Extent& chunk, int holders);

  [[nodiscard]] std::size_t blocks() const { return h5::product(blocks_); }
  [[nodiscard]] std::size_t rounds() const { return (blocks() + holders_ - 1) / holders_; }
  /// That of this rank, which has no values if there is none for it.
  [[nodiscard]] Block held(std::size_t round) const { return held(round, partition_.ranks()->rank()); }

  // All ranks call these.
  void collect(std::size_t round, const double* own, std::vector<double>& block) const;
  void hand_out(std::size_t round, std::vector<double>& block, double* own) const;

 private:
  /// What one rank has of a block.
  struct Overlap {
    int peer;
    Region region;
    std::vector<double> packed;
  };

  [[nodiscard]] Block held(std::size_t round, int rank) const;
  [[nodiscard]] Block box_of(int rank) const;
  void move(std::size_t round, double* own, double* block, bool collects) const;

  const Partition& partition_;
  h5::Extent extent_, block_, blocks_;
  int holders_;
};

/// Whole chunks, of about `most` values in all.
h5::Extent block_of_chunks(const h5::Extent& extent, h5::Extent chunk, std::size_t most);

}  // namespace vlaskew::output
