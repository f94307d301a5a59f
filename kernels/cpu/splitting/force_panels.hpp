// The tuned force stage. A few registers of points by a few columns of modes make a *panel*, which changes basis,
// rotates, and changes back within the first-level cache.
#pragma once

#include <array>

#include "kernels/cpu/algebra/panel.hpp"
#include "kernels/cpu/splitting/hooks.hpp"

namespace vlaskew::cpu {

/// Whether the state is too large for the caches. The kernels then prefetch, since the hardware follows few
/// streams.
inline bool outgrows_caches(const Rows& state) { return state.size() >= 1 << 21; }

/// Runs all of a stage but the products with the modes, for `count` registers of columns. Register i takes the
/// table of factors i modulo `span`.
using ShortPush = void (*)(const ForceAxis&, Kick::Place, const RegisterPanel& to, const RegisterPanel& from,
                           const double* factors, int span, int count);
/// The function for columns of so many modes, or null if they do not fit the registers.
ShortPush short_push(int modes);

class PanelForce {
 public:
  /// Also reserves its scratch.
  PanelForce(Device& device, const Rows& state, Index points, const Modes& modes,
             const std::array<ForceAxis, 3>& axes);
  void apply(const Kick& kick) const;

 private:
  class Stage;

  /// How many terms the series for a weak force needs, or zero where the change of basis is cheaper.
  [[nodiscard]] int terms_for(const Kick& kick, int axis) const;

  Device* device_;
  Rows state_;
  Index points_;
  Modes modes_;
  std::array<ForceAxis, 3> axes_;
  std::array<Columns, 3> columns_{};
  std::array<int, 3> together_{};  ///< the columns in a panel
  int span_;                       ///< the registers of points that a thread takes at a time
  Box tasks_;                      ///< the lines, the spans of each, and the parts of their columns
};

}  // namespace vlaskew::cpu
