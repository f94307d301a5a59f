#pragma once

#include <complex>
#include <vector>

namespace vlaskew {

/// One term of a sum over exp(exponent * n), with n counting samples.
struct Exponential {
  std::complex<double> exponent;
  double share = 0;  ///< its norm over the norm of the samples, in their later half
};

/// The few exponentials whose sum is the samples, by the matrix pencil method of Hua and Sarkar.
/// Gives none if a few do not suffice.
std::vector<Exponential> fit_exponentials(const std::vector<std::complex<double>>& samples);

}  // namespace vlaskew
