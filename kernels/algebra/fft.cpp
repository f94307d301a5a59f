#include "kernels/algebra/team_fft.hpp"

#include <complex>
#include <vector>

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/algebra/tile_fft.hpp"
#endif

namespace vlaskew {
namespace {

using Precise = std::complex<long double>;
constexpr long double half_turn = 3.141592653589793238462643383279502884L;

/// The radices of the passes; empty if the length has a prime factor above `largest`.
std::vector<int> factors(int length, int largest) {
  std::vector<int> radices;
  int twos = 0;
  for (; length % 2 == 0; length /= 2) ++twos;
  while (twos > 0) {
    const int taken = twos == 4 ? 2 : smaller(twos, 3);  // 4 x 4 is faster than 8 x 2
    radices.push_back(1 << taken);
    twos -= taken;
  }
  for (int prime = 3; prime <= largest; prime += 2) {
    for (; length % prime == 0; length /= prime) radices.push_back(prime);
  }
  return length == 1 ? radices : std::vector<int>{};
}

// A pass costs its radix, which from here on is more than the two longer transforms of Bluestein's method.
constexpr int largest_radix = 31;

/// The transform of `count` values, `stride` apart, in extended precision. `roots` are those of the whole length.
void precise_transform(const Precise* in, Precise* out, Index count, Index stride,
                       const std::vector<Precise>& roots) {
  if (count == 1) {
    *out = *in;
    return;
  }
  int radix = 2;
  while (count % radix != 0) ++radix;
  const Index part = count / radix;
  for (int r = 0; r < radix; ++r) precise_transform(in + r * stride, out + r * part, part, stride * radix, roots);
  for (Index k = 0; k < part; ++k) {
    Precise sums[5] = {};
    for (int i = 0; i < radix; ++i) {
      for (int r = 0; r < radix; ++r) sums[i] += roots[(k + i * part) * r % count * stride] * out[r * part + k];
    }
    for (int i = 0; i < radix; ++i) out[i * part + k] = sums[i];
  }
}

int fft_length(int points) {
  if (!factors(points, largest_radix).empty()) return points;
  int length = 2 * points - 1;
  while (factors(length, 5).empty()) ++length;
  return length;
}

Index scratch_for([[maybe_unused]] const Device& device, const Fft& fft) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::scratch_for_fft(fft);
#endif
  return TeamFft(fft, 1, 1).scratch_size();
}

template <class Values>
List<const Complex<double>> rounded(Device& device, const char* label, Index count, const Values& find) {
  const auto fill = [&](Complex<double>* result) {
    for (const Precise& value : find()) {
      *result++ = {static_cast<double>(value.real()), static_cast<double>(value.imag())};
    }
  };
  return device.tabulate<List<const Complex<double>>>(label, fill, count);
}

}  // namespace

Fft make_fft(Device& device, int points) {
  Fft fft{};
  fft.points = points;
  fft.length = fft_length(points);
  for (const int radix : factors(fft.length, largest_radix)) fft.radices[fft.passes++] = radix;
  device.reserve_scratch(scratch_for(device, fft));

  std::vector<Precise> roots;
  fft.roots = rounded(device, "vlaskew::Fft::roots", fft.length, [&] {
    for (int k = 0; k < fft.length; ++k) roots.push_back(std::polar(1.0L, -2 * half_turn * k / fft.length));
    return roots;
  });
  if (fft.length == points) return fft;

  std::vector<Precise> chirp;
  fft.chirp = rounded(device, "vlaskew::Fft::chirp", points, [&] {
    for (Index k = 0; k < points; ++k) {
      chirp.push_back(
          std::polar(1.0L, -half_turn * static_cast<long double>(k * k % (2 * Index{points})) / points));
    }
    return chirp;
  });
  fft.chirp_spectrum = rounded(device, "vlaskew::Fft::chirp_spectrum", fft.length, [&] {
    std::vector<Precise> response(fft.length);
    for (Index k = 0; k < points; ++k) {
      response[k] = response[(fft.length - k) % fft.length] =
          std::conj(chirp[k]) / static_cast<long double>(fft.length);
    }
    std::vector<Precise> spectrum(fft.length);
    precise_transform(response.data(), spectrum.data(), fft.length, 1, roots);
    return spectrum;
  });
  return fft;
}

}  // namespace vlaskew
