// How a CPU cuts the Vlasov operator's work, so that what is read again is still in a cache.
#pragma once

#include "kernels/cpu/vlasov/drivers.hpp"

namespace vlaskew::cpu {

struct RowTiling {
  static constexpr Index scratch_bytes = 256 << 10, stencil_bytes = 8 << 20, band = 8;
  Index layer;  ///< the rows in a layer, which is the modes that share the last index
  Index width;  ///< of a tile along x. With more lines it is whole rows: short streams would slow their reads
  Index depth;  ///< the layers that go through all lines together

  RowTiling(const Modes& modes, const Mesh& mesh)
      : layer(modes.columns(modes.dimensions - 1).stride), depth(modes.count[modes.dimensions - 1]) {
    const bool cuts = mesh.dimensions == 1 && modes.dimensions > 1;
    // Narrow tiles are slow, but with very many modes each thread's scratch would rival the state.
    const Index widest = larger<Index>(scratch_bytes / (16 * layer), layer > 4096 ? 32 : 128);
    const Index tiles = cuts ? divide_up(mesh.points(), widest) : 1;
    width = round_up(divide_up(mesh.points(), tiles), cache_line);
    if (mesh.dimensions == 1) return;
    const Index lines_in_use = (2 * smaller(mesh.along[1].reach, 4) + 1) * (mesh.dimensions == 3 ? band : 1);
    // Each cut costs two more layers.
    const Index fitting = larger<Index>(stencil_bytes / (8 * lines_in_use * layer * width), 12);
    depth = divide_up(depth, larger<Index>(depth / fitting, 1));
  }

  /// The distance within a line to the data that is read about so many numbers later. It is a count of whole rows
  /// where possible, since those pass over the padding.
  [[nodiscard]] Index distance(Index numbers, const Mesh& mesh) const {
    return 2 * width <= 3 * numbers || width < mesh.points() ? divide_up(numbers, width) * mesh.pitch : numbers;
  }

  /// Lines go through all z in bands along y: whole planes would not stay until their neighbours need them.
  [[nodiscard]] static Line line_at(const Mesh& mesh, const LineBox& lines, Index turn) {
    const Index first = turn / (band * lines.count(2)) * band;
    const Index within = turn - first * lines.count(2);
    const Index height = smaller(band, lines.count(1) - first);
    return mesh.locate((lines.first[2] + within / height) * mesh.along[1].points + lines.first[1] + first +
                       within % height);
  }
};

}  // namespace vlaskew::cpu
