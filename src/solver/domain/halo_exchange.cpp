#include "solver/domain/halo_exchange.hpp"

namespace vlaskew {

Region HaloExchange::add_halo(const std::vector<Index>& extents) {
  Region halo = Region::dense(extents);
  halo.offset = size_;
  size_ += round_up(halo.size(), cache_line);
  return halo;
}

void HaloExchange::reserve() const {
  if (size_ == 0) return;
  domain_.exchange().reserve(sent_, received_);
  domain_.exchange().reserve(Exchange::gathered, size_);
}

void HaloExchange::start(const double* first_array) const {
  if (size_ > 0) domain_.exchange().start(first_array, sent_, halos(), received_);
}

void HaloExchange::finish() const {
  if (size_ > 0) domain_.exchange().finish();
}

}  // namespace vlaskew
