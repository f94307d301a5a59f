// Corrects derivatives at the faces of a rank's box. The kernels treat the box as periodic, and so need no halo.
// Derivatives are linear, so the terms that wrapped around the box can be replaced afterwards with those from the
// neighbouring rank.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// One term of a correction: weight times (the halo's plane `beyond` - the box's own plane that was `taken` for
/// it).
struct FaceTerms {
  double weight;
  int beyond, taken;
};

/// One plane of the box whose stencil reaches past a face.
struct FacePlane {
  int position;
  int count;
  FaceTerms terms[2 * Derivative::near_reach];
};

/// Calls `correct(axis, line, row, j, missing)` wherever the derivative along one axis needs a correction.
/// `missing(row)` is what must be added to the derivative there, for any row of `own`.
///
/// For a finite difference, `planes` is given. Along y or z, `beyond` is then (plane and the other of y and z, row,
/// x), and this runs over the lines of the planes. Along x, it is (plane, line, row), and this runs over the lines
/// by the rows' planes. For the spectral derivative, the kernels have left the axis out altogether, and `beyond`
/// holds the whole derivative.
template <class Correction>
struct AtFace {
  static constexpr const char* label = Correction::label;
  static constexpr int packs = 4;
  int axis;
  unsigned lines_along_y;
  List<const FacePlane> planes;
  Rows own, beyond;
  Correction correct;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index item, Index row, Index j) const {
    if (!given(planes)) {
      return correct(axis, item, row, j, [&](Index r) VLASKEW_INLINED { return get<Simd>(beyond, item, r, j); });
    }
    const auto count = static_cast<unsigned>(planes.extent(0));
    if (axis == 0) return across_x(item, row / count, planes(row % count));
    // The planes run fastest, since they read the same lines.
    const Index other = static_cast<unsigned>(item) / count;
    const FacePlane& plane = planes(item - other * count);
    const Index others = axis == 1 ? static_cast<unsigned>(own.extent(0)) / lines_along_y : lines_along_y;
    const Index first = axis == 1 ? other * lines_along_y : other;
    const Index stride = axis == 1 ? 1 : lines_along_y;
    correct(axis, first + plane.position * stride, row, j, [&](Index r) VLASKEW_INLINED {
      Simd sum{};
      for (int t = 0; t < plane.count; ++t) {
        const FaceTerms term = plane.terms[t];
        sum += term.weight * (get<Simd>(beyond, term.beyond * others + other, r, j) -
                              get<Simd>(own, first + term.taken * stride, r, j));
      }
      return sum;
    });
  }

  KOKKOS_INLINE_FUNCTION void across_x(Index line, Index row, const FacePlane& plane) const {
    correct(0, line, row, Index{plane.position}, [&](Index r) {
      double sum = 0;
      for (int t = 0; t < plane.count; ++t) {
        const FaceTerms term = plane.terms[t];
        sum += term.weight * (beyond(term.beyond, line, r) - own(line, r, term.taken));
      }
      return sum;
    });
  }
};

/// Corrects the term -V_a D_a C of the Vlasov operator.
struct CorrectStreaming {
  static constexpr const char* label = "vlaskew::Vlasov::boundary_correction";
  Modes modes;
  Update update;

  template <class Lack>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int axis, Index line, Index row, Index j, const Lack& missing) const {
    const Neighbours near = modes.neighbours(axis, static_cast<int>(row));
    const Frame& frame = modes.data(0).along[axis];
    auto rate = -frame.scale *
                (near.weight[0] * missing(row + near.offset[0]) + near.weight[1] * missing(row + near.offset[1]));
    if (frame.shift != 0) rate -= frame.shift * missing(row);
    update.amend(rate, line, row, j);
  }
};

/// Corrects the curls of Maxwell's equations.
struct CorrectCurls {
  static constexpr const char* label = "vlaskew::Maxwell::boundary_correction";
  double light_speed;
  Update update;

  template <class Lack>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int axis, Index line, Index component, Index j,
                                              const Lack& missing) const {
    const bool electric = component < 3;
    const int i = static_cast<int>(component % 3);
    if (i == axis) return;
    const double factor = (axis == (i + 1) % 3) == electric ? light_speed : -light_speed;
    update.amend(factor * missing((electric ? 3 : 0) + 3 - i - axis), line, component, j);
  }
};

/// Corrects the divergence that `GaussDefect` has subtracted from `out`.
struct CorrectDivergence {
  static constexpr const char* label = "vlaskew::Fields::boundary_correction";
  int first;
  Rows out;

  template <class Lack>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int axis, Index line, Index /*one*/, Index j,
                                              const Lack& missing) const {
    const auto slope = missing(first + axis);
    put(get<std::remove_const_t<decltype(slope)>>(out, line, 0, j) - slope, out, line, 0, j);
  }
};

/// The derivative along an axis, for data that holds the whole period of that axis.
struct Differentiate {
  static constexpr const char* label = "vlaskew::Fields::differentiate";
  Mesh mesh;
  int axis;
  Rows in, out;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    put(mesh.slope<Simd>(axis, in, line, row, j), out, line, row, j);
  }
};

}  // namespace vlaskew
