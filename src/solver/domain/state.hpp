// The unknowns of a simulation.
#pragma once

#include <vector>

#include "kernels/algebra/stages.hpp"
#include "solver/domain/domain.hpp"

namespace vlaskew {

/// One contiguous vector, and Views of its parts: each species' coefficients, and then the fields, if they have
/// equations of their own, or the charges that walls collect.
struct State {
  Vector all;
  std::vector<Rows> parts;
  Rows fields;  ///< that last part; not given if there is none
};

/// What is done with the rate of a whole state: an `Update` for each of its parts.
struct Target {
  const State& out;
  double gain;
  const State* plus = nullptr;
  const State* minus = nullptr;
  const Update::Fold* fold = nullptr;
};

inline Update update_of(const Target& target, int part) {
  return {target.out.parts[part],
          target.gain,
          target.plus != nullptr ? target.plus->parts[part] : Rows(),
          target.minus != nullptr ? target.minus->parts[part] : Rows(),
          target.fold != nullptr,
          target.fold != nullptr ? *target.fold : Update::Fold{}};
}

/// The sizes of a state's parts. It makes as many states as an integrator needs.
class StateLayout {
 public:
  /// The domain must outlive it.
  StateLayout(const Domain& domain, std::vector<Index> species_rows, Index field_rows);

  [[nodiscard]] const std::vector<Index>& part_rows() const { return rows_; }
  [[nodiscard]] std::vector<Index> part_sizes() const;
  [[nodiscard]] Index size() const { return size_; }

  [[nodiscard]] State view(const Vector& vector) const;
  [[nodiscard]] State allocate(const char* label) const;

 private:
  const Domain& domain_;
  std::vector<Index> rows_;
  bool has_fields_;
  Index size_ = 0;
};

}  // namespace vlaskew
