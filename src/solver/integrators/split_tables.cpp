// These matrices are applied to nearly the same vector thousands of times, so any bias in them adds up in the norm:
// they are computed in extended precision, and rounded once, with care.
#include "solver/integrators/split_tables.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "basis/eigenbasis.hpp"

namespace vlaskew {
namespace {

/// Rounds an orthogonal matrix, each entry up or down so that a row vector `typical` keeps its norm.
template <class Entry, class Typical>
std::vector<double> round_orthogonal(Index count, const Entry& entry, const Typical& typical) {
  std::vector<double> matrix(count * count);
  const auto at = [&](Index r, Index c) -> double& { return matrix[r * count + c]; };
  std::vector<long double> image(count);
  for (Index r = 0; r < count; ++r) {
    for (Index c = 0; c < count; ++c) {
      at(r, c) = static_cast<double>(entry(r, c));
      image[c] += typical(r) * entry(r, c);
    }
  }
  long double bias = 0;
  for (Index r = 0; r < count; ++r) {
    for (Index c = 0; c < count; ++c) bias += typical(r) * image[c] * (at(r, c) - entry(r, c));
  }
  for (Index r = 0; r < count; ++r) {
    for (Index c = 0; c < count; ++c) {
      const double other = std::nextafter(at(r, c), entry(r, c) > at(r, c) ? 2.0 : -2.0);
      const long double changed = bias + typical(r) * image[c] * (other - at(r, c));
      if (std::abs(changed) >= std::abs(bias)) continue;
      bias = changed;
      at(r, c) = other;
    }
  }
  return matrix;
}

/// A dry run has no eigenbasis, and never calls what would fill the tables.
class TableMaker {
 public:
  TableMaker(Device& device, int modes, const SetupProgress& progress)
      : device_(device),
        modes_(modes),
        // On a GPU, shears would take three times the launches.
        leading_(device.direct() ? Eigenbasis::leading_nodes(modes) : 0) {
    if (device.dry()) return;
    const std::string task = fmt::format("the splitting's bases of {} modes", modes);
    basis_.emplace(modes, leading_ > 0, [&](double share) {
      if (progress) progress(task, share);
    });
  }

  SplitTables make() {
    SplitTables own{};
    const int nodes = half_count(modes_, 0);
    own.force.xi = list(nodes, [&](int node) { return basis_->nodes[node]; });
    for (int parity = 0; parity < 2; ++parity) own.force.changes[parity] = changes(parity);
    if (!basis_) return own;

    const bool flips_leading = leading_ == 0 || basis_->sheared_sign(0) < 0;
    own.force.flipped[0] = flips_leading ? 0 : 2 * leading_;
    own.force.flipped[1] = flips_leading ? 2 * leading_ : modes_;
    const auto integrals = mode_integrals(modes_);
    own.xi.assign(basis_->nodes.begin(), basis_->nodes.end());
    own.force.largest_node = *std::max_element(own.xi.begin(), own.xi.end());
    for (int parity = 0; parity < 2; ++parity) {
      const HalfBasis& part = basis_->halves[parity];
      for (Index i = 0; i < part.count; ++i) {
        long double weight = 0;
        for (Index m = 0; m < part.count; ++m) weight += part.vectors[i][m] * integrals[2 * m + parity][parity];
        own.weights[parity].push_back(static_cast<double>(weight));
      }
    }
    return own;
  }

 private:
  /// Padded to whole lines.
  template <class Value>
  List<const double> list(int count, const Value& value) {
    const auto fill = [&](double* values) {
      for (int i = 0; i < count; ++i) values[i] = static_cast<double>(value(i));
    };
    return device_.tabulate<List<const double>>("vlaskew::Splitting::nodes", fill, round_up(count, cache_line));
  }

  /// `entry(from, to)` leads from one of the columns to one of the rows.
  template <class Entry>
  BandedMatrix banded(int rows, int columns, const Entry& entry, bool by_rows = false) {
    BandedMatrix matrix{
        nullptr, rows, columns,
        device_.direct() && !by_rows ? static_cast<int>(divide_up(rows, BandedMatrix::tallest)) : rows};
    const int stride = device_.direct() ? columns : matrix_side(modes_);
    const auto fill = [&](double* next) {
      matrix.each_band([&](int first, int height) {
        for (Index c = 0; c < columns; ++c) {
          for (Index r = first; r < first + height; ++r) *next++ = static_cast<double>(entry(c, r));
        }
        next += stride - columns;
      });
    };
    matrix.entries = device_
                         .tabulate<List<const double>>("vlaskew::Splitting::matrix", fill,
                                                       Index{device_.direct() ? rows : stride} * stride)
                         .data();
    return matrix;
  }

  /// The lowest mode, which is the same in both eigenbases, carries most of the norm.
  template <class Entry>
  BandedMatrix orthogonal(int parity, bool from_modes, const Entry& entry) {
    const int count = half_count(modes_, parity);
    const auto typical = [&](Index i) {
      return from_modes ? (i == 0 ? 1.0L : 0.0L) : basis_->halves[parity].vectors[i][0];
    };
    const std::vector<double> rounded = round_orthogonal(basis_ ? count : 0, entry, typical);
    return banded(count, count, [&](Index from, Index to) { return rounded[from * count + to]; });
  }

  Changes changes(int parity) {
    const auto half = [&]() -> const HalfBasis& { return basis_->halves[parity]; };
    Changes own{};
    own.to_force = orthogonal(parity, true, [&](Index m, Index node) { return basis_->force(parity, node, m); });
    own.from_force = orthogonal(parity, false, [&](Index node, Index m) { return basis_->force(parity, node, m); });
    if (leading_ == 0) {
      own.exchange = orthogonal(parity, false, [&](Index r, Index c) { return half().exchange[r][c]; });
      return own;
    }
    // A shear needs no care: however it is rounded, the opposite shear undoes it.
    const int trailing = half_count(modes_, parity) - leading_;
    own.outer = banded(leading_, trailing, [&](Index from, Index to) { return half().outer[from][to]; });
    own.inner = banded(
        trailing, leading_, [&](Index from, Index to) { return half().inner[from][to]; }, own.outer.bands == 1);
    return own;
  }

  Device& device_;
  int modes_;
  int leading_;
  std::optional<Eigenbasis> basis_;
};

}  // namespace

const SplitTables& SplitTableCache::get(int modes) {
  if (tables_.count(modes) == 0) tables_.emplace(modes, TableMaker(device_, modes, progress_).make());
  return tables_.at(modes);
}

}  // namespace vlaskew
