#include "solver/integrators/mean_operators.hpp"

#include <cmath>

#include "vlaskew/errors.hpp"

// The last two arguments are the lengths of the strings, which Fortran passes unseen.
extern "C" void zheev_(const char* job, const char* triangle, const int* n, std::complex<double>* matrix,
                       const int* stride, double* values, std::complex<double>* work, const int* work_size,
                       double* real_work, int* info, std::size_t, std::size_t);

namespace vlaskew {

int HermiteSpace::size() const {
  int count = 1;
  for (const Basis& basis : axes_) count *= basis.modes;
  return count;
}

HermiteSpace HermiteSpace::across(int axis) const {
  HermiteSpace rest = *this;
  if (axis < static_cast<int>(axes_.size())) rest.axes_[axis] = {1, 0, 1};
  return rest;
}

HermiteSpace::Series HermiteSpace::ladder(int axis, const Series& f, double below, double centre,
                                          double above) const {
  std::size_t stride = 1;
  for (int a = 0; a < axis; ++a) stride *= axes_[a].modes;
  const int modes = axes_[axis].modes;
  Series result(f.size());
  for (std::size_t row = 0; row < f.size(); ++row) {
    const auto n = static_cast<int>(row / stride % modes);
    result[row] = centre * f[row];
    if (n > 0) result[row] += below * std::sqrt(n / 2.0) * f[row - stride];
    if (n + 1 < modes) result[row] += above * std::sqrt((n + 1) / 2.0) * f[row + stride];
  }
  return result;
}

HermiteSpace::Series HermiteSpace::velocity(int axis, const Series& f) const {
  if (axis >= static_cast<int>(axes_.size())) return Series(f.size());
  return ladder(axis, f, axes_[axis].scale, axes_[axis].shift, axes_[axis].scale);
}

HermiteSpace::Series HermiteSpace::kick(int axis, const Series& f) const {
  if (axis >= static_cast<int>(axes_.size())) return Series(f.size());
  return ladder(axis, f, 1 / axes_[axis].scale, 0, -1 / axes_[axis].scale);
}

HermiteSpace::Series HermiteSpace::rate(int component, const Series& f) const {
  if (component < 3) return kick(component, f);
  const int a = (component + 1) % 3, b = (component + 2) % 3;
  Series result = kick(a, velocity(b, f));
  const Series other = kick(b, velocity(a, f));
  for (std::size_t row = 0; row < f.size(); ++row) result[row] -= other[row];
  return result;
}

TransverseMotion::TransverseMotion(const HermiteSpace& space, int axis, const UniformForces& forces)
    : size_(space.across(axis).size()) {
  const HermiteSpace across = space.across(axis);
  const auto append = [](std::vector<double>& matrix, const HermiteSpace::Series& column) {
    matrix.insert(matrix.end(), column.begin(), column.end());
  };
  for (int column = 0; column < size_; ++column) {
    HermiteSpace::Series unit(size_), sum(size_);
    unit[column] = 1;
    for (int a = 0; a < 3; ++a) {
      if (a != axis) append(velocities_[a], across.velocity(a, unit));
    }
    for (int component = 0; component < 6; ++component) {
      const HermiteSpace::Series rate = across.rate(component, unit);
      for (int row = 0; row < size_; ++row) sum[row] += forces[component] * rate[row];
    }
    append(forcing_, sum);
  }
}

std::vector<std::complex<double>> TransverseMotion::eigenbasis(const std::array<double, 3>& wave_vector) const {
  std::vector<std::complex<double>> matrix(forcing_.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i].imag(forcing_[i]);
  for (int a = 0; a < 3; ++a) {
    for (std::size_t i = 0; i < velocities_[a].size(); ++i) matrix[i] += wave_vector[a] * velocities_[a][i];
  }
  const int work_size = 64 * size_;
  const auto size = static_cast<std::size_t>(size_);
  std::vector<std::complex<double>> work(work_size);
  std::vector<double> values(size), real_work(3 * size);
  int info = 0;
  zheev_("V", "U", &size_, matrix.data(), &size_, values.data(), work.data(), &work_size, real_work.data(), &info,
         1, 1);
  if (info != 0) throw RunError("LAPACK could not diagonalise the motion across the magnetic field");

  std::vector<std::complex<double>> result(values.begin(), values.end());
  for (std::size_t mode = 0; mode < size; ++mode) {
    for (std::size_t value = 0; value < size; ++value) result.push_back(matrix[mode + value * size]);
  }
  return result;
}

}  // namespace vlaskew
