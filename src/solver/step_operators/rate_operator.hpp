// What collisions and Krook's operator share: a rate at each point, and half a step on each side of the
// integrator's.
#pragma once

#include <optional>

#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

/// An operator's two halves between steps may be `joined` into one, so that it finishes a step only when the state
/// is measured. Only the last operator that changes more than density, momentum and energy may do that. One that is
/// `parted` does not, but continues from a checkpoint of a run that did.
enum class Halves { apart, joined, parted };

class RateOperator : public StepOperator {
 public:
  void lead(double step) final;
  void apply(double step) final;
  bool settle() final;
  void unsettle() final;
  void forget_state() final;
  void declare(SavedArrays& arrays) override;

 protected:
  /// Without a `kind` it has no factors. Joined halves need the `spare` state.
  RateOperator(System& system, std::optional<RateKind> kind, Halves halves = Halves::apart,
               const State* spare = nullptr);

  [[nodiscard]] double duration() const { return duration_; }

  /// Relaxes for the duration that the factors are set to. It does not `last` if it serves only a measurement, and
  /// is undone afterwards.
  virtual void relax(bool lasts) = 0;

  struct Relaxing {
    int species;
    Rows factors;  ///< the rows of `RelaxationFactors`
  };
  System& system_;
  const Plasma& plasma_ = system_.plasma;
  std::vector<Relaxing> relaxing_;  ///< the species that have the rate

 private:
  void relax_for(double duration, bool lasts = true);

  Halves halves_;
  const State* spare_;
  double duration_ = 0;  ///< that the factors are set to
  /// The time by which it is ahead of the integrator. If a step fails, its lead counts for the parts that retry it.
  double ahead_ = 0;
};

}  // namespace vlaskew
