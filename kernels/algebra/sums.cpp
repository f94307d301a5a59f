#include "kernels/algebra/sums.hpp"

#include <numeric>

#include "ranks/collective.hpp"

namespace vlaskew {

void join_sums(Device& device, const Sums& sums, int count) {
  std::vector<double> partial = device.download(sums.partial);
  const auto segments = static_cast<Index>(sums.partial.extent(1));
  std::vector<double> totals(count);
  for (int k = 0; k < count; ++k) {
    const auto first = partial.begin() + k * segments;
    totals[k] = k < sums.first_maximum ? std::accumulate(first, first + segments, 0.0)
                                       : *std::max_element(first, first + segments);
  }
  reduce(device.ranks(), totals.data(), count, sums.first_maximum);
  for (int k = 0; k < count; ++k) {
    std::fill_n(&partial[k * segments], segments, k < sums.first_maximum ? 0.0 : totals[k]);
    partial[k * segments] = totals[k];
  }
  device.send(sums.partial, partial.data());
}

}  // namespace vlaskew
