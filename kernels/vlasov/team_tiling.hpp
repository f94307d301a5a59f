// How teams of threads share out the Vlasov operator, and in which order. The sizes are chosen for a GPU.
//
// A thread takes one point and a *block* of neighbouring modes along x, and marches along a *run* of modes of the
// last axis. With three axes, a team is some *lanes* of such threads by some *rows* of modes along y.
#pragma once

#include "kernels/backend/team.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/modes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

struct TeamTiling {
  // Lanes are numbered by x within a tile, then by block, by run, by y within a strip, by z, by strip, and by tile.
  // The teams that run at the same time then cover a compact piece of space, whose stencils meet in the L2 cache.
  static constexpr int widest_tile = 64, strip = 8;
  static constexpr int most_rows = 12, most_lanes_beside_rows = 64;
  static constexpr int most_threads(int dimensions) { return dimensions == 3 ? 192 : 128; }

  unsigned tile_width, blocks, all_lanes;
  unsigned runs_in_lanes;  ///< 1 with three axes, where the threads of a team must march in step
  int lanes, rows;         ///< of a team
  unsigned row_groups;
  int runs, run_length;

  /// `cost` is about the instructions that a thread spends on a block in one layer.
  TeamTiling(const Modes& modes, const Mesh& mesh, int block_size, Index cost, int team_size) {
    const int V = modes.dimensions;
    team_size = smaller(team_size, most_threads(V));
    const Index tiles = mesh.lines > 1 ? divide_up(mesh.points(), widest_tile) : 1;
    tile_width = round_up(divide_up(mesh.points(), tiles), 4);
    blocks = V == 1 ? 1 : divide_up(modes.count[0], block_size);
    const Index columns = tiles * tile_width * blocks * mesh.lines;

    const int along_y = V == 3 ? modes.count[1] : 1;
    row_groups = divide_up(along_y, smaller(most_rows, team_size));
    rows = static_cast<int>(divide_up(along_y, row_groups));
    lanes = V == 3 ? smaller(team_size / rows, most_lanes_beside_rows) : team_size;
    if (lanes > 16) lanes -= lanes % 16;

    // Each end of a run repeats part of its neighbour's work, so runs are short only where threads are few.
    constexpr Index most_instructions = 12000, enough_threads = 1 << 16;
    const int layers = modes.count[V - 1];
    const Index for_threads = larger<Index>(V == 1 ? 16 : 12, columns * along_y * layers / enough_threads);
    runs = static_cast<int>(
        divide_up(layers, std::clamp<Index>(smaller(most_instructions / cost - 1, for_threads), 2, 32)));
    run_length = static_cast<int>(divide_up(layers, runs));
    runs = static_cast<int>(divide_up(layers, run_length));
    runs_in_lanes = V == 3 ? 1 : runs;
    if (columns * runs_in_lanes >= Index{1} << 31)
      throw RunError("one device cannot number so many points and modes; use more ranks");
    all_lanes = columns * runs_in_lanes;
  }

  /// A team for each group of lanes, run, and group of rows.
  [[nodiscard]] Box teams() const { return {divide_up(all_lanes, lanes), runs / runs_in_lanes, row_groups}; }

  struct Lane {
    Line line;
    int block, run;
    int j;  ///< may lie past the last point
  };
  template <int V>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Lane locate(const Mesh& mesh, unsigned lane) const {
    const auto take = [&](unsigned count) {
      const unsigned rest = lane / count, own = lane - rest * count;
      lane = rest;
      return static_cast<int>(own);
    };
    const int j = take(tile_width);
    if constexpr (V == 1) return {{}, 0, static_cast<int>(lane), j};
    const int block = take(blocks), run = V == 3 ? 0 : take(runs_in_lanes);
    int y = take(static_cast<unsigned>(mesh.lines)), z = 0;
    const int first_j = static_cast<int>(lane * tile_width);
    if (V == 3 && mesh.dimensions == 3) {
      lane = y;
      const int within = take(strip * mesh.along[2].points), first_y = static_cast<int>(lane) * strip;
      lane = within;
      y = first_y + take(smaller(int{strip}, mesh.along[1].points - first_y));
      z = static_cast<int>(lane);
    }
    return {{y + Index{z} * mesh.along[1].points, {0, y, z}}, block, run, first_j + j};
  }
};

}  // namespace vlaskew
