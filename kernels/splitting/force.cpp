// The force stage for short columns. A thread holds one in its registers while it changes basis, rotates, and
// changes back. So the state passes through memory once, and not three times.
#include "kernels/splitting/force.hpp"
#include "kernels/backend/loads.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/splitting/hooks.hpp"
#endif

namespace vlaskew {
namespace {

/// For `least_modes` or more, and up to `nodes` nodes. The matrices lie in the team's scratch.
template <int nodes, int least_modes>
struct KickColumns {
  static constexpr const char* label = "vlaskew::Splitting::kick_columns";
  static constexpr int side = nodes + nodes % 2, matrix_size = nodes * side, scratch_size = 4 * matrix_size + nodes;
  static constexpr int most_threads = 128, most_registers = nodes <= 8 ? 128 : 0;
  ColumnKick stage;
  const double* matrices[2][2];  ///< into the force's eigenbasis and out of it, for each parity
  int threads;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index group) const {
    const Columns columns = stage.columns;
    team.require_threads(threads);
    VLASKEW_ROLLED
    for (int i = 2 * team.member.rank(); i < matrix_size; i += 2 * team.member.size()) {
      unrolled<0, 4>([&](auto which) {
        store_pair(team.scratch + which * matrix_size + i, load_pair(matrices[which / 2][which % 2] + i));
      });
    }
    double* const xi = team.scratch + 4 * matrix_size;
    team.for_indices(nodes, [&](Index i) { xi[i] = i < columns.modes / 2 ? stage.xi(i) : 0.0; });

    const Box all{static_cast<Index>(stage.values.extent(0)), columns.count, stage.points};
    const Index item = group * threads + team.member.rank();
    if (team.member.rank() >= threads || item >= all.size()) return;
    at_item(all, item, [&](Index line, Index column, Index j) {
      double* const first = &stage.values(line, columns.first_row(column), j);
      const Index stride = columns.stride * static_cast<Index>(stage.values.extent(2));
      double values[2][nodes] = {};
      // Only the last few modes of a variant can be missing.
      const auto each_mode = [&](const auto& work) {
        double* place = first;
        unrolled<0, 2 * nodes>([&](auto n) {
          if (n < least_modes || n < columns.modes) work(values[n % 2][n / 2], *place);
          place += stride;
        });
      };
      each_mode([](double& value, double stored) { value = stored; });
      const double turn = stage.pushed ? stage.turn<double>(line, j) : 0.0;
      VLASKEW_ROLLED
      for (int way = 0; way < 2; ++way) {
        unrolled<0, 2>(
            [&](auto parity) { multiply(team.scratch + (2 * way + parity) * matrix_size, values[parity]); });
        if (way == 0 && stage.pushed) rotate(turn, xi, columns.modes / 2, values);
      }
      each_mode([](double value, double& stored) { stored = value; });
    });
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static void multiply(const double* matrix, double (&values)[nodes]) {
    double sums[nodes];
    VLASKEW_UNROLL_ON_GPU
    for (int row = 0; row < nodes; ++row) {
      sums[row] = -0.0;
      VLASKEW_UNROLL_ON_GPU
      for (int k = 0; k < nodes; k += 2) {
        const Double2 entries = load_pair(matrix + row * side + k);
        sums[row] += entries.x * values[k];
        if (k + 1 < nodes) sums[row] += entries.y * values[k + 1];
      }
    }
    unrolled<0, nodes>([&](auto row) { values[row] = sums[row]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION static void rotate(double turn, const double* xi, int pairs,
                                                 double (&values)[2][nodes]) {
    VLASKEW_UNROLL_ON_GPU
    for (int i = 0; i < nodes; ++i) {
      if (2 * i + 1 >= least_modes && i >= pairs) break;
      const Complex<double> turned = phase(turn * xi[i]) * Complex<double>{values[0][i], values[1][i]};
      values[0][i] = turned.re;
      values[1][i] = turned.im;
    }
  }
};

template <int least_modes = 1>
void launch_kick(Device& device, const ColumnKick& stage, const ForceAxis& axis) {
  constexpr int nodes = fused_nodes(least_modes);
  if constexpr (2 * nodes < longest_fused_column) {
    if (stage.columns.modes > 2 * nodes) return launch_kick<2 * nodes + 1>(device, stage, axis);
  }
  using Kernel = KickColumns<nodes, least_modes>;
  Kernel kernel{stage, {}, smaller(device.team_size(), Kernel::most_threads)};
  for (int parity = 0; parity < 2; ++parity) {
    kernel.matrices[0][parity] = (axis.changes[parity].*stage.kick.way_in()).entries;
    kernel.matrices[1][parity] = (axis.changes[parity].*stage.kick.way_out()).entries;
  }
  const Index items = static_cast<Index>(stage.values.extent(0)) * stage.columns.count * stage.points;
  device.launch_teams({1, 1, divide_up(items, kernel.threads)}, {kernel.threads, 0, Kernel::scratch_size, true},
                      kernel);
}

}  // namespace

TunedForce make_tuned_force([[maybe_unused]] Device& device, [[maybe_unused]] const Rows& state,
                            [[maybe_unused]] Index points, [[maybe_unused]] const Modes& modes,
                            [[maybe_unused]] const std::array<ForceAxis, 3>& axes) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::make_force(device, state, points, modes, axes);
#endif
  return {};
}

void kick_columns(Device& device, const ColumnKick& stage, const ForceAxis& axis) {
  launch_kick(device, stage, axis);
}

}  // namespace vlaskew
