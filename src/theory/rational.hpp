// A ratio of polynomials through samples of an analytic function, which continues it beyond them.
#pragma once

#include <vector>

#include "theory/lapack.hpp"

namespace vlaskew::theory {

class Rational {
 public:
  struct Sample {
    Complex z, value;
    double error = 0;  ///< that the value may have
  };

  Rational() = default;
  /// By the AAA algorithm of Nakatsukasa, Sete and Trefethen.
  explicit Rational(const std::vector<Sample>& samples);

  Complex operator()(Complex z) const;

 private:
  std::vector<Sample> support_;
  std::vector<Complex> weights_;
};

}  // namespace vlaskew::theory
