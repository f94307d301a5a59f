// The planes of one array that lie beyond this rank's box along a split axis. They continue around the period, even
// between walls.
#pragma once

#include "solver/domain/halo_exchange.hpp"

namespace vlaskew {

/// Where an array lies among those that share a halo exchange.
struct ArrayPlace {
  Index offset, rows;
};

inline int around_period(int point, int points) { return (point % points + points) % points; }

class Halo {
 public:
  /// Adds its messages to the exchange, which must outlive it like the domain.
  Halo(const Domain& domain, int axis, int reach, ArrayPlace array, HaloExchange& exchange);

  /// The `reach` planes below the box, and then those above it. Along x they are (plane, line, row), and otherwise
  /// (plane and the other of y and z, row, x).
  [[nodiscard]] Rows planes() const;

 private:
  const Mesh& mesh_;
  const HaloExchange& exchange_;
  int axis_, reach_;
  Index rows_;
  Index offset_ = 0;  ///< among all halos
};

}  // namespace vlaskew
