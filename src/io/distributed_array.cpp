#include "io/distributed_array.hpp"

#include <algorithm>

#include "io/hdf5/blocks.hpp"

namespace vlaskew::output {
namespace {

constexpr std::size_t values_in_a_block = std::size_t{1} << 18;

/// The intersection of two blocks, as a region of a dense array that holds only the first.
Region common_part(const DistributedArray::Block& holder, const DistributedArray::Block& other) {
  Region region = Region::dense({holder.count.begin(), holder.count.end()});
  for (std::size_t axis = 0; axis < holder.count.size(); ++axis) {
    const std::size_t first = std::max(holder.start[axis], other.start[axis]);
    const std::size_t end =
        std::min(holder.start[axis] + holder.count[axis], other.start[axis] + other.count[axis]);
    region = region.cut(axis, static_cast<Region::Size>(first - holder.start[axis]),
                        static_cast<Region::Size>(std::max(first, end) - first));
  }
  return region;
}

}  // namespace

DistributedArray::DistributedArray(const Partition& partition, h5::Extent extent, const h5::Extent& chunk,
                                   int holders)
    : partition_(partition),
      extent_(std::move(extent)),
      block_(
          h5::block_of_chunks(extent_, chunk.empty() ? h5::Extent(extent_.size(), 1) : chunk, values_in_a_block)),
      blocks_(extent_.size()),
      holders_(holders) {
  for (std::size_t axis = 0; axis < extent_.size(); ++axis) blocks_[axis] = (extent_[axis] - 1) / block_[axis] + 1;
}

DistributedArray::Block DistributedArray::held(std::size_t round, int rank) const {
  Block block{h5::Extent(extent_.size()), h5::Extent(extent_.size()), 0};
  std::size_t index = round * holders_ + rank;
  if (rank >= holders_ || index >= blocks()) return block;
  for (std::size_t axis = extent_.size(); axis-- > 0; index /= blocks_[axis]) {
    block.start[axis] = index % blocks_[axis] * block_[axis];
    block.count[axis] = std::min(block_[axis], extent_[axis] - block.start[axis]);
    block.offset += block.start[axis] * h5::product(extent_, axis + 1);
  }
  return block;
}

DistributedArray::Block DistributedArray::box_of(int rank) const {
  Block box{h5::Extent(extent_.size()), extent_, 0};
  const Partition::Spans spans = partition_.box_of(rank);
  for (std::size_t a = 0; a < partition_.dimensions(); ++a) {
    box.start[extent_.size() - 1 - a] = spans[a].first;
    box.count[extent_.size() - 1 - a] = spans[a].count;
  }
  return box;
}

void DistributedArray::move(std::size_t round, double* own, double* block, bool gathers) const {
  Ranks& ranks = *partition_.ranks();
  const Block own_box = box_of(ranks.rank()), own_block = held(round);
  std::vector<Overlap> of_own, of_block;
  for (int peer = 0; peer < ranks.size(); ++peer) {
    const Region given = common_part(own_box, held(round, peer)), taken = common_part(own_block, box_of(peer));
    if (peer != ranks.rank()) {
      if (given.size() > 0) of_own.push_back({peer, given, std::vector<double>(given.size())});
      if (taken.size() > 0) of_block.push_back({peer, taken, std::vector<double>(taken.size())});
    } else if (given.size() > 0) {
      (gathers ? RegionCopy(block, taken, own, given) : RegionCopy(own, given, block, taken)).run();
    }
  }
  std::vector<Ranks::Message> sent, received;
  for (auto& [peer, region, packed] : gathers ? of_own : of_block) {
    RegionCopy(packed.data(), Region::dense(region.counts()), gathers ? own : block, region).run();
    sent.push_back({peer, packed.data(), packed.size()});
  }
  for (auto& [peer, region, packed] : gathers ? of_block : of_own) {
    received.push_back({peer, packed.data(), packed.size()});
  }
  ranks.post(sent, received);
  ranks.wait();
  for (const auto& [peer, region, packed] : gathers ? of_block : of_own) {
    RegionCopy(gathers ? block : own, region, packed.data(), Region::dense(region.counts())).run();
  }
}

void DistributedArray::gather(std::size_t round, const double* own, std::vector<double>& block) const {
  block.resize(h5::product(held(round).count));
  move(round, const_cast<double*>(own), block.data(), true);
}

void DistributedArray::scatter(std::size_t round, std::vector<double>& block, double* own) const {
  move(round, own, block.data(), false);
}

}  // namespace vlaskew::output
