// Measures what an operator adds to the particles, the momentum and the energy, and enters that in its account.
#pragma once

#include <string>
#include <vector>

#include "kernels/diagnostics/changes.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

class ChangeMeter {
 public:
  struct Options {
    bool kinetic_energy = true;  ///< whether the operator can change it, or the momentum
    bool momentum = true;        ///< or else a change of it is left as a drift
    bool by_species = false;     ///< whether the energy is wanted for each species
    bool keeps_densities = false;
  };

  /// The account's totals are saved under this name.
  ChangeMeter(const OperatorContext& context, const std::string& name, const Options& options);

  /// Both overwrite `Plasma::moments`.
  void before() const { count(false); }
  void after() const { count(true); }

  /// Each species' first moment as `before` found it, if the options ask for that.
  [[nodiscard]] const Rows& densities() const { return kernel_.kept; }

  /// For the operator's own functions of these names.
  void forget_state() const;
  void declare(SavedArrays& arrays) const;
  void fetch_report();

  // What had been added when it was last fetched.
  [[nodiscard]] double added(int place) const { return added_[place]; }
  [[nodiscard]] double energy_of(int species) const { return by_species_[species]; }

 private:
  void count(bool after) const;

  System& system_;
  std::string name_;
  CountChange kernel_;
  Sums sums_;
  std::vector<double> added_, by_species_;
};

}  // namespace vlaskew
