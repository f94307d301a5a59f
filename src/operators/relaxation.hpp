// What collisions and absorbing layers share: a rate at each point, and half a step on each side of the
// integrator's.
#pragma once

#include "operators/step_operator.hpp"

namespace vlaskew {

class Relaxation : public StepOperator {
 public:
  void lead(double step) final;
  void apply(double step) final;
  void anchor(const Diagnostics& now) override;
  void restore(const Checkpoint& checkpoint) override;

 protected:
  Relaxation(System& system, Rate Species::*rate, const char* key);

  /// For the time that the paces are set to.
  virtual void relax() = 0;

  struct Paced {
    int species;
    Rows pace;
  };
  System& system_;
  std::vector<Paced> paced_;  ///< the species that have the rate

 private:
  void relax_for(double duration);

  double duration_ = 0;  ///< of the paces
  double ahead_ = 0;     ///< of the integrator. A step that it fails leaves this to the parts that retry it.
};

}  // namespace vlaskew
