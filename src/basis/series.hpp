// Linear maps along one axis of an array, such as that between a Hermite series and its values.
#pragma once

#include <cmath>
#include <vector>

#include "basis/hermite.hpp"

namespace vlaskew {

/// The array is [outer][from][inner], and becomes [outer][to][inner].
struct AxisMap {
  std::size_t from;
  std::size_t to;
  std::size_t inner;
};

/// weight psi_n(xi), without the values whose products would be subnormal, and so slow.
inline void hermite_row(double xi, int modes, double weight, double* row) {
  hermite_functions(xi, modes, weight, row);
  for (int n = 0; n < modes; ++n) row[n] = std::abs(row[n]) > 1e-200 * std::abs(weight) ? row[n] : 0.0;
}

/// result[i] = sum over k of row(i)[k] values[k]. Each row is asked for once, so that none need be stored.
template <class Row>
std::vector<double> gather_axis(const std::vector<double>& values, const AxisMap& map, const Row& row) {
  const std::size_t outer = values.size() / (map.from * map.inner);
  std::vector<double> result(outer * map.to * map.inner);
  for (std::size_t i = 0; i < map.to; ++i) {
    const double* factors = row(i);
    for (std::size_t o = 0; o < outer; ++o) {
      double* sum = result.data() + (o * map.to + i) * map.inner;
      for (std::size_t k = 0; k < map.from; ++k) {
        const double factor = factors[k];
        if (factor == 0) continue;
        const double* term = values.data() + (o * map.from + k) * map.inner;
        for (std::size_t j = 0; j < map.inner; ++j) sum[j] += factor * term[j];
      }
    }
  }
  return result;
}

/// The transposed map: result[i] = sum over k of row(k)[i] values[k].
template <class Row>
std::vector<double> scatter_axis(const std::vector<double>& values, const AxisMap& map, const Row& row) {
  const std::size_t outer = values.size() / (map.from * map.inner);
  std::vector<double> result(outer * map.to * map.inner);
  for (std::size_t k = 0; k < map.from; ++k) {
    const double* factors = row(k);
    for (std::size_t o = 0; o < outer; ++o) {
      const double* term = values.data() + (o * map.from + k) * map.inner;
      double* sum = result.data() + o * map.to * map.inner;
      if (map.inner == 1) {
        const double value = *term;
        for (std::size_t i = 0; i < map.to; ++i) sum[i] += factors[i] * value;
        continue;
      }
      for (std::size_t i = 0; i < map.to; ++i, sum += map.inner) {
        const double factor = factors[i];
        for (std::size_t j = 0; j < map.inner; ++j) sum[j] += factor * term[j];
      }
    }
  }
  return result;
}

}  // namespace vlaskew
