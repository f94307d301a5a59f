// The matrices of the splitting. They are applied to nearly the same vector thousands of times, so any bias in them
// adds up in the norm: they are computed in extended precision, and rounded once, with care.
#include <algorithm>
#include <cmath>

#include "basis/eigenbasis.hpp"
#include "kernels/small_force.hpp"
#include "stepping/setup.hpp"

namespace vlaskew {
namespace {

/// Rounds an orthogonal matrix, each entry up or down so that a row vector `typical` keeps its norm.
template <class Entry, class Typical>
const double* tabulate(Memory& memory, const char* label, Index count, Index pitch, const Entry& entry,
                       const Typical& typical) {
  std::vector<double> matrix(count * pitch);
  std::vector<long double> image(count);
  for (Index r = 0; r < count; ++r) {
    for (Index c = 0; c < count; ++c) {
      matrix[r * pitch + c] = static_cast<double>(entry(r, c));
      image[c] += typical(r) * entry(r, c);
    }
  }
  long double bias = 0;
  for (Index r = 0; r < count; ++r) {
    for (Index c = 0; c < count; ++c) bias += typical(r) * image[c] * (matrix[r * pitch + c] - entry(r, c));
  }
  for (Index r = 0; r < count; ++r) {
    for (Index c = 0; c < count; ++c) {
      double& value = matrix[r * pitch + c];
      const double other = std::nextafter(value, entry(r, c) > value ? 2.0 : -2.0);
      const long double changed = bias + typical(r) * image[c] * (other - value);
      if (std::abs(changed) >= std::abs(bias)) continue;
      bias = changed;
      value = other;
    }
  }
  return memory.copy_of(label, matrix);
}

/// A shear needs no such care: however it is rounded, the opposite shear undoes it. The columns start at `offset`.
const double* tabulate_shear(Memory& memory, const PreciseMatrix& shear, Index rows, Index columns, Index offset,
                             Index pitch) {
  std::vector<double> matrix(rows * pitch);
  for (Index r = 0; r < rows; ++r) {
    for (Index c = 0; c < columns; ++c) matrix[r * pitch + offset + c] = static_cast<double>(shear[r][c]);
  }
  return memory.copy_of("vlaskew::Splitting::shear", matrix);
}

Shears make_shears(Memory& memory, const HalfBasis& basis, Index leading) {
  const Index trailing = basis.count - leading;
  const Index offset = leading % line;
  const Index outer_pitch = pitch_for(leading);
  const Index inner_pitch = pitch_for(offset + trailing);
  std::vector<double> last_column(round_up(leading, line));
  for (Index r = 0; r < leading; ++r) last_column[r] = static_cast<double>(basis.inner[r][trailing - 1]);
  return {{tabulate_shear(memory, basis.outer, trailing, leading, 0, outer_pitch), outer_pitch},
          {tabulate_shear(memory, basis.inner, leading, trailing, offset, inner_pitch), inner_pitch},
          memory.copy_of("vlaskew::Splitting::shear", last_column)};
}

ForceNodes make_force_nodes(Memory& memory, const Eigenbasis& basis, Index half) {
  std::vector<double> nodes(basis.nodes.begin(), basis.nodes.end());
  nodes.resize(half);
  std::vector<double> bounds(half);
  std::vector<double> signs(half);
  for (Index i = 0; i < half; ++i) {
    bounds[i] = *std::max_element(nodes.begin() + i, nodes.begin() + round_up(i + 1, line));
    signs[i] = basis.sheared_sign(i);
  }
  return {memory.copy_of("vlaskew::Splitting::nodes", nodes), memory.copy_of("vlaskew::Splitting::bounds", bounds),
          memory.copy_of("vlaskew::Splitting::signs", signs), *std::max_element(nodes.begin(), nodes.end())};
}

/// Shears take three quarters of a product's arithmetic, but in short loops, and with more half-empty registers.
bool shears_pay(int modes) {
#if VLASKEW_GPU
  constexpr Index lanes = line;
#else
  constexpr Index lanes = width<Pack>;
#endif
  const Index nodes = half_count(modes, 0);
  const Index leading = Eigenbasis::leading_nodes(modes);
  // A lone last column costs next to nothing.
  const Index registers = divide_up(nodes - 1, lanes);
  const Index sheared = 2 * (nodes - leading) * divide_up(leading, lanes) + leading * (registers - leading / lanes);
  return 2 * leading >= 5 * lanes && 10 * sheared < 9 * nodes * registers;
}

Index padded_nodes(int modes) { return round_up((modes + 1) / 2, line); }

}  // namespace

SplittingPlan make_splitting(Memory& memory, Integrator integrator, const Layout& layout, Index slots) {
  SplittingPlan plan{};
  // Strang's, or the six-stage Runge-Kutta-Nystrom splitting of Blanes and Moan (2002), up to the middle.
  std::vector<double> force{0.5};
  std::vector<double> streaming{1.0};
  plan.streams = 1;
  if (integrator == Integrator::split4) {
    plan.streams = 6;
    force = {0.0829844064174052, 0.396309801498368, -0.0390563049223486};
    force.push_back(1 - 2 * (force[0] + force[1] + force[2]));
    streaming = {0.245298957184271, 0.604872665711080};
    streaming.push_back(0.5 - (streaming[0] + streaming[1]));
  }
  for (int i = 0; i <= plan.streams; ++i) plan.force[i] = force[smaller(i, plan.streams - i)];
  for (int i = 0; i < plan.streams; ++i) plan.streaming[i] = streaming[plan.phases_of(i)];

  plan.fft = make_fft(memory, layout.points);
  const double short_part = 1.0F / static_cast<float>(layout.points);
  plan.normalisation = {short_part, (1 - short_part * layout.points) / layout.points};
  const Index for_transforms = (slots > 0 ? slots : padded_nodes(layout.modes) / line) * plan.fft.scratch_size();
  plan.scratch = memory.allocate("vlaskew::Splitting::scratch",
                                 larger(for_transforms, slots * ForceSeries::scratch_size(layout.modes)));
  return plan;
}

SplitSpecies make_split_species(Memory& memory, const SplittingPlan& splitting, int modes) {
  const int points = splitting.fft.points;
  const Index half = padded_nodes(modes);
  const Index pitch = pitch_for(2 * half);
  SplitSpecies own{};
  own.velocity_basis = {memory.allocate("vlaskew::Splitting::velocity_basis", points * pitch), half, pitch};
  own.spare = {memory.allocate("vlaskew::Splitting::spare", points * pitch), half, pitch};
  own.matrix_pitch = pitch_for(half);

  const bool sheared = shears_pay(modes);
  own.force_basis = sheared ? own.velocity_basis : own.spare;
  const Eigenbasis basis(modes, sheared);
  own.leading = basis.leading;
  own.nodes = make_force_nodes(memory, basis, half);
  const auto integrals = mode_integrals(modes);
  std::vector<double> weights(2 * half);
  for (int parity = 0; parity < 2; ++parity) {
    const HalfBasis& part = basis.halves[parity];
    // The lowest mode, which is the same in both eigenbases, carries most of the norm.
    const auto lowest_in_modes = [](Index m) { return m == 0 ? 1.0L : 0.0L; };
    const auto lowest_at_nodes = [&](Index node) { return part.vectors[node][0]; };
    own.to_force[parity] = tabulate(
        memory, "vlaskew::Splitting::to_force", part.count, own.matrix_pitch,
        [&](Index m, Index node) { return basis.force(parity, node, m); }, lowest_in_modes);
    own.from_force[parity] = tabulate(
        memory, "vlaskew::Splitting::from_force", part.count, own.matrix_pitch,
        [&](Index node, Index m) { return basis.force(parity, node, m); }, lowest_at_nodes);
    if (sheared) {
      own.shears[parity] = make_shears(memory, part, basis.leading);
    } else {
      own.exchange[parity] = tabulate(
          memory, "vlaskew::Splitting::exchange", part.count, own.matrix_pitch,
          [&](Index r, Index c) { return part.exchange[r][c]; }, lowest_at_nodes);
    }
    for (Index i = 0; i < part.count; ++i) {
      long double weight = 0;
      for (Index m = 0; m < part.count; ++m) weight += part.vectors[i][m] * integrals[2 * m + parity][parity];
      weights[parity * half + i] = static_cast<double>(weight);
    }
  }
  own.weights = memory.copy_of("vlaskew::Splitting::weights", weights);

  const int wavenumbers = points / 2 + 1;
  for (int stage = 0; 2 * stage < splitting.streams; ++stage) {
    own.phases[stage] = {memory.allocate("vlaskew::Splitting::thermal_phases", 2 * half * wavenumbers),
                         memory.allocate<Complex<double>>("vlaskew::Splitting::drift_phases", wavenumbers),
                         wavenumbers};
  }
  return own;
}

}  // namespace vlaskew
