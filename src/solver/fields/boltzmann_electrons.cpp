#include "solver/fields/boltzmann_electrons.hpp"

#include "kernels/algebra/vectors.hpp"
#include "model/walls.hpp"
#include "solver/fields/laplacian_modes.hpp"

namespace vlaskew {

BoltzmannSolver::BoltzmannSolver(const Domain& domain, const Model& model)
    : energy(domain.allocate("vlaskew::Boltzmann::energy", FieldEnergy::count)),
      domain_(domain),
      kernel_{},
      density_(domain.allocate("vlaskew::Boltzmann::density", 1)),
      change_(domain.allocate("vlaskew::Boltzmann::density", 1)),
      reference_(model.field.boltzmann.value().density) {
  if (domain.partition().ranks() != nullptr) gathered_.emplace(domain);
  const Domain& grid = whole();
  kernel_.mesh = grid.mesh();
  for (int a = 0; a < grid.mesh().dimensions; ++a) {
    const auto [rows, columns] = tabulate_eigenvectors(grid, model, a);
    kernel_.vectors[a][0] = columns;
    kernel_.vectors[a][1] = rows;
  }
  kernel_.eigenvalues = grid.view(const_cast<double*>(tabulate_eigenvalues(grid, model, false).data()), 1);
  kernel_.temperature = model.field.boltzmann.value().temperature;
  kernel_.reference = holds_net_charge(model) ? reference_ : 0;
  kernel_.guess = grid.allocate_constant("vlaskew::Boltzmann::guess", 1);
  kernel_.work = grid.allocate("vlaskew::Boltzmann::work", SolveBoltzmann::count);
  if (gathered_) kernel_.charge = grid.allocate("vlaskew::Boltzmann::density", 1);
}

void BoltzmannSolver::screen(const Rows& source, bool is_change) const {
  Device& device = domain_.device();
  const auto region = device.region("vlaskew::boltzmann");
  const Rows& electrons = is_change ? change_ : density_;
  SolveBoltzmann kernel = kernel_;
  kernel.is_linear = is_change;
  if (gathered_) {
    gathered_->gather(kernel.charge, source);
  } else {
    kernel.charge = electrons;
    combine(device, {flattened(electrons), flattened(source)});
  }
  device.for_teams({1, 1, 1}, {whole().points(), 0}, kernel);
  if (gathered_) gathered_->keep_own(electrons, kernel.charge);
  device.for_each(domain_.box(),
                  TakeElectrons{electrons, source, is_change ? Rows() : energy, kernel.temperature, reference_},
                  16);
}

void BoltzmannSolver::set_charge(const Rows& source) const {
  clear(domain_.device(), flattened(source));
  domain_.device().for_each(domain_.box(), TakeElectrons{density_, source, {}, 0, 0});
}

void BoltzmannSolver::keep_guess() const {
  domain_.device().for_each(whole().box(), KeepBoltzmannGuess{kernel_.work, kernel_.guess});
}

}  // namespace vlaskew
