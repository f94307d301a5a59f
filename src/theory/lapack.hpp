// Small dense complex matrices.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

namespace vlaskew {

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

  // The unit vector x with the least |a x|, for a matrix that is no wider than it is high.
  bool null_vector(Matrix a, std::vector<Complex>& x) {
    std::vector<double> values(a.columns);
    zgesvd_("N", "O", &a.rows, &a.columns, a.values.data(), &a.rows, values.data(), &unused_, &one_, &unused_,
            &one_, work_.data(), &size_, real_work_.data(), &status_, 1, 1);
    x.resize(a.columns);
    for (int j = 0; j < a.columns; ++j) x[j] = std::conj(a(a.columns - 1, j));
    return status_ == 0;
  }

  // Leaves the solution in the first rows of `b`.
  bool least_squares(Matrix a, Matrix& b) {
    zgels_("N", &a.rows, &a.columns, &b.columns, a.values.data(), &a.rows, b.values.data(), &b.rows, work_.data(),
           &size_, &status_, 1);
    const auto is_finite = [](Complex value) { return std::isfinite(std::norm(value)); };
    return status_ == 0 && std::all_of(b.values.begin(), b.values.end(), is_finite);
  }

  // The eigenvalues of the square matrix that the first rows make.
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

}  // namespace vlaskew
