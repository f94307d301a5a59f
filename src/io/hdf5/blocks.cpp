#include "io/hdf5/blocks.hpp"

#include <algorithm>
#include <cmath>

namespace vlaskew::h5 {
namespace {

constexpr std::size_t block_values = std::size_t{1} << 17;

}  // namespace

Extent block_of_chunks(const Extent& extent, Extent chunk, std::size_t most) {
  for (std::size_t axis = chunk.size(); axis-- > 0;) {
    chunk[axis] = std::min(extent[axis], chunk[axis] * std::max<std::size_t>(most / product(chunk), 1));
    if (chunk[axis] < extent[axis]) break;
  }
  return chunk;
}

void read_in_blocks(const Dataset& dataset, std::size_t first, const BlockVisitor& visit) {
  const Extent extent = dataset.extent();
  if (product(extent) == 0) return;
  // Whole chunks, since each is read whole to test its checksum.
  const Extent block = block_of_chunks(extent, dataset.chunk(), block_values);
  Extent start(extent.size(), 0), count(extent.size());
  std::vector<double> values;
  for (start[0] = first; start[0] < extent[0];) {
    for (std::size_t axis = 0; axis < extent.size(); ++axis) {
      count[axis] = std::min(block[axis], extent[axis] - start[axis]);
    }
    values.resize(product(count));
    dataset.read(start, count, values.data());
    visit(start, count, values);
    std::size_t axis = extent.size() - 1;
    while ((start[axis] += block[axis]) >= extent[axis] && axis > 0) start[axis--] = 0;
  }
}

void write_new(const Dataset& dataset, const Extent& start, const Extent& count, const double* values) {
  const auto is_zero = [](double value) { return value == 0 && !std::signbit(value); };
  if (!std::all_of(values, values + product(count), is_zero)) dataset.write(start, count, values);
}

void copy_new_entries(const Dataset& source, const Dataset& target) {
  const std::size_t first = target.extent()[0];
  target.set_length(source.extent()[0]);
  read_in_blocks(source, first, [&](const Extent& start, const Extent& count, const auto& values) {
    write_new(target, start, count, values.data());
  });
}

}  // namespace vlaskew::h5
