#include <fmt/format.h>

#include "simulation/simulation_state.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {

std::vector<std::string> resolution_warnings(const Problem& problem, const Diagnostics& diagnostics,
                                             bool (&warned)[2]) {
  // A share of the norm is an amplitude squared: this is a thousandth of f.
  constexpr double limit = 1e-6;
  // The last of very few modes holds the pressure itself.
  constexpr double limit_for_few = 1e-3;
  std::vector<std::string> warnings;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const Species& species = problem.species[s];
    const SpeciesDiagnostics& measured = diagnostics.species[s];
    const std::vector<VelocityAxis> axes = axes_of(species);
    for (std::size_t a = 0; a < axes.size(); ++a) {
      const std::string along = axes.size() > 1 ? fmt::format(" along {}", static_cast<char>('x' + a)) : "";
      const bool few = axes.size() > 1 && axes[a].modes < limits::min_modes_to_restore_moments;
      if (!warned[0] && measured.mode_tail_shares[a] > (few ? limit_for_few : limit)) {
        warned[0] = true;
        warnings.push_back(
            fmt::format("under-resolved in velocity{} by t = {:.6g}: {:.1e} of the norm is in the last modes; "
                        "raise species.{}.modes{}",
                        along, diagnostics.time, measured.mode_tail_shares[a], species.name,
                        species.collisions || few ? "" : ", or add collisions"));
      }
      if (!warned[1] && measured.grid_tail_shares[a] > limit) {
        warned[1] = true;
        warnings.push_back(
            fmt::format("under-resolved in space{} by t = {:.6g}: {:.1e} of the norm of {} is near the grid scale; "
                        "raise space.points",
                        along, diagnostics.time, measured.grid_tail_shares[a], species.name));
      }
    }
  }
  return warnings;
}

}  // namespace vlaskew
