#include "settings/mixture_course.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "model/mixture.hpp"
#include "settings/sheaths.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew::input {
namespace {

using UniformMixture = FiveMoments<Frictions::most>;

/// The density, and the mean velocity and the temperature about the local one, over the whole box.
void take_mean_moments(const Expansion& series, Formulation formulation, int member, UniformMixture& mixture) {
  const std::vector<Basis> bases = axes_of(series);
  const std::vector<double> density = local_moment(series, formulation);
  const double mean_density = mixture.density[member] = std::max(mean_of(density), 0.0);
  double pressure = 0;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    const std::vector<double> flow = local_moment(series, formulation, a, 1);
    std::vector<double> spread = local_moment(series, formulation, a, 2);
    for (std::size_t j = 0; j < spread.size(); ++j)
      spread[j] -= density[j] > 0 ? flow[j] * flow[j] / density[j] : 0;
    pressure += std::pow(bases[a].scale, 2) * mean_of(spread) / static_cast<double>(bases.size());
  }
  mixture.theta[member] = mean_density > 0 && pressure > 0 ? pressure / mean_density : std::pow(bases[0].scale, 2);
}

}  // namespace

void include_exchange(const Model& model, double far, std::vector<std::vector<VelocityRange>>& ranges) {
  const std::vector<int> members = mixture_of(model);
  const Frictions frictions = frictions_of(model);
  UniformMixture mixture{frictions};
  for (int a = 0; a < frictions.count; ++a) {
    const Model::Species& species = model.species[members[a]];
    mixture.density[a] = std::max(largest_density(model, species), fed_density(model, species));
    for (int axis = 0; axis < frictions.dimensions; ++axis) {
      const VelocityRange& range = ranges[members[a]][axis];
      mixture.velocity[a][axis] = (range.low + range.high) / 2;
      mixture.theta[a] +=
          std::pow((range.high - range.low) / (2 * VelocityRange::speeds), 2) / frictions.dimensions;
    }
  }
  for (int halvings = 0; halvings < 24 && frictions.count > 0; ++halvings) {
    const UniformMixture::Change change = mixture.after(std::ldexp(std::abs(model.duration()), -halvings));
    for (int a = 0; a < frictions.count; ++a) {
      const double speed = std::sqrt(mixture.theta[a] + change.theta[a]);
      for (int axis = 0; axis < frictions.dimensions && mixture.density[a] > 0; ++axis) {
        const double drift = mixture.velocity[a][axis] + change.velocity[a][axis];
        ranges[members[a]][axis].include(drift, speed, far);
      }
    }
  }
}

std::vector<std::string> describe_mixture(const Model& model, const Snapshot& start) {
  const std::vector<int> members = mixture_of(model);
  const Frictions frictions = frictions_of(model);
  UniformMixture mixture{frictions};
  for (int a = 0; a < frictions.count; ++a)
    take_mean_moments(start.species[members[a]], start.formulation, a, mixture);
  const Scales scales = model.units ? scales_of(*model.units) : Scales{};
  const auto with_si = [&](double value, double unit, const char* name) {
    return fmt::format("{:.5g}", value) + (model.units ? fmt::format(" ({:.5g} {})", value * unit, name) : "");
  };
  std::vector<std::string> notes;
  for (int a = 0; a < frictions.count; ++a) {
    std::vector<std::string> partners;
    double all = 0;
    for (int b = 0; b < frictions.count; ++b) {
      const double rate =
          mixture.density[b] * frictions.between(a, b, mixture.theta[a] + mixture.theta[b]) / frictions.mass[a];
      all += rate;
      if (rate > 0)
        partners.push_back(fmt::format("with {} at {}", model.species[members[b]].name,
                                       with_si(rate, scales.plasma_frequency, "s^-1")));
    }
    if (all == 0) continue;
    notes.push_back(fmt::format("At the start, the species {} collides {}. Its mean free path is {}.",
                                model.species[members[a]].name, fmt::join(partners, ", and "),
                                with_si(std::sqrt(mixture.theta[a]) / all, scales.debye_length, "m")));
  }
  return notes;
}

}  // namespace vlaskew::input
