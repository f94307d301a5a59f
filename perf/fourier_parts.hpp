// What the Fourier baselines of one and two dimensions share.
#pragma once

#include <fftw3.h>

#include <cmath>
#include <complex>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "fourier_baseline.hpp"

namespace vlaskew::perf {

inline const double pi = std::acos(-1.0);

struct Buffer {
  double* data;
  explicit Buffer(int count)
      : data(static_cast<double*>(std::aligned_alloc(64, (count / 8 + 1) * std::size_t{64}))) {}
  ~Buffer() { std::free(data); }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
};

/// Each side is a length, and its strides in the input and the output, in complex numbers.
struct Transform {
  fftw_plan plan;
  Transform(const std::vector<fftw_iodim>& sides, const fftw_iodim& repeats, const Buffer& in, const Buffer& out,
            int sign)
      : plan(fftw_plan_guru_dft(static_cast<int>(sides.size()), sides.data(), 1, &repeats, as_complex(in.data),
                                as_complex(out.data), sign, FFTW_MEASURE | FFTW_DESTROY_INPUT)) {}
  ~Transform() { fftw_destroy_plan(plan); }
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;

  void operator()() const { fftw_execute(plan); }
  void operator()(double* in, double* out) const { fftw_execute_dft(plan, as_complex(in), as_complex(out)); }

 private:
  static fftw_complex* as_complex(double* data) { return reinterpret_cast<fftw_complex*>(data); }
};

using Four = double __attribute__((vector_size(32), aligned(8)));
using Eight = double __attribute__((vector_size(64), aligned(8)));
inline Four swapped(Four a) { return __builtin_shufflevector(a, a, 1, 0, 3, 2); }
inline Eight swapped(Eight a) { return __builtin_shufflevector(a, a, 1, 0, 3, 2, 5, 4, 7, 6); }

/// Z(k) <- same Z(k) + mirrored conj Z(-k).
struct Mixing {
  std::complex<double> same, mirrored;
};

/// For a real row whose even and odd points were transformed as one complex row of half the length. `low` and
/// `high` are half the factors of its waves k and k - half, and `twiddle` is exp(i pi k / half).
inline Mixing mixing_for(std::complex<double> low, std::complex<double> high, std::complex<double> twiddle) {
  const std::complex<double> gap = low - high;
  return {low + high - gap * twiddle.imag(), {-gap.imag() * twiddle.real(), gap.real() * twiddle.real()}};
}

/// The first half of the stages of `split4`.
inline const std::vector<double> fourth_order_streaming{0.245298957184271, 0.604872665711080, -0.350171622895351};
inline const std::vector<double> fourth_order_force{0.0829844064174052, 0.396309801498368, -0.0390563049223486,
                                                    0.1195241940131508};

/// What the filter leaves of each velocity wavenumber, up to the highest; empty without one.
inline std::vector<double> kept_by_filter(const BaselineSettings& settings) {
  std::vector<double> kept;
  for (int k = 0; settings.filter.rate > 0 && 2 * k <= settings.velocities; ++k) {
    const double share = std::pow(2.0 * k / settings.velocities, settings.filter.power);
    kept.push_back(std::exp(-settings.step * settings.filter.rate * share));
  }
  return kept;
}

}  // namespace vlaskew::perf
