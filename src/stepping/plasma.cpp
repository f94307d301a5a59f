#include "stepping/plasma.hpp"

#include <algorithm>

#include "basis/grid.hpp"
#include "basis/hermite.hpp"
#include "kernels/memory.hpp"

namespace vlaskew {
namespace {

Poisson make_poisson(Memory& memory, const Grid& grid, Index pitch) {
  const std::vector<double> taps = grid.inverse_smoother();
  Poisson poisson{grid.points(),
                  grid.spacing(),
                  static_cast<int>(taps.size()) - 1,
                  memory.copy_of("vlaskew::Poisson::taps", taps),
                  memory.allocate("vlaskew::Poisson::scratch", pitch + 2 * Poisson::halo),
                  nullptr};
  if (grid.spectral()) {
    const std::vector<double> period = grid.response(Grid::Operator::inverse_derivative);
    std::vector<double> green(2 * period.size() + line);
    for (std::size_t j = 0; j < green.size(); ++j) green[j] = period[j % period.size()];
    poisson.green = memory.copy_of("vlaskew::Poisson::green", green);
  }
  return poisson;
}

const double* make_spectral_matrix(Memory& memory, const Grid& grid, Index pitch) {
  const std::vector<double> derivative = grid.response(Grid::Operator::derivative);
  const std::vector<double> truncation = grid.response(Grid::Operator::truncation);
  const int points = grid.points();
  std::vector<double> matrix(2 * pitch * pitch);
  for (int from = 0; from < points; ++from) {
    for (int to = 0; to < points; ++to) {
      matrix[from * pitch + to] = -derivative[(to - from + points) % points];
      matrix[(pitch + from) * pitch + to] = truncation[(to - from + points) % points];
    }
  }
  return memory.copy_of("vlaskew::Plasma::spectral_matrix", matrix);
}

SpeciesData* make_species(Memory& memory, const Problem& problem) {
  constexpr int guard = 4;
  std::vector<SpeciesData> all;
  for (const Species& species : problem.species) {
    std::vector<double> ladder(species.modes + 2 * guard);
    for (int n = 0; n < species.modes; ++n) ladder[guard + n] = std::sqrt(n / 2.0);
    all.push_back({species.modes, species.charge, species.mass, 0, 1, 0,
                   memory.copy_of("vlaskew::Plasma::ladder", ladder) + guard});
  }
  return memory.copy_of("vlaskew::Plasma::species", all);
}

}  // namespace

Layout layout_for(const Problem& problem) {
  const int points = Grid(problem.space).points();
  Layout layout{static_cast<int>(problem.species.size()), 0, points, pitch_for(points)};
  for (const Species& species : problem.species) layout.modes = std::max(layout.modes, species.modes);
  return layout;
}

Plasma make_plasma(Memory& memory, const Problem& problem, const Grid& grid) {
  Plasma plasma{};
  const Layout layout = plasma.layout = layout_for(problem);
  plasma.square_root = problem.formulation == Formulation::sqrt;
  for (const double weight : grid.spectral() ? std::vector<double>() : grid.weights())
    plasma.stencil.weights[plasma.stencil.reach++] = weight;
  plasma.poisson = make_poisson(memory, grid, layout.pitch);
  plasma.species = make_species(memory, problem);
  plasma.couplings = memory.allocate<Coupling>("vlaskew::Plasma::couplings", layout.rows());

  std::vector<ModeIntegrals> integrals;
  for (const auto& [zeroth, first, second] : mode_integrals(layout.modes + 1)) {
    integrals.push_back({{static_cast<double>(zeroth), static_cast<double>(first), static_cast<double>(second)}});
  }
  plasma.integrals = memory.copy_of("vlaskew::Plasma::integrals", integrals);

  std::vector<double> symbol(round_up(layout.points / 2 + 1, line));
  for (int k = 0; k <= layout.points / 2; ++k) symbol[k] = grid.symbol(k);
  plasma.symbol = memory.copy_of("vlaskew::Plasma::symbol", symbol);
  if (grid.spectral()) {
    plasma.spectral_matrix = make_spectral_matrix(memory, grid, layout.pitch);
    plasma.spectral_operands = memory.allocate("vlaskew::Plasma::spectral_operands", 2 * layout.size());
  }

  plasma.charge_chunks = memory.allocate("vlaskew::Plasma::charge_chunks", plasma.chunk_rows() * layout.pitch);
  plasma.moment_chunks = memory.allocate("vlaskew::Plasma::moment_chunks", 3 * plasma.chunk_rows() * layout.pitch);
  plasma.scratch_rows = memory.allocate("vlaskew::Plasma::scratch_rows", 3 * layout.pitch);
  plasma.species_budgets = memory.allocate<SpeciesBudget>("vlaskew::Plasma::species_budgets", layout.species);
  plasma.budgets = memory.allocate<Budgets>("vlaskew::Plasma::budgets", 1);
  return plasma;
}

}  // namespace vlaskew
