// The tables with which collisions, adaptation and exact conservation keep SW's moments. They are in terms of xi,
// and so outlast any change of shift and scale.
#include <cmath>

#include "basis/hermite.hpp"
#include "stepping/setup.hpp"

namespace vlaskew {
namespace {

using Integrals = std::vector<std::array<long double, 3>>;

/// Gram-Schmidt on the three moment vectors, under a diagonal weight. By parity only the energy's overlaps another.
struct Orthogonalised {
  long double overlap = 0;  ///< the third vector is I_2 - overlap I_0
  long double squared_norms[3] = {};

  template <class Weight>
  Orthogonalised(const Integrals& integrals, const Weight& weight) {
    const int modes = static_cast<int>(integrals.size());
    for (int n = 0; n < modes; ++n) {
      for (int k = 0; k < 2; ++k) squared_norms[k] += weight(n) * integrals[n][k] * integrals[n][k];
      overlap += weight(n) * integrals[n][0] * integrals[n][2];
    }
    if (squared_norms[0] > 0) overlap /= squared_norms[0];
    for (int n = 0; n < modes; ++n) squared_norms[2] += weight(n) * third(integrals[n]) * third(integrals[n]);
    // With the weight on a single even mode the two are parallel, and what is left is rounding.
    if (squared_norms[2] < 1e-30L * overlap * overlap * squared_norms[0]) squared_norms[2] = 0;
  }

  [[nodiscard]] long double third(const std::array<long double, 3>& mode) const {
    return mode[2] - overlap * mode[0];
  }
  [[nodiscard]] long double unit(int k, const std::array<long double, 3>& mode) const {
    return squared_norms[k] > 0 ? (k == 2 ? third(mode) : mode[k]) / std::sqrt(squared_norms[k]) : 0;
  }
};

}  // namespace

DampingTable::DampingTable(const Collisions& collisions, int modes)
    : collisions_(collisions), integrals_(mode_integrals(modes)), table_(modes) {}

const std::vector<Damping>& DampingTable::for_step(double step) {
  const int modes = static_cast<int>(table_.size());
  for (int n = 0; n < modes; ++n) {
    table_[n].loss =
        -std::expm1(-std::abs(step) * collisions_.rate * std::pow(n / (modes - 1.0), collisions_.power));
  }
  const Orthogonalised basis(integrals_, [&](int n) { return table_[n].loss; });
  for (int n = 0; n < modes; ++n) {
    table_[n].restore[0] = static_cast<double>(table_[n].loss * basis.unit(n % 2, integrals_[n]));
    table_[n].restore[1] = static_cast<double>(table_[n].loss * basis.unit(2, integrals_[n]));
  }
  return table_;
}

AdaptiveSpecies make_adaptive_species(Memory& memory, int modes) {
  const Integrals integrals = mode_integrals(modes);
  const Orthogonalised basis(integrals, [](int /*n*/) { return 1; });
  std::vector<ModeIntegrals> duals;
  for (const auto& mode : integrals) {
    const long double energy = basis.third(mode) / basis.squared_norms[2];
    duals.push_back({{static_cast<double>(mode[0] / basis.squared_norms[0] - basis.overlap * energy),
                      static_cast<double>(mode[1] / basis.squared_norms[1]), static_cast<double>(energy)}});
  }
  const auto rule = gauss_hermite<double>(modes);
  return {memory.allocate<BasisTracker>("vlaskew::Adaptation::tracker", 1),
          memory.copy_of("vlaskew::Adaptation::nodes", rule.nodes),
          memory.copy_of("vlaskew::Adaptation::weights", rule.weights),
          memory.copy_of("vlaskew::Adaptation::duals", duals)};
}

const FormWeights* make_form_weights(Memory& memory, const Problem& problem, const Layout& layout) {
  std::vector<FormWeights> weights(layout.rows());
  for (int s = 0; s < layout.species; ++s) {
    const int modes = problem.species[s].modes;
    Integrals vectors = mode_integrals(modes);
    for (int a = 0; a < 3; ++a) {
      Integrals raised(modes);
      for (int n = 0; n < modes; ++n) {
        for (int k = 0; k < 3; ++k) {
          if ((k + a + n) % 2 == 0)
            weights[s * layout.modes + n].of[(3 * k + a) / 2] = static_cast<double>(vectors[n][k]);
          if (n > 0) raised[n][k] += std::sqrt(n / 2.0L) * vectors[n - 1][k];
          if (n + 1 < modes) raised[n][k] += std::sqrt((n + 1) / 2.0L) * vectors[n + 1][k];
        }
      }
      vectors = raised;
    }
  }
  return memory.copy_of("vlaskew::Conservation::form_weights", weights);
}

}  // namespace vlaskew
