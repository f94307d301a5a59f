// Carries the potential of Boltzmann's electrons from one step to the next, as the first guess of their solves.
#include "kernels/algebra/vectors.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class BoltzmannGuess : public StepOperator {
 public:
  explicit BoltzmannGuess(const BoltzmannSolver& electrons) : electrons_(electrons) {}

  void apply(double /*step*/) override { electrons_.keep_guess(); }
  void forget_state() override { clear(electrons_.whole().device(), flattened(electrons_.guess())); }

  void declare(SavedArrays& arrays) override {
    arrays.add_rows("boltzmann_guess", electrons_.whole(), electrons_.guess()).spans_space = false;
  }

 private:
  const BoltzmannSolver& electrons_;
};

}  // namespace

void add_boltzmann_guess(const OperatorContext& context, StepOperators& operators) {
  if (const auto& electrons = context.system.field->boltzmann)
    operators.push_back(std::make_unique<BoltzmannGuess>(*electrons));
}

}  // namespace vlaskew
