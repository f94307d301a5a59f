#include "integrators/split_species.hpp"

namespace vlaskew {
namespace {

template <class Work>
void with_axes_known(const Modes& modes, const Work& work) {
  return modes.dimensions == 1 ? work(std::true_type()) : work(std::false_type());
}

}  // namespace

const NodeValues& SplitSpecies::forced(const Slab& slab, int axis) const {
  return tables_[axis]->leading > 0 ? slab.values : slab.spare;
}

void SplitSpecies::multiply_along(int axis, const Strided<const double> (&matrices)[2], const NodeValues& to,
                                  const NodeValues& from, bool symmetric) const {
  const auto points = static_cast<Index>(to.extent(0));
  const Index imaginary = axis == 0 ? shape_.half : shape_.pairs(axis).imaginary;
  device_.side_by_side(2, [&](int parity) {
    const Strided<const double>& matrix = matrices[parity];
    const Index nodes = count(axis, parity);
    double* const out = to.data() + parity * imaginary;
    const double* const in = from.data() + parity * imaginary;
    if (axis == 0) {
      // A symmetric matrix has its last column at hand as a row.
      return multiply(device_, {{out, shape_.pitch},
                                {in, shape_.pitch},
                                matrix,
                                points * shape_.all_rows,
                                nodes,
                                nodes,
                                0,
                                symmetric ? matrix.data + (nodes - 1) * matrix.row_stride : nullptr});
    }
    const Pairs pairs = shape_.pairs(axis);
    multiply(device_,
             {{out, pairs.line_stride},
              matrix,
              {in, pairs.line_stride},
              count(axis, 0),
              nodes,
              pairs.inner * Index{line}},
             {points, shape_.width(), 0, shape_.width()}, {pairs.outer, pairs.outer_stride, 0, pairs.outer_stride});
  });
}

/// In place: a register that holds both leading and trailing nodes adds zeros to those that are read.
void SplitSpecies::shear(const NodeValues& values, int parity, double sign) const {
  const Shears& shears = tables_[0]->shears[parity];
  double* const part = values.data() + parity * shape_.half;
  const Index rows = static_cast<Index>(values.extent(0)) * shape_.all_rows;
  const Index pitch = shape_.pitch;
  const Index leading = tables_[0]->leading;
  const Index first = leading - leading % device_.lanes();
  const Product outer{
      {part, pitch}, {part + leading, pitch}, shears.outer, rows, count(0, parity) - leading, leading, sign};
  multiply(device_, outer);
  multiply(device_, {{part + first, pitch},
                     {part, pitch},
                     {shears.inner.data + first % line, shears.inner.row_stride},
                     rows,
                     leading,
                     count(0, parity) - first,
                     sign,
                     shears.last_column});
  multiply(device_, outer);
}

void SplitSpecies::exchange(const Slab& slab, int axis, Toward toward) const {
  if (tables_[axis]->leading > 0)
    return device_.side_by_side(2, [&](int parity) { shear(slab.values, parity, toward); });
  const NodeValues& from = toward == force ? slab.values : slab.spare;
  multiply_along(axis, tables_[axis]->exchange, slab.other(from), from, true);
}

void SplitSpecies::turn(const Slab& slab, int axis, const Kick& kick, bool at_an_end) const {
  if (!pushed_[axis]) return;
  // The node at zero never turns, but may change its sign.
  const bool with_signs = at_an_end && tables_[axis]->leading > 0;
  const Index lanes = count(axis, with_signs ? 0 : 1) * (axis == 0 ? 1 : line);
  with_axes_known(modes_, [&](auto one_axis) {
    device_.for_each(
        {slab.lines, slab.points, device_.direct() ? 1 : lanes},
        Accelerate<decltype(one_axis)::value>{forced(slab, axis), shape_.pairs(axis), tables_[axis]->nodes,
                                              modes_.data, axis, kick.field, slab.first_line, slab.first_point,
                                              slab.points, kick.duration, with_signs, lanes},
        2 * shape_.width());
  });
}

/// Calls `work(parity, modes, nodes, lines, along_y)` with where the modes along x of one parity start, and their
/// nodes. The two repeats have the distances between modes as `left`, and between nodes as `out`.
template <class Work>
void SplitSpecies::each_block(const Slab& slab, const NodeValues& values, const Work& work) const {
  const Rows& state = system_.state.parts[index_];
  const Index pitch = system_.domain.mesh().pitch;
  device_.side_by_side(2 * modes_.count[2], [&](int block) {
    const Index parity = block % 2;
    const Index z = block / 2;
    const Index row = z * modes_.count[1] * modes_.count[0] + parity;
    work(parity, state.data() + (slab.first_line * modes_.total + row) * pitch + slab.first_point,
         values.data() + z * shape_.rows[1] * shape_.pitch + parity * shape_.half,
         Repeat{slab.lines, slab.points * shape_.width(), modes_.total * pitch},
         Repeat{modes_.count[1], shape_.pitch, modes_.count[0] * pitch});
  });
}

void SplitSpecies::from_modes(const Slab& slab, const NodeValues& to) const {
  const Index pitch = system_.domain.mesh().pitch;
  each_block(slab, to,
             [&](int parity, const double* modes, double* nodes, const Repeat& lines, const Repeat& along_y) {
               multiply(device_,
                        {{nodes, shape_.width()},
                         {modes, 1, 2 * pitch},
                         tables_[0]->to_force[parity],
                         slab.points,
                         count(0, parity),
                         count(0, parity)},
                        lines, along_y);
             });
}

void SplitSpecies::to_modes(const Slab& slab, const NodeValues& from) const {
  const Index pitch = system_.domain.mesh().pitch;
  const auto back = [](const Repeat& repeat) { return Repeat{repeat.count, repeat.left, repeat.out}; };
  multiply_along(0, tables_[0]->from_force, slab.other(from), from);
  each_block(slab, slab.other(from),
             [&](int parity, double* modes, const double* nodes, const Repeat& lines, const Repeat& along_y) {
               transpose(device_, {modes, 2 * pitch}, {nodes, shape_.width()}, slab.points, count(0, parity),
                         back(lines), back(along_y));
             });
}

/// Zero where the product and the sines that the series would save cost less, and on a GPU, which would have to
/// wait for the field to count its terms.
int SplitSpecies::series_terms_for(const Kick& kick) const {
  if (!device_.direct()) return 0;
  const Mesh& mesh = system_.domain.mesh();
  double strongest = 0;
  for (Index l = 0; l < mesh.lines; ++l) {
    for (int j = 0; j < mesh.points(); ++j) strongest = larger(magnitude(kick.field(l, 0, j)), strongest);
  }
  const double angle = magnitude(kick.duration * modes_.data(0).along[0].push) * strongest * largest_node_;
  return series_terms(angle, 2 + modes_.count[0] / (tables_[0]->leading > 0 ? 11 : 8));
}

void SplitSpecies::sum_series([[maybe_unused]] const Kick& kick, [[maybe_unused]] int terms,
                              [[maybe_unused]] SignPlace signs) const {
#if !VLASKEW_GPU
  const Mesh& mesh = system_.domain.mesh();
  device_.run_teams({mesh.lines, modes_.columns(0).count, divide_up(mesh.points(), pack_lanes)},
                    Index{terms} * modes_.count[0] * pack_lanes,
                    ForceSeries{system_.state.parts[index_], modes_.count[0], ladder_, signs, kick.field,
                                kick.duration * modes_.data(0).along[0].push, terms});
#endif
}

void SplitSpecies::enter(const Kick& kick) const {
  const int terms = series_terms_for(kick);
  if (terms > 0) sum_series(kick, terms, SignPlace::on_result);
  for (const Slab& slab : slabs_) {
    from_modes(slab, terms > 0 ? slab.values : forced(slab, 0));
    for (int a = terms > 0 ? 1 : 0; a < modes_.dimensions; ++a) {
      if (a > 0) multiply_along(a, tables_[a]->to_force, slab.spare, slab.values);
      turn(slab, a, kick, true);
      exchange(slab, a, velocity);
    }
  }
}

void SplitSpecies::accelerate(const Kick& kick) const {
  for (const Slab& slab : slabs_) {
    for (int a = 0; a < modes_.dimensions; ++a) {
      if (!pushed_[a]) continue;
      exchange(slab, a, force);
      turn(slab, a, kick, false);
      exchange(slab, a, velocity);
    }
  }
}

void SplitSpecies::leave(const Kick& kick) const {
  const int terms = series_terms_for(kick);
  for (const Slab& slab : slabs_) {
    for (int a = modes_.dimensions - 1; a >= (terms > 0 ? 1 : 0); --a) {
      exchange(slab, a, force);
      turn(slab, a, kick, true);
      if (a > 0) multiply_along(a, tables_[a]->from_force, slab.values, slab.spare);
    }
    to_modes(slab, terms > 0 ? slab.values : forced(slab, 0));
  }
  if (terms > 0) sum_series(kick, terms, SignPlace::on_input);
}

void SplitSpecies::build_phases(int which, double duration) const {
  for (int a = 0; a < static_cast<int>(transforms_.size()); ++a) {
    const StreamingPhases& phases = phases_[which][a];
    device_.for_each({1, static_cast<Index>(phases.drift.size()), tables_[a]->lanes},
                     BuildPhases{phases, system_.domain.symbols(), tables_[a]->nodes.xi, modes_.data, a, duration,
                                 transforms_[a].normalisation});
  }
}

void SplitSpecies::stream(int which, const MomentRows& moments, int count_wanted) const {
  for (int a = 0; a < static_cast<int>(transforms_.size()); ++a) {
    const LineTransform& along = transforms_[a];
    // Without a shift, the node at zero stands still.
    const Index moving = count(a, device_.direct() && modes_.data(0).along[a].shift == 0 ? 1 : 0);
    const Stream kernel{
        along.fft,          values_, shape_.pairs(a), along.stride, moving * (a == 0 ? 1 : line), phases_[which][a],
        along.normalisation};
    if (shared_[a]) shared_[a]->run(kernel);
    if (!shared_[a]) vlaskew::stream(device_, kernel);
  }
  const Mesh& mesh = system_.domain.mesh();
  with_axes_known(modes_, [&](auto one_axis) {
    device_.for_teams(
        {1, mesh.lines, mesh.points()}, {shape_.width() / 2, shape_.width()},
        NodeMoments<decltype(one_axis)::value>{values_, modes_.count[0], shape_.half, shape_.pitch, shape_.all_rows,
                                               tables_[0]->nodes.xi, weights_, across_, count_wanted, moments.rows,
                                               moments.first_row(index_, 0), mesh.points()});
  });
}

}  // namespace vlaskew
