// The whole grid on each of several ranks, for equations that every rank solves alike.
#pragma once

#include <vector>

#include "solver/domain/domain.hpp"

namespace vlaskew {

class WholeGrid {
 public:
  /// The rank's own domain must outlive it.
  explicit WholeGrid(const Domain& own);

  const Domain domain;

  /// Fills one row over the whole grid from that of each rank.
  void gather(const Rows& whole, const Rows& own) const;
  /// Copies this rank's part of some rows.
  void keep_own(const Rows& own, const Rows& whole) const;

 private:
  /// The ranks along one axis send each other what they have so far.
  struct Messages {
    Exchange::Pieces sent, received;
  };

  /// Within a whole array, and without padding.
  [[nodiscard]] Region own_part(Index rows) const;

  const Domain& own_;
  std::vector<Messages> messages_;
};

}  // namespace vlaskew
