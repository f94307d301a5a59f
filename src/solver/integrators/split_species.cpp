#include "solver/integrators/split_species.hpp"

#include "kernels/algebra/product.hpp"
#include "solver/plasma/forms.hpp"

namespace vlaskew {
namespace {

/// The factor along one axis of a moment of order 0 or 1, over the rows at the nodes.
Factor node_factor(bool quadratic, int modes, const SplitTables& tables, int power) {
  if (quadratic && power == 0) return moment_factor(true, modes, 0);
  Factor factor;
  for (int i = 0; i < half_count(modes, power); ++i) {
    const double weight = tables.xi.empty() ? 0 : quadratic ? tables.xi[i] : tables.weights[power][i];
    if (!quadratic) factor.push_back({2 * i + power, 0, weight});
    if (quadratic) factor.insert(factor.end(), {{2 * i, 2 * i + 1, weight}, {2 * i + 1, 2 * i, weight}});
  }
  return factor;
}

}  // namespace

SplitSpecies::SplitSpecies(System& system, int index, SplitTableCache& cache,
                           const std::vector<LineTransform>& transforms, const Rows& spare, int durations)
    : system_(system),
      device_(system.device),
      modes_(system.plasma.modes[index]),
      state_(system.state.parts[index]),
      spare_(spare) {
  const Mesh& mesh = system.domain.mesh();
  const VectorFunction& external = system.model.field.external_electric;
  for (int a = 0; a < modes_.dimensions; ++a) {
    forces_[a] = cache.get(modes_.count[a]).force;
    forces_[a].pushed = a < mesh.dimensions || external[a] || system.model.species[index].acceleration[a];
    if (a < mesh.dimensions) plan_streaming(a, transforms[a], durations);
  }
  tuned_force_ = make_tuned_force(device_, state_, mesh.points(), modes_, forces_);

  FormList forms(system.plasma.square_root, modes_);
  for (int k = 0; k <= (system.forces.driven() ? modes_.dimensions : 0); ++k) {
    Factors factors;
    factors.fill({{0, 0, 1}});
    for (int a = 0; a < modes_.dimensions; ++a)
      factors[a] =
          node_factor(system.plasma.square_root, modes_.count[a], cache.get(modes_.count[a]), k == 1 + a ? 1 : 0);
    forms.add(std::move(factors));
  }
  const MomentRows& out = system.plasma.moments;
  moments_ = {forms.build(device_, "vlaskew::Splitting::moment_forms"), state_, out.rows, out.first_row(index, 0),
              out.chunks};
}

void SplitSpecies::plan_streaming(int axis, const LineTransform& along, int durations) {
  const Columns columns = modes_.columns(axis);
  const Index nodes = half_count(columns.modes, 0);
  const Index all_columns = system_.domain.mesh().lines * columns.count;
  // Along x, whichever leaves fewer lanes idle.
  const bool by_nodes =
      device_.direct() && round_up(nodes, cache_line) * all_columns <= nodes * round_up(all_columns, cache_line);
  const Stream::Lanes lanes = axis > 0 ? Stream::of_points : by_nodes ? Stream::of_nodes : Stream::of_columns;
  const int wavenumbers = along.fft.points / 2 + 1;
  Streaming& own = streaming_.emplace_back();
  for (int i = 0; i < durations; ++i) {
    const StreamingPhases phases{
        device_.allocate<Rows>("vlaskew::Splitting::thermal_phases",
                               lanes == Stream::of_nodes ? divide_up(nodes, cache_line) : nodes, wavenumbers,
                               2 * phase_lanes()),
        device_.allocate<List<Complex<double>>>("vlaskew::Splitting::drift_phases", wavenumbers)};
    own.kernels.push_back({along.fft, state_, columns, lanes, along.stride, true, phases, along.normalisation,
                           system_.domain.mesh().points()});
  }
  if (system_.domain.partition().splits(axis)) own.shared.emplace(system_.domain, axis, columns, lanes);
}

void SplitSpecies::change_basis(int axis, BandedMatrix Changes::*which, const Rows& to, const Rows& from) const {
  const Index stride = modes_.columns(axis).stride * system_.domain.mesh().pitch;
  const Index block = modes_.count[axis] * stride;
  device_.side_by_side(2, [&](int parity) {
    const BandedMatrix& matrix = forces_[axis].changes[parity].*which;
    multiply(device_,
             {{to.data() + parity * stride, 2 * stride},
              {matrix.entries, matrix_side(modes_.count[axis])},
              {from.data() + parity * stride, 2 * stride},
              matrix.rows,
              matrix.columns,
              stride},
             {static_cast<Index>(to.size()) / block, block});
  });
}

void SplitSpecies::accelerate(const Kick& kick) const {
  if (tuned_force_) return tuned_force_(kick);
  for (int a = 0; a < modes_.dimensions; ++a) {
    const ForceAxis& along = forces_[a];
    if (!along.pushed && kick.place == Kick::between) continue;
    ColumnKick stage{
        state_, system_.domain.mesh().points(), modes_.columns(a), along.xi, modes_.data, a, along.pushed, kick};
    if (modes_.count[a] <= longest_fused_column) {
      kick_columns(device_, stage, along);
      continue;
    }
    change_basis(a, kick.way_in(), spare_, state_);
    stage.values = spare_;
    const Accelerate turn{stage};
    if (along.pushed) device_.launch_each(system_.domain.box(turn.items()), turn);
    change_basis(a, kick.way_out(), state_, spare_);
  }
}

void SplitSpecies::build_phases(int which, double duration) {
  for (int a = 0; a < static_cast<int>(streaming_.size()); ++a) {
    Stream& kernel = streaming_[a].kernels[which];
    kernel.drifts = !device_.direct() || modes_.data(0).along[a].shift != 0;
    const Rows& thermal = kernel.phases.thermal;
    device_.for_each(
        {1, static_cast<Index>(thermal.extent(1)), static_cast<Index>(thermal.extent(0)) * phase_lanes()},
        BuildPhases{kernel.phases, system_.domain.symbols(), forces_[a].xi, kernel.lanes == Stream::of_nodes,
                    modes_.data, a, duration, kernel.normalisation});
  }
}

void SplitSpecies::stream(int which) const {
  for (const Streaming& along : streaming_) {
    if (along.shared) along.shared->run(along.kernels[which]);
    if (!along.shared) vlaskew::stream(device_, along.kernels[which]);
  }
  measure(device_, moments_, moments_.forms.count(), system_.domain.mesh().points());
}

}  // namespace vlaskew
