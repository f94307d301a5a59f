// What collisions and absorbing layers share: a rate at each point, and half a step on each side of the
// integrator's.
#pragma once

#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

class Relaxation : public StepOperator {
 public:
  void lead(double step) final;
  void apply(double step) final;
  bool settle() final;
  void unsettle() final;
  void save(Checkpoint& checkpoint) const override;
  void check(const Checkpoint& checkpoint) const override;
  void anchor(const Diagnostics& now) override;
  void restore(const Checkpoint& checkpoint) override;

 protected:
  /// Given a `spare` state, it takes the two halves between steps as one, and finishes a step only for a look at
  /// it. Only the last operator that changes more than the three moments may do that.
  Relaxation(System& system, Rate Species::*rate, const char* key, const State* spare = nullptr);

  /// For the time that the paces are set to. What is only for a look does not last.
  virtual void relax(bool lasts) = 0;

  struct Paced {
    int species;
    Rows pace;
  };
  System& system_;
  std::vector<Paced> paced_;  ///< the species that have the rate

 private:
  void relax_for(double duration, bool lasts = true);

  const State* spare_;
  double duration_ = 0;  ///< of the paces
  double ahead_ =
      0;  ///< of the integrator, or behind it. A step that it fails leaves this to the parts that retry it.
};

}  // namespace vlaskew
