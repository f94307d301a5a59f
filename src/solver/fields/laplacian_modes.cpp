#include "solver/fields/laplacian_modes.hpp"

#include "basis/wall_stencil.hpp"

namespace vlaskew {

std::array<Table<const double>, 2> tabulate_eigenvectors(const Domain& domain, const Model& model, int axis) {
  Device& device = domain.device();
  const Index count = domain.mesh().along[axis].points, pitch = pitch_for(count);
  const std::vector<double> rows = device.dry()                  ? std::vector<double>()
                                   : domain.axes()[axis].bounded ? BoundedLaplacian(model, axis).eigenvectors()
                                                                 : domain.grid(axis).eigenvectors();
  std::array<Table<const double>, 2> tables;
  for (const int turned : {0, 1}) {
    const auto fill = [&](double* matrix) {
      for (Index r = 0; r < count; ++r) {
        for (Index c = 0; c < count; ++c)
          matrix[r * pitch + c] = turned != 0 ? rows[c * count + r] : rows[r * count + c];
      }
    };
    tables[turned] = device.tabulate<Table<const double>>("vlaskew::Poisson::eigenvectors", fill, count, pitch);
  }
  return tables;
}

List<const double> tabulate_eigenvalues(const Domain& domain, const Model& model, bool inverted) {
  const Mesh& mesh = domain.mesh();
  const auto fill = [&](double* values) {
    std::vector<double> squares[3] = {{0}, {0}, {0}};
    for (int a = 0; a < mesh.dimensions; ++a) {
      const auto walls = domain.axes()[a].bounded ? std::optional(BoundedLaplacian(model, a)) : std::nullopt;
      squares[a].clear();
      for (int m = 0; m < mesh.along[a].points; ++m)
        squares[a].push_back(walls ? walls->eigenvalue(m) : std::pow(domain.grid(a).symbol((m + 1) / 2), 2));
    }
    for (Index l = 0; l < mesh.lines; ++l) {
      const Line own = mesh.locate(l);
      for (int j = 0; j < mesh.points(); ++j) {
        const double sum = squares[0][j] + (squares[1][own.at[1]] + squares[2][own.at[2]]);
        values[l * mesh.pitch + j] = inverted && sum > 0 ? 1 / sum : sum;
      }
    }
  };
  return domain.device().tabulate<List<const double>>("vlaskew::Poisson::eigenvalues", fill, domain.size_of(1));
}

}  // namespace vlaskew
