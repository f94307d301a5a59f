// The box that a simulation works on: its grids, the arrays over it, and their way to the host.
// On several ranks the mesh, the arrays and the counts of points are those of this rank's part.
#pragma once

#include <memory>
#include <vector>

#include "basis/grid.hpp"
#include "kernels/grid/faces.hpp"
#include "ranks/partition.hpp"
#include "solver/domain/exchange.hpp"

namespace vlaskew {

class Domain {
 public:
  Domain(Device& device, const Model::Space& space) : Domain(device, space, device.ranks()) {}
  /// Throws an `InputError` if the ranks cannot share the space.
  Domain(Device& device, const Model::Space& space, Ranks* ranks);

  [[nodiscard]] Device& device() const { return device_; }
  [[nodiscard]] const Model::Space& space() const { return space_; }
  [[nodiscard]] const Partition& partition() const { return partition_; }
  /// Only on several ranks.
  [[nodiscard]] Exchange& exchange() const { return *exchange_; }

  /// Kernels take it for periodic. `Boundaries` corrects their derivatives along the axes where it is not.
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] Mesh mesh_whole_along(int axis) const;
  [[nodiscard]] const Grid& grid(int axis = 0) const { return grids_[axis]; }
  /// The whole space of the kernels, which in the Fourier variant has more points than the user's.
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] Index points() const { return mesh_.lines * mesh_.points(); }
  [[nodiscard]] Index user_points() const { return user_points_; }
  /// The ends of this rank's box along an axis that has walls.
  [[nodiscard]] Faces faces(int axis) const;
  /// Those axes.
  [[nodiscard]] const std::vector<int>& bounded_axes() const { return bounded_axes_; }
  /// The most points on a face of theirs.
  [[nodiscard]] Index most_face_points() const;
  /// Rows over the points of each wall, as (wall, row, face point).
  [[nodiscard]] Rows allocate_at_walls(const char* label, Index rows) const;
  /// The volume around a point.
  [[nodiscard]] double cell() const { return cell_; }

  /// All points, for this many rows.
  [[nodiscard]] Box box(Index rows = 1) const { return {mesh_.lines, rows, mesh_.points()}; }
  [[nodiscard]] Index size_of(Index rows) const { return mesh_.lines * rows * mesh_.pitch; }
  [[nodiscard]] Rows view(double* data, Index rows) const {
    return view_of<Rows>(data, mesh_.lines, rows, mesh_.pitch);
  }
  /// Of such a view, with its padding, as (z, y, row, x).
  [[nodiscard]] Region region(Index rows) const {
    return Region::dense({mesh_.along[2].points, mesh_.along[1].points, rows, mesh_.pitch});
  }
  [[nodiscard]] Rows allocate(const char* label, Index rows) const;
  /// The same for values that `Device::clear_variables` must leave alone.
  [[nodiscard]] Rows allocate_constant(const char* label, Index rows) const;

  /// kappa, where D_a multiplies wavenumber k by i kappa, as (axis, k) for k below the axis' points.
  Table<const double> symbols();
  /// The same from these wavenumbers on.
  [[nodiscard]] Table<const double> symbols_from(const std::array<int, 3>& first) const;

  /// The host has [row][point], without padding: at the user's points, or at the kernels'.
  enum class Points { users, kernels };
  void upload(const Rows& rows, const double* host, Points which) const;
  void download(double* host, const Rows& rows, Points which) const;
  /// One row of a copy of `Rows` on the host, at the user's points.
  void unpack(const double* copy, Index rows, Index row, double* map) const;

 private:
  template <class Work>
  void in_pieces(const Rows& rows, Points which, const Work& work) const;

  Device& device_;
  Model::Space space_;
  Partition partition_;
  std::unique_ptr<Exchange> exchange_;
  std::vector<Grid> grids_;
  std::vector<Axis> axes_;
  std::vector<int> bounded_axes_;
  Mesh mesh_{};
  Derivative whole_[3] = {};
  Index user_points_ = 1;
  double cell_ = 1;
  Table<const double> symbols_;
};

}  // namespace vlaskew
