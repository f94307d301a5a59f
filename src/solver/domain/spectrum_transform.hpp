// One part of the stages' states to its spectrum over all axes, and back. Where space is split, so are the
// wavenumbers: along y and z like the points, and along x by sheets.
#pragma once

#include <optional>

#include "kernels/algebra/spectrum.hpp"
#include "solver/domain/pencils.hpp"
#include "solver/domain/state.hpp"

namespace vlaskew {

class SpectrumTransform {
 public:
  /// `ffts` has one for each axis, and must outlive this.
  SpectrumTransform(const Domain& domain, const Fft* ffts, Index rows, int stages);

  /// This rank's sheets along x.
  static Span own_sheets(const Domain& domain);
  /// kappa for this rank's wavenumbers, as (axis, wavenumber).
  static Table<const double> own_symbols(const Domain& domain);

  /// Each stage starts a batch, as each species has its own: a dense one's rounding would swamp a faint one.
  [[nodiscard]] Index stage_rows() const { return stage_rows_; }
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  /// Another of the same shape, or one for the same waves with any number of rows.
  [[nodiscard]] Spectrum allocate() const { return allocate(stages_ * stage_rows_); }
  [[nodiscard]] Spectrum allocate(Index rows) const;

  /// `states` has one for each stage.
  void apply(const State* states, int part, bool backward) const;

 private:
  void along_x(const Rows& rows, const Spectrum& waves, Index first_row, bool backward) const;
  void along_split_x(const Rows& rows, Index first_row, bool backward) const;
  void across(int axis, const Spectrum& waves, bool backward) const;
  void across_split(int axis, bool backward) const;

  const Domain* domain_;
  const Fft* ffts_;
  int stages_;
  Index stage_rows_;
  Spectrum spectrum_;
  // For each axis that is split. Along x the values come in pencils, and the waves go in others.
  std::optional<RowPencils> values_;
  std::optional<Pencils> waves_[3];
};

}  // namespace vlaskew
