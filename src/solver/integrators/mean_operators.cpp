#include "solver/integrators/mean_operators.hpp"

#include <algorithm>
#include <cmath>

#include "vlaskew/errors.hpp"

// The last two arguments are the lengths of the strings, which Fortran passes unseen.
extern "C" void zheev_(const char* job, const char* triangle, const int* n, std::complex<double>* matrix,
                       const int* stride, double* values, std::complex<double>* work, const int* work_size,
                       double* real_work, int* info, std::size_t, std::size_t);

namespace vlaskew {
namespace {

/// The sets of rows that a square matrix connects by more than `least`.
std::vector<std::vector<int>> connected_rows(const std::vector<double>& matrix, int size, double least) {
  std::vector<std::vector<int>> groups;
  std::vector<bool> is_placed(size);
  for (int seed = 0; seed < size; ++seed) {
    if (is_placed[seed]) continue;
    std::vector<int>& group = groups.emplace_back(1, seed);
    is_placed[seed] = true;
    for (std::size_t next = 0; next < group.size(); ++next) {
      for (int row = seed; row < size; ++row) {
        if (is_placed[row] || std::abs(matrix[static_cast<std::size_t>(group[next]) * size + row]) <= least)
          continue;
        is_placed[row] = true;
        group.push_back(row);
      }
    }
    std::sort(group.begin(), group.end());
  }
  return groups;
}

/// Replaces a Hermitian matrix by its eigenvectors, and gives its eigenvalues.
std::vector<double> diagonalise(std::vector<std::complex<double>>& matrix, int size) {
  const int work_size = 64 * size;
  std::vector<std::complex<double>> work(work_size);
  std::vector<double> values(size), real_work(std::size_t{3} * size);
  int info = 0;
  zheev_("V", "U", &size, matrix.data(), &size, values.data(), work.data(), &work_size, real_work.data(), &info, 1,
         1);
  if (info != 0) throw RunError("LAPACK could not diagonalise the motion across the magnetic field");
  return values;
}

}  // namespace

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

TransverseMotion::TransverseMotion(const HermiteSpace& space, int axis, const UniformForces& forces, bool streams)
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
  // The matrix is antisymmetric, so its largest entry is as large as any.
  groups_ =
      connected_rows(forcing_, size_, streams ? -1 : 1e-9 * *std::max_element(forcing_.begin(), forcing_.end()));
}

std::vector<std::complex<double>> TransverseMotion::eigenbasis(const std::array<double, 3>& wave_vector) const {
  const auto size = static_cast<std::size_t>(size_);
  std::vector<std::complex<double>> result(size + size * size), matrix;
  for (const std::vector<int>& group : groups_) {
    matrix.clear();
    for (const int column : group) {
      for (const int row : group) {
        const std::size_t entry = column * size + row;
        double streaming = 0;
        for (int a = 0; a < 3; ++a)
          streaming += velocities_[a].empty() ? 0 : wave_vector[a] * velocities_[a][entry];
        matrix.emplace_back(streaming, forcing_[entry]);
      }
    }
    const std::vector<double> values = diagonalise(matrix, static_cast<int>(group.size()));
    for (std::size_t j = 0; j < group.size(); ++j) {
      result[group[j]] = values[j];
      for (std::size_t i = 0; i < group.size(); ++i)
        result[size + group[i] * size + group[j]] = matrix[i + j * group.size()];
    }
  }
  return result;
}

}  // namespace vlaskew
