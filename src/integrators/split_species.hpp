// One species in a splitting: its values at the nodes, and the flows on them. Between a step's first and last stage
// they never return to the Hermite modes: an exchange leads from the eigenbasis of the force straight to that of
// the velocity, and back.
#pragma once

#include "integrators/split_stream.hpp"
#include "integrators/split_tables.hpp"
#include "kernels/splitting/small_force.hpp"
#include "physics/system.hpp"

namespace vlaskew {

/// Streaming along one axis of space.
struct LineTransform {
  Fft fft;
  Normalisation normalisation;
  unsigned stride;  ///< in points
};

/// A force stage.
struct Kick {
  const Rows& field;
  double duration;
};

/// The layout of `NodeValues`.
struct NodeShape {
  explicit NodeShape(const Modes& modes);
  Index half;     ///< the padded nodes along x
  Index pitch;    ///< of a row, which has both their parts
  Index rows[3];  ///< along y and z, with the first unused
  Index all_rows;
  [[nodiscard]] Index width() const { return all_rows * pitch; }
  [[nodiscard]] Pairs pairs(int axis) const;
};

class SplitSpecies {
 public:
  /// `storage` has `NodeShape::width` for each point. There are phases for `durations` different streaming stages.
  SplitSpecies(System& system, int index, SplitTableCache& cache, const std::vector<LineTransform>& transforms,
               const Vector& storage, int durations);

  void build_phases(int which, double duration) const;
  /// The first force stage, from the modes to the eigenbasis of the velocity; one in between; and the last.
  void enter(const Kick& kick) const;
  void accelerate(const Kick& kick) const;
  void leave(const Kick& kick) const;
  /// Also leaves the first `count` moments.
  void stream(int which, const MomentRows& moments, int count) const;

 private:
  /// Force stages go through the points in slabs, which stay in the cache, and need only a slab of spare memory.
  struct Slab {
    Index first_line, lines, first_point, points;
    NodeValues values, spare;
    [[nodiscard]] const NodeValues& other(const NodeValues& one) const {
      return one.data() == values.data() ? spare : values;
    }
  };
  enum Toward { force = 1, velocity = -1 };

  void plan_slabs();
  void plan_moments();
  [[nodiscard]] Index count(int axis, int parity) const { return half_count(modes_.count[axis], parity); }
  /// Where the values lie in the force's eigenbasis.
  [[nodiscard]] const NodeValues& forced(const Slab& slab, int axis) const;
  void multiply_along(int axis, const Strided<const double> (&matrices)[2], const NodeValues& to,
                      const NodeValues& from, bool symmetric = false) const;
  void shear(const NodeValues& values, int parity, double sign) const;
  void exchange(const Slab& slab, int axis, Toward toward) const;
  void turn(const Slab& slab, int axis, const Kick& kick, bool at_an_end) const;
  template <class Work>
  void each_block(const Slab& slab, const NodeValues& values, const Work& work) const;
  void from_modes(const Slab& slab, const NodeValues& to) const;
  void to_modes(const Slab& slab, const NodeValues& from) const;
  [[nodiscard]] int series_terms_for(const Kick& kick) const;
  void sum_series(const Kick& kick, int terms, SignPlace signs) const;

  System& system_;
  Device& device_;
  int index_;
  const Modes& modes_;
  const std::vector<LineTransform>& transforms_;
  NodeShape shape_;
  NodeValues values_;
  const SplitTables* tables_[3] = {};
  bool pushed_[3] = {};  ///< whether a field acts along each axis
  std::vector<Slab> slabs_;
  std::vector<std::array<StreamingPhases, 3>> phases_;
  std::optional<SharedStream> shared_[3];  ///< along the axes that are split
  Table<const double> weights_;
  Forms across_;
  List<const double> ladder_;
  double largest_node_ = 0;
};

}  // namespace vlaskew
