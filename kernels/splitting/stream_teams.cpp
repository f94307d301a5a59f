// A GPU's shape of streaming: a team takes some sequences of points, each of one node, through both transforms.
#include "kernels/algebra/team_fft.hpp"
#include "kernels/splitting/stream.hpp"

namespace vlaskew {
namespace {

/// Sequences are numbered by what lies inside the axis of modes in memory, then by node, and by what lies outside.
struct StreamTeams {
  static constexpr const char* label = Stream::label;
  static constexpr bool scratch_may_be_global = true;
  TeamFft transform;
  Stream stream;
  Box all;
  Index step;  ///< between the points of a sequence

  struct Sequence {
    double* even;  ///< null past the last
    Index odd;     ///< the distance to that part; 0 for the node at zero, which has none
    Index node;
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Sequence locate(Index number) const {
    Sequence own{};
    if (number >= all.size()) return own;
    at_item(all, number, [&](Index outside, Index node, Index inside) {
      const Index between = stream.columns.stride * static_cast<Index>(stream.state.extent(2));
      double* const even = stream.lanes == Stream::of_points
                               ? stream.across(static_cast<unsigned>(outside), node, 0).re + inside
                               : stream.state.data() + (outside * stream.columns.modes + 2 * node) * between;
      own = {even, 2 * node + 1 < stream.columns.modes ? between : 0, node};
    });
    return own;
  }

  template <class Crew>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Crew& crew, Index /*one*/, Index /*one*/, Index team) const {
    const int points = stream.fft.points;
    const auto locate_own = [&](int s) { return locate(team * transform.sequences + s); };
    Sequences values = transform.first_buffer(crew);
    transform.each_from(crew, points, step == 1, locate_own, [&](int s, const Sequence& own, int j) {
      const double* const place = own.even + j * step;
      values.put(s, j, {own.even != nullptr ? *place : 0.0, own.odd != 0 ? place[own.odd] : 0.0});
    });
    VLASKEW_ROLLED
    for (int way = 0;; ++way) {
      values = transform.transform(crew, way == 1, values);
      if (way == 1) break;
      transform.each_from(crew, points / 2 + 1, false, locate_own, [&](int s, const Sequence& own, int k) {
        const int mirror = k == 0 ? 0 : points - k;
        const auto waves = stream.turned(
            k, [&] { return load_complex(&stream.phases.thermal(own.node, k, 0)); }, values.get(s, k),
            values.get(s, mirror));
        values.put(s, k, conjugate(waves.plus));
        values.put(s, mirror, conjugate(waves.minus));
      });
    }
    transform.each_from(crew, points, step == 1, locate_own, [&](int s, const Sequence& own, int j) {
      const Complex<double> value = conjugate(values.get(s, j));
      double* const place = own.even + j * step;
      if (own.even != nullptr) *place = value.re;
      if (own.odd != 0) place[own.odd] = value.im;
    });
  }
};

}  // namespace

void stream_by_teams(Device& device, const Stream& kernel) {
  const auto lines = static_cast<Index>(kernel.state.extent(0));
  const bool along_x = kernel.lanes != Stream::of_points;
  Box all{lines * kernel.columns.count, half_count(kernel.columns.modes, 0), 1};
  if (!along_x) all = {kernel.box().outer, all.middle, kernel.box().inner * line};
  const TeamFft transform(kernel.fft, all.size(), all.size());
  const Index step = along_x ? 1 : kernel.stride * static_cast<Index>(kernel.state.stride(0));
  device.launch_teams({1, 1, divide_up(all.size(), transform.sequences)}, transform.needs(),
                      StreamTeams{transform, kernel, all, step});
}

}  // namespace vlaskew
