#include <fmt/format.h>

#include "kernels/fft.hpp"
#include "stepping/setup.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

std::size_t memory_estimate(const Problem& problem) {
  const Layout layout = layout_for(problem);
  const Family family = family_of(problem.time.integrator);
  const auto modes = static_cast<double>(layout.modes);
  const auto pitch = static_cast<double>(layout.pitch);
  const double stages = stage_count(problem.time.integrator);
  // Two tiles for each transform in flight, and the tables.
  const double fft_lines =
      VLASKEW_GPU ? 2 * stages * static_cast<double>(layout.rows()) : 4.0 * line * build_info().threads;
  const double transforms = (fft_lines + 16) * fft_length(layout.points);

  double states = 2 + 4.0 / Layout::chunk;  // the state, its copy on the host, and the chunks of moments
  double doubles = (32 + 24.0 * layout.species) * pitch + 512 * modes * layout.species;
  if (family == Family::implicit) {
    // Stage values, Krylov vectors, and the predictor's history with its copy.
    states += stages * (1 + Arnoldi::most_vectors + 2 * ImplicitPlan::history_length);
    if (problem.solver.preconditioner != Preconditioner::none) {
      states += 2 * stages * static_cast<double>(round_up(layout.modes, HalfSpectrum::batch)) / modes;
      doubles += transforms;
    }
  } else if (family == Family::runge_kutta) {
    states += 4;
  } else {
    states += 4.5;
    doubles += transforms + (1.25 * layout.species + 2.5) * modes * modes;
  }
  if (problem.space.order == fourier_order) {
    states += 2;
    doubles += 5 * pitch * pitch;
  }
  double remap = 0;
  for (const Species& species : problem.species) {
    if (species.adapt) remap = larger(remap, 2.0 * species.modes * species.modes);
  }
  return static_cast<std::size_t>(sizeof(double) * (states * static_cast<double>(layout.size()) + doubles + remap));
}

void require_memory(const Problem& problem, std::size_t count) {
  const double needed = static_cast<double>(memory_estimate(problem)) * static_cast<double>(count);
  const auto available = static_cast<double>(available_memory());
  if (needed <= available) return;
  throw InputError(
      fmt::format("{} about {:.3g} GB of memory, but only {:.3g} GB are available; lower space.points or "
                  "the species' modes",
                  count == 1 ? "the problem needs" : fmt::format("{} runs at once need", count), needed / 1e9,
                  available / 1e9));
}

}  // namespace vlaskew
