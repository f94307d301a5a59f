#include "theory/fit_exponentials.hpp"

#include <algorithm>
#include <cmath>

#include "theory/lapack.hpp"

namespace vlaskew {
namespace {

// The ratios z of the sequences z^i that the samples are a sum of. These sequences span the columns of the Hankel
// matrix y(i + j), and a shift by one row multiplies each by its z.
std::vector<Complex> ratios(const std::vector<Complex>& samples, Lapack& lapack) {
  constexpr double noise = 1e-5;  // this and the next are relative to the largest singular value
  constexpr double most_unexplained = 1e-3;
  const int count = static_cast<int>(samples.size());
  Matrix hankel(count - count / 3 + 1, count / 3);
  for (int j = 0; j < hankel.columns; ++j) std::copy_n(&samples[j], hankel.rows, &hankel(0, j));
  std::vector<double> singular;
  if (!lapack.singular_values(hankel, singular) || !(singular.back() < most_unexplained * singular.front()))
    return {};
  const double floor = std::max(noise * singular.front(), 3 * singular.back());
  const int rank = std::count_if(singular.begin(), singular.end(), [&](double value) { return value > floor; });

  Matrix upper(hankel.rows - 1, rank), lower(hankel.rows - 1, rank);
  for (int j = 0; j < rank; ++j) {
    std::copy_n(&hankel(0, j), upper.rows, &upper(0, j));
    std::copy_n(&hankel(1, j), lower.rows, &lower(0, j));
  }
  std::vector<Complex> result;
  if (!lapack.least_squares(upper, lower) || !lapack.eigenvalues(lower, result)) return {};
  return result;
}

}  // namespace

std::vector<Exponential> fit_exponentials(const std::vector<Complex>& samples) {
  const int count = static_cast<int>(samples.size());
  Lapack lapack(count);
  const std::vector<Complex> factors = ratios(samples, lapack);
  if (factors.empty()) return {};

  Matrix powers(count, static_cast<int>(factors.size())), amplitudes(count, 1);
  amplitudes.values = samples;
  for (int j = 0; j < powers.columns; ++j) {
    for (int n = 0; n < count; ++n) powers(n, j) = n == 0 ? 1 : powers(n - 1, j) * factors[j];
  }
  if (!lapack.least_squares(powers, amplitudes)) return {};

  std::vector<Exponential> terms;
  for (int j = 0; j < powers.columns; ++j) {
    double term = 0, total = 0;
    for (int n = count / 2; n < count; ++n) {
      term += std::norm(amplitudes(j, 0) * powers(n, j));
      total += std::norm(samples[n]);
    }
    terms.push_back({std::log(factors[j]), std::sqrt(term / total)});
  }
  return terms;
}

}  // namespace vlaskew
