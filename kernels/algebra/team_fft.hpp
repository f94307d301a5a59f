// The FFT of fft.hpp for a team of threads, which holds several sequences in its scratch.
//
// A number is 16 bytes, so eight threads at a time read shared memory, and must meet eight different banks. Threads
// therefore run along the sequences, which lie an odd distance apart. Fewer than eight sequences share the banks
// out evenly, and are padded within so that the first pass does not scatter onto one.
#pragma once

#include "kernels/algebra/fft.hpp"
#include "kernels/backend/loads.hpp"

namespace vlaskew {

KOKKOS_FORCEINLINE_FUNCTION Complex<double> load_complex(const void* from) {
  const Double2 pair = load_pair(static_cast<const double*>(from));
  return {pair.x, pair.y};
}

/// One of the two buffers that the passes alternate between.
struct Sequences {
  double* data;
  int pitch, padding_shift;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<double> get(int sequence, int k) const {
    return load_complex(place(sequence, k));
  }
  KOKKOS_FORCEINLINE_FUNCTION void put(int sequence, int k, Complex<double> value) const {
    store_pair(place(sequence, k), {value.re, value.im});
  }

 private:
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double* place(int sequence, int k) const {
    return data + 2 * (sequence * pitch + k + (k >> padding_shift));
  }
};

struct TeamFft {
  static constexpr int banks = 8;
  Fft fft;
  int sequences;  ///< a power of two
  int pitch, padding_shift;

  /// Lays out the work for `count` sequences in all, of which at most `most` can share a team.
  TeamFft(const Fft& plan, Index count, Index most) : fft(plan), sequences(128) {
    // With little work the teams are small, so that they reach many multiprocessors.
    const Index numbers = std::clamp<Index>(count * fft.length / 256, 256, 1024);
    while (sequences > 1 && (Index{sequences} * fft.length > numbers || sequences / 2 >= most)) sequences /= 2;
    const bool pads = sequences < banks && fft.radices[0] == banks;
    padding_shift = pads ? 3 : 30;
    // A first pass of odd radix has no bank conflicts. The odd radices come last, so without padding the order is
    // reversed. This is a loop because g++ 12 wrongly warns of an overflow in `std::reverse`.
    for (int p = 0; !pads && p < Fft::most_passes; ++p) {
      if (p < plan.passes) fft.radices[p] = plan.radices[plan.passes - 1 - p];
    }
    pitch = fft.length + (fft.length >> padding_shift);
    const int apart = larger(banks / sequences, 1);
    while (sequences > 1 && pitch % (2 * apart) != apart) ++pitch;
  }

  /// Two buffers, and one more number for each sequence.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index scratch_size() const {
    return Index{2} * sequences * (2 * pitch + 1);
  }
  [[nodiscard]] TeamNeeds needs() const { return {Index{sequences} * fft.length / 12, 0, scratch_size()}; }

  template <class TeamHandle>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Sequences first_buffer(const TeamHandle& team) const {
    return {team.scratch, pitch, padding_shift};
  }

  /// Calls `body(sequence, k)` for each k below `count`, with neighbouring threads on neighbouring sequences.
  template <class TeamHandle, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each(const TeamHandle& team, int count, const Body& body) const {
    each_from(
        team, count, false, [](int sequence) { return sequence; },
        [&](int sequence, int /*same*/, int k) { body(sequence, k); });
  }

  /// Calls `body(sequence, locate(sequence), k)`, where a thread calls `locate` only once for a sequence. With
  /// `along_k`, neighbouring threads take neighbouring k, as they should where those are neighbours in memory.
  template <class TeamHandle, class Locate, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_from(const TeamHandle& team, int count, bool along_k, const Locate& locate,
                                             const Body& body) const {
    const unsigned size = team.member.size(), rank = team.member.rank();
    // The threads across the sequences are a power of two that divides the team.
    const unsigned even = size & (0 - size);
    const unsigned across = smaller<unsigned>(sequences, along_k ? larger(even / banks, 1U) : even),
                   along = size / across;
    const unsigned slow = rank / (along_k ? along : across), fast = rank - slow * (along_k ? along : across);
    VLASKEW_ROLLED
    for (auto sequence = static_cast<int>(along_k ? slow : fast); sequence < sequences; sequence += across) {
      const auto place = locate(sequence);
      VLASKEW_ROLLED
      for (auto k = static_cast<int>(along_k ? fast : slow); k < count; k += along) body(sequence, place, k);
    }
    team.member.barrier();
  }

  /// The forward transform, without normalising. Returns the buffer with the result. For the backward transform the
  /// caller conjugates the values before and after, and sets `backward`.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION Sequences transform(const TeamHandle& team, bool backward, Sequences values) const {
    const bool convolves = given(fft.chirp);
    // The uniform part, which dominates a plasma, bypasses Bluestein's convolution: the rounding of the chirp would
    // scale it the same way every time. It is a constant going forward, and the first value going backward.
    const Sequences uniform{team.scratch + 4 * sequences * pitch, 1, padding_shift};
    if (convolves) {
      const Sequences work = other(team, values);
      each(team, fft.length, [&](int s, int k) {
        const Complex<double> first = values.get(s, 0);
        if (k == 0) uniform.put(s, 0, first);
        Complex<double> value{};
        if (k > 0 && k < fft.points)
          value = fft.chirp(k) * (backward ? values.get(s, k) : values.get(s, k) - first);
        work.put(s, k, value);
      });
      values = work;
    }
    VLASKEW_ROLLED
    for (int round = 0;; ++round) {
      values = run_passes(team, values);
      if (!convolves) return values;
      if (round == 1) break;
      each(team, fft.length,
           [&](int s, int k) { values.put(s, k, conjugate(fft.chirp_spectrum(k) * values.get(s, k))); });
    }
    each(team, fft.points, [&](int s, int k) {
      const double share = backward ? 1 : k == 0 ? fft.points : 0;
      values.put(s, k, fft.chirp(k) * conjugate(values.get(s, k)) + scaled(share, uniform.get(s, 0)));
    });
    return values;
  }

 private:
  template <class TeamHandle>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Sequences other(const TeamHandle& team, const Sequences& one) const {
    return {team.scratch + (one.data == team.scratch ? 2 * sequences * pitch : 0), pitch, padding_shift};
  }

  template <class TeamHandle>
  VLASKEW_OUTLINED Sequences run_passes(const TeamHandle& team, Sequences in) const {
    VLASKEW_ROLLED
    for (int p = 0, done = 1; p < fft.passes; ++p) {
      const Sequences out = other(team, in);
      const int radix = fft.radices[p];
      if (radix == 8) {
        pass<8>(team, in, out, done);
      } else if (radix == 4) {
        pass<4>(team, in, out, done);
      } else if (radix == 2) {
        pass<2>(team, in, out, done);
      } else if (radix == 3) {
        pass<3>(team, in, out, done);
      } else if (radix == 5) {
        pass<5>(team, in, out, done);
      } else {
        prime_pass(team, in, out, done, radix);
      }
      done *= radix;
      in = out;
    }
    return in;
  }

  /// Splits each of `done` interleaved transforms into `radix` shorter ones.
  template <int radix, class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void pass(const TeamHandle& team, const Sequences& in, const Sequences& out,
                                        int done) const {
    const auto gap = static_cast<int>(static_cast<unsigned>(fft.length) / radix);
    each(team, gap, [&](int s, int i) {
      const auto within = static_cast<int>(static_cast<unsigned>(i) % done);
      const int start = i - within;
      Complex<double> a[radix];
      unrolled<0, radix>([&](auto k) { a[k] = in.get(s, i + k * gap); });
      butterfly<radix>(a);
      if (start != 0) unrolled<1, radix>([&](auto k) { a[k] = load_complex(&fft.roots(k * start)) * a[k]; });
      unrolled<0, radix>([&](auto k) { out.put(s, within + radix * start + k * done, a[k]); });
    });
  }

  /// A pass of any other radix, as a plain sum with a thread for each result.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void prime_pass(const TeamHandle& team, const Sequences& in, const Sequences& out,
                                              int done, int radix) const {
    const int gap = fft.length / radix;
    each(team, fft.length, [&](int s, int item) {
      const int k = item / gap, i = item - k * gap, within = i % done, start = i - within;
      Complex<double> sum = in.get(s, i);
      for (int term = 1, power = k; term < radix; ++term, power -= power + k >= radix ? radix - k : -k)
        sum = sum + load_complex(&fft.roots(power * gap)) * in.get(s, i + term * gap);
      out.put(s, within + radix * start + k * done, load_complex(&fft.roots(k * start)) * sum);
    });
  }
};

}  // namespace vlaskew
