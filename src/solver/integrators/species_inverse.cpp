#include "solver/integrators/species_inverse.hpp"

namespace vlaskew {

SpeciesInverse::SpeciesInverse(System& system, int species, const WaveVectors& waves, int axis,
                               const List<Damping>& damping, const SpectrumTransform& shape)
    : device_(&system.device),
      systems_{{waves, axis, system.plasma.modes[species].columns(axis), {}},
               system.plasma.modes[species],
               damping,
               shape.allocate(),
               {}} {
  const Mesh& mesh = waves.mesh;
  const Index count = systems_.columns.count;
  systems_.scratch = shape.allocate();
  if (given(damping)) systems_.restoring = shape.allocate(9 * count);
  const bool gyrates = system.forces.magnetic() && system.model.species[species].magnetised;
  if (!gyrates && !streams_across() && !system.forces.driven()) return;
  const Index sheets = axis == 0 ? mesh.lines : Index{mesh.along[3 - axis].points} * waves.sheets;
  systems_.eigenbases = {device_->allocate_constant<Rows>("vlaskew::PlasmaInverse::eigenbases", sheets,
                                                          count + count * count, 2 * cache_line),
                         waves.sheets};
  coupled_ = device_->allocate_constant<List<CoupledColumns>>("vlaskew::PlasmaInverse::coupled", count);
  listed_ = device_->allocate_constant<List<int>>("vlaskew::PlasmaInverse::listed", count);
}

void SpeciesInverse::upload(const std::vector<std::vector<int>>& groups) const {
  std::vector<CoupledColumns> coupled(coupled_.size());
  std::vector<int> listed;
  for (const std::vector<int>& group : groups) {
    const auto first = static_cast<int>(listed.size());
    listed.insert(listed.end(), group.begin(), group.end());
    for (const int column : group) coupled[column] = {first, static_cast<int>(listed.size())};
  }
  device_->upload(coupled_, coupled.data());
  device_->upload(listed_, listed.data());
}

void SpeciesInverse::diagonalise(const HermiteSpace& space, const UniformForces& forces) const {
  const Rows& eigenbases = systems_.eigenbases.values;
  if (eigenbases.size() == 0) return;
  const WaveVectors& waves = systems_.waves;
  const int axis = systems_.axis;
  const std::vector<double> symbols = device_->download(waves.symbols);
  const auto symbol = [&](int along, Index k) { return symbols[along * waves.symbols.extent(1) + k]; };
  const TransverseMotion motion(space, axis, forces, streams_across());
  upload(motion.groups());
  std::vector<double> values(eigenbases.extent(1) * 2 * cache_line);
  std::vector<std::complex<double>> basis;
  for (Index sheet = 0; sheet < static_cast<Index>(eigenbases.extent(0)); ++sheet) {
    std::array<double, 3> wave_vector = {};
    if (axis == 0) {
      const Line line = waves.mesh.locate(sheet);
      wave_vector = {0, symbol(1, line.at[1]), symbol(2, line.at[2])};
    } else {
      wave_vector[3 - axis] = symbol(3 - axis, sheet / waves.sheets);
    }
    for (Index lane = 0; lane < cache_line; ++lane) {
      const double along_x = axis == 0 ? 0 : symbol(0, sheet % waves.sheets * cache_line + lane);
      if (along_x != std::exchange(wave_vector[0], along_x) || lane == 0) basis = motion.eigenbasis(wave_vector);
      for (std::size_t row = 0; row < basis.size(); ++row) {
        values[row * 2 * cache_line + lane] = basis[row].real();
        values[(row * 2 + 1) * cache_line + lane] = basis[row].imag();
      }
    }
    const auto size = static_cast<Index>(values.size());
    device_->upload(part_of(flattened(eigenbases), sheet * size, size), values.data());
  }
}

void SpeciesInverse::factor(double tau) {
  systems_.tau = tau;
  device_->for_each(systems_.waves.box(systems_.columns.count), FactorColumns{systems_},
                    Index{8} * systems_.columns.modes);
}

void SpeciesInverse::rotate(const Spectrum& in, const Spectrum& out, bool backward) const {
  const RotateAcross kernel{static_cast<const SpeciesSystems&>(systems_), coupled_, listed_, in, out, backward};
  const Index count = systems_.columns.count;
  device_->for_each(systems_.waves.box(count * kernel.blocks()), kernel, 2 * count * RotateAcross::block);
}

void SpeciesInverse::apply(const Spectrum& values) const {
  const bool rotates = given(systems_.eigenbases.values);
  SolveColumns solve{systems_};
  solve.values = values;
  if (rotates) {
    rotate(values, systems_.scratch, false);
    std::swap(solve.values, solve.scratch);
  }
  device_->for_each(systems_.waves.box(systems_.columns.count), solve, Index{4} * systems_.columns.modes);
  if (rotates) rotate(systems_.scratch, values, true);
}

}  // namespace vlaskew
