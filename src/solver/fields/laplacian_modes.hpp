// The eigenvectors and eigenvalues of minus the Laplacian on a grid that is not split, as tables on the device.
#pragma once

#include "solver/domain/domain.hpp"

namespace vlaskew {

/// Along one axis: as rows, and as columns.
std::array<Table<const double>, 2> tabulate_eigenvectors(const Domain& domain, const Model& model, int axis);

/// A row over the grid. With `inverted` it has their inverses, and zero for none.
List<const double> tabulate_eigenvalues(const Domain& domain, const Model& model, bool inverted);

}  // namespace vlaskew
