// The Fourier variant works on more points than it has wavenumbers (basis/grid.hpp). This cuts a state back to
// those wavenumbers, by a dense product.
#pragma once

#include "solver/domain/state.hpp"

namespace vlaskew {

class FourierTruncation {
 public:
  /// The domain must outlive it.
  FourierTruncation(const Domain& domain, const StateLayout& layout);

  /// In place.
  void apply(const State& state) const;

  /// A kernel that writes its result here saves that a copy. `truncate_input` then gives it truncated.
  [[nodiscard]] const State& input() const { return input_; }
  [[nodiscard]] const State& truncate_input() const;

 private:
  void truncate_into(const State& out) const;

  const Domain& domain_;
  /// Two periods of the response to a point. Each row of the matrix is a part of that.
  List<const double> response_;
  State input_, output_;
};

}  // namespace vlaskew
