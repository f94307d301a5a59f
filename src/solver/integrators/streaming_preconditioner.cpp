#include "solver/integrators/streaming_preconditioner.hpp"

#include <complex>

#include "basis/hermite.hpp"
#include "kernels/algebra/vectors.hpp"
#include "vlaskew/errors.hpp"

// The last two arguments are the lengths of the strings, which Fortran passes unseen.
extern "C" void zgeev_(const char* left_wanted, const char* right_wanted, const int* n,
                       std::complex<double>* matrix, const int* stride, std::complex<double>* values,
                       std::complex<double>* left, const int* left_stride, std::complex<double>* right,
                       const int* right_stride, std::complex<double>* work, const int* work_size, double* real_work,
                       int* info, std::size_t, std::size_t);

namespace vlaskew {
namespace {

StageEigenbasis diagonalise(const Tableau& tableau) {
  constexpr int stride = 3;
  constexpr int work_size = 64;
  const int n = tableau.stages;
  // LAPACK stores by columns.
  std::complex<double> matrix[stride][stride], left[stride][stride], right[stride][stride];
  std::complex<double> values[stride], work[work_size];
  double real_work[2 * stride];
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) matrix[j][i] = tableau.a[i][j];
  }
  int info = 0;
  zgeev_("V", "V", &n, &matrix[0][0], &stride, values, &left[0][0], &stride, &right[0][0], &stride, work,
         &work_size, real_work, &info, 1, 1);
  if (info != 0) throw RunError("LAPACK could not diagonalise the Runge-Kutta matrix");

  const auto plain = [](std::complex<double> z) { return Complex<double>{z.real(), z.imag()}; };
  StageEigenbasis basis{};
  basis.stages = n;
  for (int i = 0; i < n; ++i) {
    std::complex<double> overlap = 0;
    for (int j = 0; j < n; ++j) overlap += std::conj(left[i][j]) * right[i][j];
    basis.eigenvalues[i] = plain(values[i]);
    for (int j = 0; j < n; ++j) {
      basis.to_eigen[i][j] = plain(std::conj(left[i][j]) / overlap);
      basis.from_eigen[j][i] = plain(right[i][j]);
    }
  }
  return basis;
}

}  // namespace

StreamingPreconditioner::StreamingPreconditioner(System& system, const Tableau& tableau, double stiffness)
    : system_(system) {
  const Model& model = system.model;
  const double light_speed = model.is_hybrid() ? 0 : system.field->properties.light_speed;
  const Mesh& mesh = system.domain.mesh();
  double wavenumber = 0;
  for (int a = 0; a < mesh.dimensions; ++a) {
    wavenumber = std::hypot(wavenumber, system.domain.grid(a).largest_symbol());
  }
  // With one velocity axis there are no light waves.
  const double light = system.plasma.dimensions > 1 ? std::abs(model.time.step) * light_speed * wavenumber : 0;
  stiffness_ = larger(stiffness, light);
  const auto wanted = [&](bool pays) {
    const Preconditioner choice = model.solver.preconditioner;
    return choice == Preconditioner::streaming || (pays && choice != Preconditioner::none);
  };
  // Where it breaks even (docs/performance.md). More stages divide the step between them. The fields have so few
  // rows that inverting light costs next to nothing.
  const auto has_whole_columns = [](const Modes& modes) { return !modes.by_degree; };
  const bool for_streaming = std::all_of(plasma_.modes.begin(), plasma_.modes.end(), has_whole_columns) &&
                             wanted(stiffness > 1.8 * tableau.stages);
  const bool for_light = light_speed > 0 && wanted(for_streaming || light > larger(stiffness, 0.2));
  if (!for_streaming && !for_light) return;

  const StageEigenbasis basis = diagonalise(tableau);
  for (int a = 0; a < mesh.dimensions; ++a) ffts_[a] = make_fft(system.device, system.domain.axes()[a].points);
  symbols_ = SpectrumTransform::own_symbols(system.domain);
  for (int s = 0; for_streaming && s < system.plasma.species_count; ++s) add_species(basis, system.plasma.modes[s]);
  if (for_light) light_ = allocate(basis, system.field->properties.state_rows);
}

WaveSystems StreamingPreconditioner::allocate(const StageEigenbasis& basis, Index rows) {
  const SpectrumTransform& transform = transforms_.emplace_back(system_.domain, ffts_, rows, basis.stages);
  return {system_.domain.mesh(), symbols_, basis, 0, transform.spectrum(), transform.stage_rows()};
}

void StreamingPreconditioner::add_species(const StageEigenbasis& basis, const Modes& modes) {
  Device& device = system_.device;
  Species& own = species_.emplace_back();
  const int longest = larger(modes.count[1], modes.count[2]);
  std::vector<double> nodes(3 * static_cast<std::size_t>(longest));
  for (int a = 1; a < system_.domain.mesh().dimensions; ++a) {
    const int count = modes.count[a];
    const auto rule = device.dry() ? Quadrature<double>() : gauss_hermite<double>(count);
    std::copy(rule.nodes.begin(), rule.nodes.end(), nodes.begin() + Index{a} * longest);
    const auto eigenvectors = [&](Index node_stride, Index mode_stride) {
      const auto fill = [&](double* matrix) {
        for (int i = 0; i < count; ++i) {
          hermite_functions(rule.nodes[i], count, std::sqrt(rule.weights[i]), matrix + i * node_stride,
                            mode_stride);
        }
      };
      return device.tabulate<Table<const double>>("vlaskew::StreamingInverse::eigenvectors", fill, count, count);
    };
    own.to_nodes[a] = eigenvectors(count, 1);
    own.to_modes[a] = eigenvectors(1, count);
    device.reserve_scratch(Index{2} * cache_line * count);
  }
  own.systems = {
      allocate(basis, modes.total), modes,
      view_of<Table<const double>>(device.copy_of("vlaskew::StreamingInverse::nodes", nodes).data(), 3, longest),
      transforms_.back().allocate()};
}

Box StreamingPreconditioner::box(const WaveSystems& waves, Index columns) const {
  return {waves.mesh.lines, waves.spectrum.sheets * columns, cache_line};
}

void StreamingPreconditioner::factor(double step) {
  if (species_.empty()) return;
  plasma_.each_species([&](int s) {
    ModeSystems& systems = species_[s].systems;
    systems.step = step;
    system_.device.for_each(box(systems, systems.modes.columns(0).count), FactorModes{systems},
                            2 * Index{systems.modes.count[0]});
  });
}

void StreamingPreconditioner::rotate(const Species& own, bool backward) const {
  const ModeSystems& systems = own.systems;
  for (int a = 1; a < systems.mesh.dimensions; ++a) {
    const Columns columns = systems.modes.columns(a);
    const Index size = Index{2} * cache_line * columns.modes;
    system_.device.for_teams(
        {static_cast<Index>(systems.spectrum.values.extent(0)), systems.basis.stages, columns.count},
        {size / 4, size, size},
        RotateModes{systems.spectrum, systems.stage_rows, columns, backward ? own.to_modes[a] : own.to_nodes[a]});
  }
}

void StreamingPreconditioner::apply(double step, const std::vector<State>& in, const std::vector<State>& out) {
  Device& device = system_.device;
  const auto leave = [&](int part) {
    device.side_by_side(static_cast<int>(in.size()), [&](int stage) {
      combine(device, {flattened(out[stage].parts[part]), flattened(in[stage].parts[part])});
    });
  };
  plasma_.each_species([&](int s) {
    if (species_.empty()) return leave(s);
    const ModeSystems& systems = species_[s].systems;
    transforms_[s].apply(in.data(), s, false);
    rotate(species_[s], false);
    device.for_each(box(systems, systems.modes.columns(0).count), SolveModes{systems},
                    2 * Index{systems.modes.count[0]});
    rotate(species_[s], true);
    transforms_[s].apply(out.data(), s, true);
  });
  if (!light_ && given(in[0].fields)) leave(plasma_.species_count);
  apply_to_light(step, in, out);
}

void StreamingPreconditioner::apply_to_light(double step, const std::vector<State>& in,
                                             const std::vector<State>& out) {
  if (!light_) return;
  light_->step = step;
  transforms_.back().apply(in.data(), plasma_.species_count, false);
  system_.device.for_each(box(*light_, 1), SolveLight{*light_, system_.field->properties.light_speed}, 12);
  transforms_.back().apply(out.data(), plasma_.species_count, true);
}

}  // namespace vlaskew
