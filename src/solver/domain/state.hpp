// The unknowns of a simulation.
#pragma once

#include <vector>

#include "solver/domain/domain.hpp"

namespace vlaskew {

/// One contiguous vector, and Views of its parts: each species' coefficients, and then the fields, if they have
/// equations of their own.
struct State {
  Vector all;
  std::vector<Rows> parts;
  Rows fields;  ///< that last part; not given if there is none
};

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
