#include "ranks/region.hpp"

#include <algorithm>

namespace vlaskew {
namespace {

using Size = Region::Size;

void copy_loops(const RegionCopy::Loop* loop, const RegionCopy::Loop* last, Size count, double* to,
                const double* from) {
  if (loop != last) {
    for (Size i = 0; i < count; ++i)
      copy_loops(loop + 1, last, loop[1].count, to + i * loop->to, from + i * loop->from);
  } else if (loop->to == 1 && loop->from == 1) {
    std::copy_n(from, count, to);
  } else {
    for (Size i = 0; i < count; ++i) to[i * loop->to] = from[i * loop->from];
  }
}

}  // namespace

Region Region::dense(const std::vector<Size>& counts) {
  Region region{std::vector<Side>(counts.size())};
  Size stride = 1;
  for (std::size_t side = counts.size(); side-- > 0; stride *= counts[side])
    region.sides[side] = {counts[side], stride};
  return region;
}

Region Region::cut(std::size_t side, Size first, Size count) const {
  Region part = *this;
  part.offset += first * sides[side].stride;
  part.sides[side].count = count;
  return part;
}

std::vector<Size> Region::counts() const {
  std::vector<Size> all(sides.size());
  for (std::size_t side = 0; side < sides.size(); ++side) all[side] = sides[side].count;
  return all;
}

Size Region::size() const {
  Size product = 1;
  for (const Side& side : sides) product *= side.count;
  return product;
}

bool Region::is_contiguous() const {
  Size stride = 1;
  for (auto side = sides.rbegin(); side != sides.rend(); stride *= side++->count) {
    if (side->count > 1 && side->stride != stride) return false;
  }
  return true;
}

RegionCopy::RegionCopy(double* to_array, const Region& to_region, const double* from_array,
                       const Region& from_region)
    : to(to_array + to_region.offset), from(from_array + from_region.offset) {
  for (std::size_t side = 0; side < to_region.sides.size(); ++side) {
    const Loop next{to_region.sides[side].count, to_region.sides[side].stride, from_region.sides[side].stride};
    if (next.count == 1) continue;
    const Loop& outer = loops[std::max(depth - 1, 0)];
    if (depth > 0 && outer.to == next.count * next.to && outer.from == next.count * next.from) {
      loops[depth - 1] = {outer.count * next.count, next.to, next.from};
    } else {
      loops[depth++] = next;
    }
  }
  if (depth == 0) loops[depth++] = {1, 1, 1};
}

void RegionCopy::run(Size begin, Size end) const {
  copy_loops(loops, loops + depth - 1, end - begin, to + begin * loops[0].to, from + begin * loops[0].from);
}

}  // namespace vlaskew
