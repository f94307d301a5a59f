#include "solver/domain/domain.hpp"

#include <fmt/format.h>

#include "basis/wall_stencil.hpp"

#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

void fit_to_points(Mesh& mesh) {
  mesh.lines = Index{mesh.along[1].points} * mesh.along[2].points;
  mesh.pitch = pitch_for(mesh.points());
}

}  // namespace

Domain::Domain(Device& device, const Model::Space& space, Ranks* ranks)
    : device_(device), space_(space), partition_(space.axes, ranks), axes_(space.axes) {
  if (partition_.ranks() != nullptr) {
    if (space.order == fourier_order) {
      throw InputError("space.order",
                       "\"fourier\" cannot be split over ranks, since each of its products couples all points; set "
                       "\"spectral\", or start one process");
    }
    exchange_ = std::make_unique<Exchange>(device);
  }
  mesh_.dimensions = static_cast<int>(axes_.size());
  for (Derivative& along : mesh_.along) along.points = 1;
  for (int a = 0; a < mesh_.dimensions; ++a) {
    const Grid& own = grids_.emplace_back(space, a);
    user_points_ *= partition_.own()[a].count;
    cell_ *= own.spacing();
    const std::vector<double> weights = own.weights();
    Derivative& along = mesh_.along[a];
    along.points = axes_[a].points = own.points();
    along.reach = static_cast<int>(weights.size());
    std::copy_n(weights.begin(), smaller(along.reach, int{Derivative::near_reach}), along.near);
    along.weights = device.copy_of("vlaskew::Domain::weights", weights);
    whole_[a] = along;
    if (axes_[a].bounded) bounded_axes_.push_back(a);
    if (!partition_.splits(a)) continue;
    if (const int ranks_along = partition_.counts()[a];
        axes_[a].bounded && along.points < along.reach * ranks_along) {
      throw InputError("space.points", fmt::format("{} points between walls are too few for {} ranks, each of "
                                                   "which needs {} at order {}; start fewer ranks",
                                                   along.points, ranks_along, along.reach, space.order));
    }
    if (own.spectral()) along = {};
    along.points = partition_.own()[a].count;
  }
  fit_to_points(mesh_);
}

Mesh Domain::mesh_whole_along(int axis) const {
  Mesh mesh = mesh_;
  mesh.along[axis] = whole_[axis];
  fit_to_points(mesh);
  return mesh;
}

Faces Domain::faces(int axis) const {
  const int count = mesh_.along[axis].points, place = partition_.place(axis);
  const WallStencil stencil(space_.order);
  Faces faces{axis,
              count,
              static_cast<int>(points() / count),
              static_cast<unsigned>(mesh_.points()),
              static_cast<unsigned>(mesh_.along[1].points),
              {place == 0, place + 1 == partition_.counts()[axis]},
              grids_[axis].spacing(),
              stencil.reach,
              {},
              {}};
  std::copy(stencil.slope.begin(), stencil.slope.end(), faces.slope);
  std::copy(stencil.trace.begin(), stencil.trace.end(), faces.trace);
  return faces;
}

Index Domain::most_face_points() const {
  Index most = 0;
  for (const int axis : bounded_axes_) most = larger(most, points() / mesh_.along[axis].points);
  return most;
}

Rows Domain::allocate_at_walls(const char* label, Index rows) const {
  return device_.allocate<Rows>(label, 2 * mesh_.dimensions, rows, pitch_for(most_face_points()));
}

Rows Domain::allocate(const char* label, Index rows) const {
  return device_.allocate<Rows>(label, mesh_.lines, rows, mesh_.pitch);
}

Rows Domain::allocate_constant(const char* label, Index rows) const {
  return device_.allocate_constant<Rows>(label, mesh_.lines, rows, mesh_.pitch);
}

Table<const double> Domain::symbols() {
  if (!given(symbols_)) symbols_ = symbols_from({});
  return symbols_;
}

Table<const double> Domain::symbols_from(const std::array<int, 3>& first) const {
  Index longest = 0;
  for (const Axis& axis : axes_) longest = larger(longest, round_up(axis.points, cache_line));
  const auto fill = [&](double* values) {
    for (std::size_t a = 0; a < grids_.size(); ++a, values += longest) {
      const Grid& own = grids_[a];
      for (int k = 1; 2 * k < own.points(); ++k) {
        values[k] = own.symbol(k);
        values[own.points() - k] = -values[k];
      }
      std::rotate(values, values + first[a], values + longest);
    }
  };
  return device_.tabulate<Table<const double>>("vlaskew::Domain::symbols", fill, 3, longest);
}

/// Calls `work(piece, buffer, each_row)` for pieces of about a megabyte, so that no second copy of a state is held.
/// `each_row(copy)` calls `copy(in the buffer, offset on the host)`.
template <class Work>
void Domain::in_pieces(const Rows& rows, Points which, const Work& work) const {
  const Index count = static_cast<Index>(rows.extent(1));
  const Index length = (which == Points::users ? user_points_ : points()) / mesh_.lines;
  const Index most = smaller(mesh_.lines * count, larger<Index>(1, (Index{1} << 17) / mesh_.pitch));
  std::vector<double> buffer(most * mesh_.pitch);
  for (Index first = 0; first < mesh_.lines * count; first += most) {
    const Index taken = smaller(most, mesh_.lines * count - first);
    work(part_of(flattened(rows), first * mesh_.pitch, taken * mesh_.pitch), buffer.data(), [&](const auto& copy) {
      for (Index i = first; i < first + taken; ++i) {
        copy(&buffer[(i - first) * mesh_.pitch], (i % count * mesh_.lines + i / count) * length);
      }
    });
  }
}

void Domain::upload(const Rows& rows, const double* host, Points which) const {
  in_pieces(rows, which, [&](const Vector& piece, double* buffer, const auto& each_row) {
    each_row([&](double* row, Index offset) {
      if (which == Points::users && grid().galerkin()) return grid().expand(host + offset, row);
      std::copy_n(host + offset, mesh_.points(), row);
    });
    device_.upload(piece, buffer);
  });
}

void Domain::download(double* host, const Rows& rows, Points which) const {
  in_pieces(rows, which, [&](const Vector& piece, double* buffer, const auto& each_row) {
    device_.download(buffer, piece);
    each_row([&](const double* row, Index offset) {
      if (which == Points::users && grid().galerkin()) return grid().reduce(row, host + offset);
      std::copy_n(row, mesh_.points(), host + offset);
    });
  });
}

void Domain::unpack(const double* copy, Index rows, Index row, double* map) const {
  if (grid().galerkin()) return grid().reduce(copy + row * mesh_.pitch, map);
  for (Index l = 0; l < mesh_.lines; ++l) {
    std::copy_n(copy + (l * rows + row) * mesh_.pitch, mesh_.points(), map + l * mesh_.points());
  }
}

}  // namespace vlaskew
