// The messages that bring the halos of several arrays from the neighbouring ranks, all in one exchange.
#pragma once

#include "solver/domain/domain.hpp"

namespace vlaskew {

class HaloExchange {
 public:
  explicit HaloExchange(const Domain& domain) : domain_(domain) {}

  // Setting up: add each halo and its messages, and then reserve the buffers.

  /// Returns the place of a dense halo of these extents among all halos.
  Region add_halo(const std::vector<Index>& extents);
  void receive(int peer, const Region& of_halos) { received_.push_back({peer, of_halos}); }
  void send(int peer, const Region& of_arrays) { sent_.push_back({peer, of_arrays}); }
  void reserve() const;

  void start(const double* first_array) const;
  void finish() const;
  /// Where the halos arrive. Any other exchange overwrites them.
  [[nodiscard]] double* halos() const { return domain_.exchange().data(Exchange::gathered); }

 private:
  const Domain& domain_;
  Exchange::Pieces sent_, received_;
  Index size_ = 0;
};

}  // namespace vlaskew
