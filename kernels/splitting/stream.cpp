// The kernel of streaming. A team takes several sequences of points, each of one node, through both transforms.
#include "kernels/splitting/stream.hpp"
#include "kernels/algebra/team_fft.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/splitting/hooks.hpp"
#endif

namespace vlaskew {
namespace {

/// Sequences are numbered by what lies inside the axis of modes in memory, then by node, and by what lies outside.
struct StreamTeams {
  static constexpr const char* label = Stream::label;
  static constexpr bool scratch_may_be_global = true;
  TeamFft transform;
  Stream stream;
  Box all;
  Index step, to_odd;  ///< the distances between the points of a sequence, and between its parts

  struct Sequence {
    Index even;  ///< its place in the state; negative past the last sequence
    int node;
    bool has_odd;  ///< the node at zero has none
  };

  /// The place and the node of a sequence, as doubles so that they can be kept in the scratch.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Double2 locate(Index number) const {
    Index place = -1, own_node = stream.columns.modes;
    if (number < all.size()) {
      at_item(all, number, [&](Index outside, Index node, Index inside) {
        own_node = node;
        place = (outside * stream.columns.modes + 2 * node) * to_odd;
        if (stream.lanes != Stream::of_points) return;
        const Index row = inside / stream.row_length;
        place = stream.first_across(static_cast<unsigned>(outside), node) - stream.state.data() + inside +
                row * (static_cast<Index>(stream.state.extent(2)) - stream.row_length);
      });
    }
    return {static_cast<double>(place), static_cast<double>(own_node)};
  }

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index block) const {
    const int points = stream.fft.points;
    double* const state = stream.state.data();
    double* const located = team.scratch + transform.scratch_size();
    team.for_indices(transform.sequences,
                     [&](Index s) { store_pair(located + 2 * s, locate(block * transform.sequences + s)); });
    const auto locate_own = [&](int s) {
      const Double2 own = load_pair(located + 2 * s);
      const auto node = static_cast<int>(own.y);
      return Sequence{static_cast<Index>(own.x), node, 2 * node + 1 < stream.columns.modes};
    };
    Sequences values = transform.first_buffer(team);
    transform.each_from(team, points, step == 1, locate_own, [&](int s, const Sequence& own, int j) {
      const Index place = own.even + j * step;
      values.put(s, j, {own.even >= 0 ? state[place] : 0.0, own.has_odd ? state[place + to_odd] : 0.0});
    });
    VLASKEW_ROLLED
    for (int way = 0;; ++way) {
      values = transform.transform(team, way == 1, values);
      if (way == 1) break;
      transform.each_from(team, points / 2 + 1, false, locate_own, [&](int s, const Sequence& own, int k) {
        if (own.even < 0) return;
        const int mirror = k == 0 ? 0 : points - k;
        const auto waves = stream.turned(
            k, [&] { return load_complex(&stream.phases.thermal(own.node, k, 0)); }, values.get(s, k),
            values.get(s, mirror));
        values.put(s, k, conjugate(waves.plus));
        values.put(s, mirror, conjugate(waves.minus));
      });
    }
    transform.each_from(team, points, step == 1, locate_own, [&](int s, const Sequence& own, int j) {
      const Complex<double> value = conjugate(values.get(s, j));
      const Index place = own.even + j * step;
      if (own.even >= 0) state[place] = value.re;
      if (own.has_odd) state[place + to_odd] = value.im;
    });
  }
};

}  // namespace

void stream(Device& device, const Stream& kernel) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::stream(device.threads(), kernel);
#endif
  const auto lines = static_cast<Index>(kernel.state.extent(0));
  const bool along_x = kernel.lanes != Stream::of_points;
  Box all{lines * kernel.columns.count, half_count(kernel.columns.modes, 0), 1};
  if (!along_x) all = {kernel.outside_count(), all.middle, kernel.columns.stride * kernel.row_length};
  const TeamFft transform(kernel.fft, all.size(), all.size());
  const Index step = along_x ? 1 : kernel.stride * static_cast<Index>(kernel.state.stride(0));
  TeamNeeds needs = transform.needs();
  needs.scratch += Index{2} * transform.sequences;
  device.launch_teams({1, 1, divide_up(all.size(), transform.sequences)}, needs,
                      StreamTeams{transform, kernel, all, step,
                                  kernel.columns.stride * static_cast<Index>(kernel.state.extent(2))});
}

}  // namespace vlaskew
