// An expression as a list of terms, evaluated for many places at once.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "vlaskew/errors.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew::input {

/// x, y, z, vx, vy, vz and t.
using Place = std::array<double, 7>;
inline constexpr int first_velocity = 3;
inline constexpr int time_variable = 6;

struct Term {
  enum class Kind { constant, variable, add, subtract, multiply, divide, call, comparison, choice };

  Kind kind = Kind::constant;
  std::vector<std::size_t> operands = {};  ///< earlier terms
  double value = 0;
  int variable = 0;
  std::function<double(double, double)> function = {};  ///< a lone operand is passed twice
  unsigned uses = 0;                                    ///< a bit for each variable that it depends on
};

/// A term is computed once for a batch over which it is uniform, and not again until its variables change.
class Formula {
 public:
  /// The last term is the result. `second_variable` is that of `Function::evaluate`.
  Formula(std::vector<Term> terms, int second_variable);
  /// Each copy has values of its own, so that it may run on another thread.
  Formula(const Formula& other) : terms_(other.terms_), second_variable_(other.second_variable_) {}
  Formula& operator=(const Formula&) = delete;

  void operator()(const Places& places, double* values);
  void operator()(const double* x, const double* second, double* values, std::size_t count);
  double operator()(const Place& place);

  [[nodiscard]] bool uses(int variable) const { return (terms_->back().uses >> variable & 1U) != 0; }
  [[nodiscard]] bool is_constant() const { return terms_->back().uses == 0; }
  /// The two factors, if it is written as a function of position times one of velocity.
  [[nodiscard]] std::optional<std::pair<Formula, Formula>> factors() const;

  /// The formula's values as one variable takes the given values, and the others stay as in `through`.
  std::vector<double> line(const Place& through, int variable, const std::vector<double>& values);
  /// The values of one variable at which any term changes sign, or a comparison changes its outcome. They are
  /// bracketed by `samples`, and then bisected. This finds the centre of exp(-((t - 1) / w)^2) however small w is,
  /// which samples of the formula's own value would miss.
  std::vector<double> sign_changes(const Place& through, int variable, std::vector<double> samples);

 private:
  /// The values of one variable in a batch: an array, or if that is null, one value for all.
  struct Argument {
    const double* values = nullptr;
    double otherwise = 0;
  };
  using Arguments = std::array<Argument, 7>;

  static Arguments arguments_at(const Place& place);
  void evaluate(Arguments arguments, std::size_t count, double* values);
  void update(const Arguments& arguments, std::size_t count);
  void compute(const Term& term, std::vector<double>& result) const;

  std::shared_ptr<const std::vector<Term>> terms_;
  int second_variable_;
  std::vector<std::vector<double>> values_;  ///< of each term in the last batch; only one where it was uniform
};

/// Thrown by the stand-in for a function that was given as code, in a problem that was read back from a file.
class MissingFunction : public InputError {
 public:
  using InputError::InputError;
};

/// Null for a function that was given as code.
const Formula* formula_of(const Function& function);

}  // namespace vlaskew::input
