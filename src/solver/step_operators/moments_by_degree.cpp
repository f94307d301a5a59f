#include "solver/step_operators/moments_by_degree.hpp"

#include <cmath>

namespace vlaskew {

// Collisions lose the moments through the last modes, and are most stable if they get them back there.
MomentsByDegree::MomentsByDegree(const Domain& domain, const Modes& modes)
    : domain_(&domain),
      classes_(parity_classes(modes.count[0], modes.dimensions)),
      on_host_(modes.total),
      modes_(domain.device().allocate_constant<List<WeightedMode>>("vlaskew::Collisions::weighted_modes",
                                                                   modes.total)) {
  std::vector<int> starts = {0};
  for (const ParityClass& own : classes_) starts.push_back(starts.back() + static_cast<int>(own.rows.size()));
  starts_ = domain.device().copy_of("vlaskew::Collisions::parity_classes", starts);
  if (domain.device().dry()) return;
  tabulate([](int degree) { return std::pow(degree + 1.0, 4); }, false);
  domain.device().upload(modes_, on_host_.data());
}

void MomentsByDegree::tabulate(const std::function<double(int degree)>& weight, bool damps) {
  WeightedMode* mode = on_host_.data();
  for (const ParityClass& own : classes_) {
    const std::vector<ParityClass::Weights> duals = own.duals(weight);
    for (std::size_t n = 0; n < own.rows.size(); ++n, ++mode) {
      const double loss = damps ? weight(degree_of(own.modes[n])) : 0;
      *mode = {{}, {}, 1 - loss, own.rows[n]};
      for (int k = 0; k < WeightedMode::most_moments; ++k) {
        // The share that is lost is taken as it will be rounded.
        mode->weights[k] = (damps ? 1 - mode->kept : -1) * own.integrals[n][k];
        mode->duals[k] = duals[n][k];
      }
    }
  }
}

void MomentsByDegree::damp(const std::function<double(int degree)>& loss) {
  tabulate(loss, true);
  domain_->device().send(modes_, on_host_.data());
}

Rows MomentsByDegree::allocate_targets() const {
  return domain_->allocate("vlaskew::Collisions::targets",
                           WeightedMode::most_moments * static_cast<Index>(classes_.size()));
}

void MomentsByDegree::apply(const Rows& state, const Rows& targets) const {
  const auto classes = static_cast<Index>(classes_.size()), longest = static_cast<Index>(classes_[0].rows.size());
  const Index typical = static_cast<Index>(on_host_.size()) / classes;
  for_points(
      domain_->device(), domain_->box(classes), {longest, 40, false, 2 * typical, typical},
      RestoreMoments{view_of<List<const WeightedMode>>(modes_.data(), modes_.size()), starts_, state, targets});
}

}  // namespace vlaskew
