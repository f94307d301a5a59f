// These matrices are applied to nearly the same vector thousands of times, so any bias in them adds up in the norm:
// they are computed in extended precision, and rounded once, with care.
#include "integrators/split_tables.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "basis/eigenbasis.hpp"

namespace vlaskew {
namespace {

/// Rounds an orthogonal matrix, each entry up or down so that a row vector `typical` keeps its norm.
template <class Entry, class Typical>
void round_orthogonal(Strided<double> matrix, Index count, const Entry& entry, const Typical& typical) {
  const auto at = [&](Index r, Index c) -> double& {
    return matrix.data[r * matrix.row_stride + c * matrix.column_stride];
  };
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
}

/// Shears take three quarters of a product's arithmetic, but in short loops, and with more half-empty registers.
/// On a GPU they would take three times the launches.
bool shears_pay(int modes, Index lanes) {
  const Index nodes = half_count(modes, 0);
  const Index leading = Eigenbasis::leading_nodes(modes);
  // A lone last column costs next to nothing.
  const Index registers = divide_up(nodes - 1, lanes);
  const Index sheared = 2 * (nodes - leading) * divide_up(leading, lanes) + leading * (registers - leading / lanes);
  return 2 * leading >= 5 * lanes && 10 * sheared < 9 * nodes * registers;
}

/// A dry run has no eigenbasis, and never calls what would fill the tables.
class TableMaker {
 public:
  TableMaker(Device& device, int modes, bool along_x, const SetupProgress& progress)
      : device_(device), modes_(modes), along_x_(along_x), nodes_(half_count(modes, 0)) {
    const bool sheared = along_x && device.direct() && shears_pay(modes, device.lanes());
    leading_ = sheared ? Eigenbasis::leading_nodes(modes) : 0;
    if (device.dry()) return;
    const std::string task = fmt::format("the splitting's bases of {} modes", modes);
    basis_.emplace(modes, sheared, [&](double share) {
      if (progress) progress(task, share);
    });
  }

  SplitTables make() {
    SplitTables own{};
    own.leading = leading_;
    own.lanes = along_x_ ? round_up(nodes_, line) : nodes_ * line;
    const auto xi = [&](Index node) { return static_cast<double>(basis_->nodes[node]); };
    const auto bound = [&](Index node) {
      const auto first = basis_->nodes.begin();
      return static_cast<double>(*std::max_element(
          first + node, first + (along_x_ ? smaller(nodes_, round_up(node + 1, line)) : node + 1)));
    };
    own.nodes = {by_lane(own.lanes, xi), by_lane(own.lanes, bound),
                 by_lane(own.lanes, [&](Index node) { return basis_->sheared_sign(node); })};
    for (int parity = 0; parity < 2; ++parity) add_matrices(own, parity);
    if (!basis_) return own;

    const auto integrals = mode_integrals(modes_);
    for (Index i = 0; i < nodes_; ++i) own.xi.push_back(xi(i));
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
  template <class Value>
  List<const double> by_lane(Index lanes, const Value& value) {
    const auto fill = [&](double* values) {
      for (Index i = 0; i < (along_x_ ? nodes_ : lanes); ++i) values[i] = value(along_x_ ? i : i / line);
    };
    return device_.tabulate<List<const double>>("vlaskew::Splitting::nodes", fill, lanes);
  }

  /// The lowest mode, which is the same in both eigenbases, carries most of the norm.
  template <class Entry>
  Strided<const double> orthogonal(int parity, bool from_modes, const Entry& entry) {
    const Index pitch = pitch_for(nodes_);
    const auto fill = [&](double* matrix) {
      const HalfBasis& part = basis_->halves[parity];
      round_orthogonal({matrix, along_x_ ? pitch : 1, along_x_ ? 1 : pitch}, part.count, entry,
                       [&](Index i) { return from_modes ? (i == 0 ? 1.0L : 0.0L) : part.vectors[i][0]; });
    };
    return {device_.tabulate<Table<const double>>("vlaskew::Splitting::matrix", fill, nodes_, pitch).data(), pitch};
  }

  /// A shear needs no such care: however it is rounded, the opposite shear undoes it. The columns start at
  /// `offset`.
  template <class Entry>
  Strided<const double> shear(Index rows, Index columns, Index offset, const Entry& entry) {
    const Index pitch = pitch_for(offset + columns);
    const auto fill = [&](double* matrix) {
      for (Index r = 0; r < rows; ++r) {
        for (Index c = 0; c < columns; ++c) matrix[r * pitch + offset + c] = static_cast<double>(entry(r, c));
      }
    };
    return {device_.tabulate<Table<const double>>("vlaskew::Splitting::shear", fill, rows, pitch).data(), pitch};
  }

  void add_matrices(SplitTables& own, int parity) {
    const auto half = [&]() -> const HalfBasis& { return basis_->halves[parity]; };
    own.to_force[parity] =
        orthogonal(parity, true, [&](Index m, Index node) { return basis_->force(parity, node, m); });
    own.from_force[parity] =
        orthogonal(parity, false, [&](Index node, Index m) { return basis_->force(parity, node, m); });
    if (leading_ == 0) {
      own.exchange[parity] = orthogonal(parity, false, [&](Index r, Index c) { return half().exchange[r][c]; });
      return;
    }
    const Index trailing = half_count(modes_, parity) - leading_;
    own.shears[parity] = {
        shear(trailing, leading_, 0, [&](Index r, Index c) { return half().outer[r][c]; }),
        shear(leading_, trailing, leading_ % line, [&](Index r, Index c) { return half().inner[r][c]; }),
        shear(1, leading_, 0, [&](Index /*one*/, Index r) { return half().inner[r][trailing - 1]; }).data};
  }

  Device& device_;
  int modes_;
  bool along_x_;
  Index nodes_;
  Index leading_;
  std::optional<Eigenbasis> basis_;
};

}  // namespace

const SplitTables& SplitTableCache::get(int modes, int axis) {
  const std::pair key(modes, axis == 0);
  if (tables_.count(key) == 0) tables_.emplace(key, TableMaker(device_, modes, axis == 0, progress_).make());
  return tables_.at(key);
}

}  // namespace vlaskew
