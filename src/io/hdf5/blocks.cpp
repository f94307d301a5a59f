// Passing over datasets that need not fit in memory.
#include <algorithm>
#include <cmath>

#include "io/format.hpp"
#include "io/spread.hpp"

namespace vlaskew::output {
namespace {

constexpr std::size_t block_values = std::size_t{1} << 17;

}  // namespace

void read_in_blocks(const h5::Dataset& dataset, std::size_t first, const BlockVisitor& visit) {
  const h5::Extent extent = dataset.extent();
  if (h5::product(extent) == 0) return;
  // Whole chunks, since each is read whole to test its checksum.
  const h5::Extent block = block_of_chunks(extent, dataset.chunk(), block_values);
  h5::Extent start(extent.size(), 0), count(extent.size());
  std::vector<double> values;
  for (start[0] = first; start[0] < extent[0];) {
    for (std::size_t axis = 0; axis < extent.size(); ++axis) {
      count[axis] = std::min(block[axis], extent[axis] - start[axis]);
    }
    values.resize(h5::product(count));
    dataset.read(start, count, values.data());
    visit(start, count, values);
    std::size_t axis = extent.size() - 1;
    while ((start[axis] += block[axis]) >= extent[axis] && axis > 0) start[axis--] = 0;
  }
}

void write_new(const h5::Dataset& dataset, const h5::Extent& start, const h5::Extent& count, const double* values) {
  const auto is_zero = [](double value) { return value == 0 && !std::signbit(value); };
  if (!std::all_of(values, values + h5::product(count), is_zero)) dataset.write(start, count, values);
}

void copy_new_entries(const h5::Dataset& source, const h5::Dataset& target) {
  const std::size_t first = target.extent()[0];
  target.set_length(source.extent()[0]);
  read_in_blocks(source, first, [&](const h5::Extent& start, const h5::Extent& count, const auto& values) {
    write_new(target, start, count, values.data());
  });
}

}  // namespace vlaskew::output
