#include "expression/smooth_noise.hpp"

#include <cmath>
#include <cstdint>
#include <cstring>

#include "support/constants.hpp"

namespace vlaskew::input {
namespace {

/// The output function of SplitMix64 (Steele, Lea and Flood, 2014).
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/// Of mean 0 and variance 1. It is a sum of four uniform numbers, and so nearly Gaussian.
double nearly_normal(std::uint64_t bits) {
  double sum = 0;
  for (int part = 0; part < 4; ++part, bits >>= 16) sum += (static_cast<double>(bits & 0xffff) + 0.5) / 65536 - 0.5;
  return std::sqrt(3.0) * sum;
}

}  // namespace

// Independent numbers at every half unit are smoothed by a Gaussian, which is below round-off past `reach` of them.
double smooth_noise(double s, double seed) {
  constexpr int reach = 10;
  constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
  if (!(std::abs(s) < 1e14) || !std::isfinite(seed)) return std::nan("");
  seed += 0.0;  // minus zero is the same seed
  std::uint64_t stream = 0;
  std::memcpy(&stream, &seed, sizeof stream);
  stream = scrambled(stream + golden);
  const std::int64_t nearest = std::llround(2 * s);
  double sum = 0;
  for (std::int64_t k = nearest - reach; k <= nearest + reach; ++k) {
    const double distance = s - 0.5 * static_cast<double>(k);
    sum += nearly_normal(scrambled(stream + golden * static_cast<std::uint64_t>(k))) *
           std::exp(-pi / 2 * distance * distance);
  }
  return std::sqrt(0.5) * sum;
}

}  // namespace vlaskew::input
