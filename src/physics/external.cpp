#include "physics/external.hpp"

#include <fmt/format.h>

#include <cmath>

#include "vlaskew/errors.hpp"

namespace vlaskew {

ExternalRows::ExternalRows(Device& device, const Domain& domain, std::vector<Component> components,
                           const std::vector<double>& shares)
    : device_(device), domain_(domain), components_(std::move(components)) {
  for (const Component& own : components_) steady_ = steady_ && (!*own.function || own.function->steady);
  for (const double share : shares) {
    if (shares_.empty() || (!steady_ && share != shares_.back())) shares_.push_back(share);
    set_of_stage_.push_back(static_cast<int>(shares_.size()) - 1);
  }
  const auto rows = static_cast<Index>(components_.size());
  all_ = device.allocate_constant<Vector>("vlaskew::External::rows", shares_.size() * domain.size_of(rows));
  if (device.dry()) return;
  for (std::size_t set = 0; set < shares_.size(); ++set) {
    sets_.push_back(domain.view(all_.data() + set * domain.size_of(rows), rows));
  }
  const GridPlaces grid(domain.axes());
  const Places all = grid.at();
  for (int a = 0; a < domain.mesh().dimensions; ++a) {
    coordinates_.push_back(domain.partition().own_values({all.position[a], all.position[a] + all.count}));
  }
  values_.resize(domain.points());
  copy_.resize(all_.size());
}

void ExternalRows::evaluate(Index component, Index set, double time) {
  const Mesh& mesh = domain_.mesh();
  Places places{values_.size(), {}, {}, time};
  for (int a = 0; a < mesh.dimensions; ++a) places.position[a] = coordinates_[a].data();
  components_[component].function->sample(places, values_.data());
  const auto bad = std::find_if(values_.begin(), values_.end(), [](double value) { return !std::isfinite(value); });
  if (bad != values_.end()) {
    std::string where;
    for (int a = 0; a < mesh.dimensions; ++a) {
      where += fmt::format("{} = {:.6g}, ", static_cast<char>('x' + a), places.position[a][bad - values_.begin()]);
    }
    throw RunError(fmt::format("{} is {} at {}t = {:.6g}; it must be finite everywhere", components_[component].key,
                               std::isnan(*bad) ? "NaN" : "infinite", where, time));
  }
  const auto rows = static_cast<Index>(components_.size());
  for (Index l = 0; l < mesh.lines; ++l) {
    std::copy_n(&values_[l * mesh.points()], mesh.points(),
                &copy_[((set * mesh.lines + l) * rows + component) * mesh.pitch]);
  }
}

int ExternalRows::sample(double time, double step) {
  if (steady_ && sampled_) return 0;
  fail_together(device_.ranks(), [&] {
    for (std::size_t set = 0; set < shares_.size(); ++set) {
      for (std::size_t c = 0; c < components_.size(); ++c) {
        const Function& function = *components_[c].function;
        if (function && !(function.steady && sampled_)) evaluate(c, set, time + shares_[set] * step);
      }
    }
  });
  sampled_ = true;
  if (steady_) {
    device_.upload(all_, copy_.data());
  } else {
    device_.send(all_, copy_.data());
  }
  return static_cast<int>(shares_.size());
}

}  // namespace vlaskew
