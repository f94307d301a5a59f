// Owns the ledger of particles, momentum and energy, and the accounts that operators open in it. It saves them too.
#pragma once

#include <string>
#include <vector>

#include "kernels/diagnostics/ledger.hpp"
#include "solver/equations/component.hpp"

namespace vlaskew {

class Accounts : public Component {
 public:
  /// The system must outlive it.
  explicit Accounts(const System& system);

  const Ledger ledger;

  /// For an operator that adds particles, momentum or energy on purpose. Its totals are saved under this name.
  Account open(std::string name);
  /// After a run that has failed, an invariant whose totals are not finite starts again from zero.
  void forget_state() override;
  void declare(SavedArrays& arrays) override;

 private:
  struct Named {
    std::string name;
    List<double> totals;
  };

  /// Calls `work(budgets)` on a copy on the host, and sends that back.
  template <class Work>
  void edit(const Work& work) const;

  Device& device_;
  const Plasma& plasma_;
  std::vector<Named> accounts_;
};

/// After a run that has failed, the running totals that are not finite start again from zero.
void zero_where_failed(Device& device, const Vector& totals);

}  // namespace vlaskew
