#include "theory/fit_exponentials.hpp"

#include <algorithm>
#include <cmath>

using Complex = std::complex<double>;

// LAPACK. The trailing sizes are the lengths of the character arguments.
extern "C" {
void zgesvd_(const char*, const char*, const int*, const int*, Complex*, const int*, double*, Complex*, const int*,
             Complex*, const int*, Complex*, const int*, double*, int*, std::size_t, std::size_t);
void zgels_(const char*, const int*, const int*, const int*, Complex*, const int*, Complex*, const int*, Complex*,
            const int*, int*, std::size_t);
void zgeev_(const char*, const char*, const int*, Complex*, const int*, Complex*, Complex*, const int*, Complex*,
            const int*, Complex*, const int*, double*, int*, std::size_t, std::size_t);
}

namespace vlaskew {
namespace {

struct Matrix {
  Matrix(int row_count, int column_count) : rows(row_count), columns(column_count), values(rows * columns) {}
  Complex& operator()(int row, int column) { return values[row + column * rows]; }

  int rows, columns;
  std::vector<Complex> values;
};

// Each call gives false on failure.
class Lapack {
 public:
  explicit Lapack(int largest_side) : size_(8 * largest_side), work_(size_), real_work_(size_) {}

  // Replaces the matrix by its left singular vectors.
  bool singular_values(Matrix& a, std::vector<double>& values) {
    values.resize(a.columns);
    zgesvd_("O", "N", &a.rows, &a.columns, a.values.data(), &a.rows, values.data(), &unused_, &one_, &unused_,
            &one_, work_.data(), &size_, real_work_.data(), &status_, 1, 1);
    return status_ == 0;
  }

  // Leaves the solution in the first rows of `b`.
  bool least_squares(Matrix a, Matrix& b) {
    zgels_("N", &a.rows, &a.columns, &b.columns, a.values.data(), &a.rows, b.values.data(), &b.rows, work_.data(),
           &size_, &status_, 1);
    const auto is_finite = [](Complex value) { return std::isfinite(std::norm(value)); };
    return status_ == 0 && std::all_of(b.values.begin(), b.values.end(), is_finite);
  }

  // Of the square that the first rows make.
  bool eigenvalues(Matrix a, std::vector<Complex>& values) {
    values.resize(a.columns);
    zgeev_("N", "N", &a.columns, a.values.data(), &a.rows, values.data(), &unused_, &one_, &unused_, &one_,
           work_.data(), &size_, real_work_.data(), &status_, 1, 1);
    return status_ == 0;
  }

 private:
  int size_;
  int one_ = 1;
  int status_ = 0;
  Complex unused_;
  std::vector<Complex> work_;
  std::vector<double> real_work_;
};

// The columns of the Hankel matrix y(i + j) span the sequences z^i, and a shift by one row multiplies each by its
// z.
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
