// The kernels of the transforms of spectrum.hpp. A team transforms several sequences in its scratch.
#include "kernels/algebra/spectrum.hpp"

#include "kernels/algebra/team_fft.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/algebra/hooks.hpp"
#endif

namespace vlaskew {
namespace {

/// A sequence is two neighbouring rows, as its real and imaginary parts. Teams run over the lines by the sequences.
struct RowsAlongX {
  static constexpr const char* label = "vlaskew::Spectrum::along_x";
  static constexpr bool scratch_may_be_global = true;
  TeamFft transform;
  AlongX operands;
  bool backward;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index line,
                                              Index block) const {
    const Rows& rows = operands.rows;
    const Spectrum& spectrum = operands.spectrum;
    const int points = operands.fft.points;
    const auto count = static_cast<Index>(rows.extent(1));
    const auto each = [&](int length, const auto& body) {
      transform.each_from(
          team, length, true, [&](int s) { return 2 * (block * transform.sequences + s); }, body);
    };
    const auto wave = [&](Index row, int k) {
      if (row >= count) return Complex<double>{};
      return spectrum.at<double>(line * spectrum.sheets + k / cache_line, operands.first_row + row, k % cache_line);
    };
    const auto set_wave = [&](Index row, int k, Complex<double> value) {
      if (row < count)
        spectrum.set(line * spectrum.sheets + k / cache_line, operands.first_row + row, k % cache_line,
                     scaled(operands.scale, value));
    };

    Sequences values = transform.first_buffer(team);
    if (backward) {
      each(points / 2 + 1, [&](int s, Index row, int k) {
        const Complex<double> a = wave(row, k), b = times_minus_i(wave(row + 1, k));
        values.put(s, k, conjugate(a - b));
        if (k > 0 && 2 * k < points) values.put(s, points - k, a + b);
      });
    } else {
      each(points, [&](int s, Index row, int j) {
        values.put(s, j, {row < count ? rows(line, row, j) : 0.0, row + 1 < count ? rows(line, row + 1, j) : 0.0});
      });
    }
    values = transform.transform(team, backward, values);
    if (backward) {
      each(points, [&](int s, Index row, int j) {
        const Complex<double> value = conjugate(values.get(s, j));
        if (row < count) rows(line, row, j) = value.re;
        if (row + 1 < count) rows(line, row + 1, j) = value.im;
      });
    } else {
      // The last sheet is padded with copies of its last wave. A stale value there could grow from step to step.
      each(static_cast<int>(round_up(points / 2 + 1, cache_line)), [&](int s, Index row, int place) {
        const int k = smaller(place, points / 2);
        const Complex<double> plus = values.get(s, k), minus = conjugate(values.get(s, k == 0 ? 0 : points - k));
        set_wave(row, place, plus + minus);
        set_wave(row + 1, place, times_minus_i(plus - minus));
      });
    }
  }
};

/// A sequence is one lane of one row. Teams run over what lies outside the axis, inside it, and the sequences.
struct WavesAcrossLines {
  static constexpr const char* label = AcrossLines::label;
  static constexpr bool scratch_may_be_global = true;
  TeamFft transform;
  AcrossLines operands;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index outer, Index inner, Index block) const {
    const Spectrum& spectrum = operands.spectrum;
    const int points = operands.fft.points;
    const Index first = outer * operands.stride * points + inner;
    const auto count = static_cast<Index>(spectrum.values.extent(1)) * cache_line;
    const auto directed = [&](Complex<double> value) { return operands.backward ? conjugate(value) : value; };
    Sequences values = transform.first_buffer(team);
    transform.each(team, points, [&](int s, int k) {
      const Index own = block * transform.sequences + s;
      values.put(s, k,
                 own < count ? directed(spectrum.at<double>(first + k * operands.stride, own / cache_line,
                                                            own % cache_line))
                             : Complex<double>{});
    });
    values = transform.transform(team, operands.backward, values);
    transform.each(team, points, [&](int s, int k) {
      const Index own = block * transform.sequences + s;
      if (own < count)
        spectrum.set(first + k * operands.stride, own / cache_line, own % cache_line, directed(values.get(s, k)));
    });
  }
};

}  // namespace

void transform_along_x(Device& device, const AlongX& operands, bool backward) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::transform_along_x(device.threads(), operands, backward);
#endif
  const auto lines = static_cast<Index>(operands.rows.extent(0)),
             rows = static_cast<Index>(operands.rows.extent(1));
  const Index pairs = divide_up(rows, 2);
  const TeamFft transform(operands.fft, lines * pairs, pairs);
  device.launch_teams({1, lines, divide_up(pairs, transform.sequences)}, transform.needs(),
                      RowsAlongX{transform, operands, backward});
}

void transform_across_lines(Device& device, const AcrossLines& operands) {
  const Rows& values = operands.spectrum.values;
  const Box box{static_cast<Index>(values.extent(0)) / (operands.stride * operands.fft.points), operands.stride,
                static_cast<Index>(values.extent(1))};
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::transform_across_lines(device.threads(), box, operands);
#endif
  const TeamFft transform(operands.fft, box.size() * cache_line, box.inner * cache_line);
  device.launch_teams({box.outer, box.middle, divide_up(box.inner * cache_line, transform.sequences)},
                      transform.needs(), WavesAcrossLines{transform, operands});
}

}  // namespace vlaskew
