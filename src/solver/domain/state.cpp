#include "solver/domain/state.hpp"

namespace vlaskew {

StateLayout::StateLayout(const Domain& domain, std::vector<Index> species_rows, Index field_rows)
    : domain_(domain), rows_(std::move(species_rows)), has_fields_(field_rows > 0) {
  if (has_fields_) rows_.push_back(field_rows);
  for (const Index rows : rows_) size_ += domain.size_of(rows);
}

std::vector<Index> StateLayout::part_sizes() const {
  std::vector<Index> sizes = rows_;
  for (Index& size : sizes) size = domain_.size_of(size);
  return sizes;
}

State StateLayout::view(const Vector& vector) const {
  State state{vector, {}, {}};
  double* data = vector.data();
  for (const Index rows : rows_) {
    state.parts.push_back(domain_.view(data, rows));
    data += domain_.size_of(rows);
  }
  if (has_fields_) state.fields = state.parts.back();
  return state;
}

State StateLayout::allocate(const char* label) const {
  return view(domain_.device().allocate<Vector>(label, size_));
}

}  // namespace vlaskew
