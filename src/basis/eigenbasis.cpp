#include "basis/eigenbasis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace vlaskew {
namespace {

using CountRow = std::function<void()>;

long double precise_dot(const long double* a, const long double* b, int count) {
  // Two sums hide the latency of the additions.
  long double even = 0;
  long double odd = 0;
  for (int i = 0; i + 1 < count; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (count % 2 == 0 ? 0 : a[count - 1] * b[count - 1]);
}

/// The eigenvectors for the modes of one parity, with the nodes in descending order.
HalfBasis half_basis(const Quadrature<long double>& rule, int parity, const CountRow& count_row) {
  const int modes = static_cast<int>(rule.nodes.size());
  HalfBasis basis;
  basis.count = (modes + 1 - parity) / 2;
  basis.vectors = {basis.count, basis.count};
  for (int i = 0; i < basis.count; ++i) {
    count_row();
    const int node = modes - 1 - i;
    const long double norm = std::sqrt(rule.weights[node] * (2 * i + 1 == modes ? 1 : 2));
    const std::vector<long double> psi = precise_hermite_functions(rule.nodes[node], modes, norm);
    for (int m = 0; m < basis.count; ++m) basis.vectors[i][m] = psi[2 * m + parity];
  }
  return basis;
}

/// The projector P onto every other mode of a half basis, as a matrix over the nodes, and its Cholesky factor
/// P = L L^T for pivots that the caller chooses.
class Projector {
 public:
  Projector(const HalfBasis& basis, int first_mode, int rank)
      : count_(basis.count),
        rank_(rank),
        modes_(count_, rank),
        columns_(count_, rank),
        factor_(count_, rank),
        remainder_(count_),
        column_of_(count_, -1) {
    for (int i = 0; i < count_; ++i) {
      for (int m = 0; m < rank; ++m) modes_[i][m] = basis.vectors[i][first_mode + 2 * m];
      remainder_[i] = precise_dot(modes_[i], modes_[i], rank);
    }
  }

  /// The square of the pivot that this node would give next.
  [[nodiscard]] long double remainder(int node) const { return remainder_[node]; }

  void eliminate(int node) {
    const int j = static_cast<int>(pivots_.size());
    const long double pivot =
        std::sqrt(precise_dot(modes_[node], modes_[node], rank_) - precise_dot(factor_[node], factor_[node], j));
    for (int i = 0; i < count_; ++i) {
      if (column_of_[i] >= 0) continue;
      columns_[i][j] = precise_dot(modes_[i], modes_[node], rank_);
      factor_[i][j] = (columns_[i][j] - precise_dot(factor_[i], factor_[node], j)) / pivot;
      remainder_[i] -= factor_[i][j] * factor_[i][j];
    }
    remainder_[node] = 0;
    column_of_[node] = j;
    pivots_.push_back(node);
  }

  /// Once all pivots are taken, and `order` has them first: outer = P_ab inverse(P_bb), and inner = -2 P_ba.
  void find_shears(const std::vector<int>& order, HalfBasis& basis, const CountRow& count_row) const {
    PreciseMatrix upper(rank_, rank_);
    for (int r = 0; r < rank_; ++r) {
      for (int c = 0; c <= r; ++c) upper[c][r] = factor_[pivots_[r]][c];
    }
    basis.outer = {count_ - rank_, rank_};
    basis.inner = {rank_, count_ - rank_};
    std::vector<long double> solution(rank_);
    for (int a = 0; rank_ + a < count_; ++a) {
      count_row();
      const int node = order[rank_ + a];
      for (int j = rank_ - 1; j >= 0; --j) {
        const long double known = precise_dot(upper[j] + j + 1, solution.data() + j + 1, rank_ - j - 1);
        solution[j] = (factor_[node][j] - known) / upper[j][j];
      }
      for (int b = 0; b < rank_; ++b) {
        basis.outer[a][b] = solution[column_of_[order[b]]];
        basis.inner[b][a] = -2 * columns_[node][column_of_[order[b]]];
      }
    }
  }

 private:
  int count_;
  int rank_;
  PreciseMatrix modes_;
  PreciseMatrix columns_;  ///< of P, at the pivots
  PreciseMatrix factor_;
  std::vector<long double> remainder_;
  std::vector<int> column_of_;
  std::vector<int> pivots_;
};

/// Chooses the leading nodes, which both halves must share, and lists them first. Taking the largest product of the
/// two pivots each time keeps the shears' entries near 1, and so their rounding small.
std::vector<int> eliminate_jointly(std::array<Projector, 2>& projectors, int leading, int modes,
                                   const CountRow& count_row) {
  std::vector<int> order((modes + 1) / 2);
  std::iota(order.begin(), order.end(), 0);
  const auto shared_end = order.begin() + modes / 2;
  const auto merit = [&](int node) { return projectors[0].remainder(node) * projectors[1].remainder(node); };
  for (auto next = order.begin(); next != order.begin() + leading; ++next) {
    std::iter_swap(next, std::max_element(next, shared_end, [&](int a, int b) { return merit(a) < merit(b); }));
    for (Projector& projector : projectors) {
      count_row();
      projector.eliminate(*next);
    }
  }
  std::sort(order.begin(), order.begin() + leading);
  std::sort(order.begin() + leading, order.end());
  return order;
}

PreciseMatrix exchange_matrix(const HalfBasis& basis, const CountRow& count_row) {
  PreciseMatrix matrix(basis.count, basis.count);
  std::vector<long double> force(basis.count);
  for (int r = 0; r < basis.count; ++r) {
    count_row();
    for (int m = 0; m < basis.count; ++m) force[m] = (m % 2 == 0 ? 1 : -1) * basis.vectors[r][m];
    for (int c = 0; c <= r; ++c)
      matrix[r][c] = matrix[c][r] = precise_dot(force.data(), basis.vectors[c], basis.count);
  }
  return matrix;
}

}  // namespace

Eigenbasis::Eigenbasis(int modes, bool sheared, const std::function<void(double)>& progress)
    : leading(sheared ? leading_nodes(modes) : 0), first_(modes % 4 == 3 ? 0 : 1) {
  const auto rule = gauss_hermite<long double>(modes);
  // Progress counts the rows of the eigenvectors, and those of the exchange matrix or of the shears.
  const CountRow count_row = [&, done = 0]() mutable {
    if (progress) progress(++done / (2.0 * modes));
  };
  halves = {half_basis(rule, 0, count_row), half_basis(rule, 1, count_row)};
  std::array<Projector, 2> projectors{Projector(halves[0], first_, leading), Projector(halves[1], first_, leading)};
  const std::vector<int> order = eliminate_jointly(projectors, leading, modes, count_row);
  for (const int node : order) nodes.push_back(rule.nodes[modes - 1 - node]);
  for (int parity = 0; parity < 2; ++parity) {
    HalfBasis& half = halves[parity];
    if (!sheared) {
      half.exchange = exchange_matrix(half, count_row);
      continue;
    }
    const PreciseMatrix descending = half.vectors;
    for (int i = 0; i < half.count; ++i) std::copy_n(descending[order[i]], half.count, half.vectors[i]);
    projectors[parity].find_shears(order, half, count_row);
  }
}

}  // namespace vlaskew
