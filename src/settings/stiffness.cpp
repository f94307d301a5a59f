#include "settings/stiffness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "initial/collision_setup.hpp"
#include "inspection/measures.hpp"
#include "model/given_fields.hpp"
#include "model/mixture.hpp"
#include "settings/open_settings.hpp"
#include "settings/sheaths.hpp"

namespace vlaskew::input {
namespace {

struct MixtureRates {
  double with_itself = 0, with_others = 0;
};

/// At the largest densities and the lowest temperatures that the keys give.
MixtureRates mixture_rates(const Model& model, const Model::Species& species) {
  const std::vector<int> members = mixture_of(model);
  const auto place = std::find(members.begin(), members.end(), model.index_of(species.name));
  MixtureRates rates;
  if (place == members.end()) return rates;
  const Frictions frictions = frictions_of(model);
  const auto theta_of = [&](const Model::Species& one) {
    // A rank may have only a part of a state, but all have its bases.
    if (model.initial != nullptr && model.initial->species.size() == model.species.size())
      return std::pow(model.initial->species.at(model.index_of(one.name)).scale, 2) / (model.square_root() ? 2 : 1);
    return model.coulomb ? std::pow(velocity_ranges_of(model, one, 1e-6, false)[0].width, 2) : 1.0;
  };
  const auto a = static_cast<int>(place - members.begin());
  for (int b = 0; b < frictions.count; ++b) {
    const Model::Species& other = model.species[members[b]];
    const double density = std::max(largest_density(model, other), fed_density(model, other));
    const double rate = density * frictions.between(a, b, theta_of(species) + theta_of(other)) / species.mass;
    (a == b ? rates.with_itself : rates.with_others) += a == b ? frictions.own_share * rate : rate;
  }
  return rates;
}

/// The fastest at which its heat flux relaxes.
double heat_flux_rate(const Model& model, const Model::Species& species) {
  const auto largest = [&](RateKind kind) {
    const Rate& rate = species.rate(kind);
    return rate.profile
               ? largest_size(rate_values(rate, species.key() + "." + traits_of(kind).key, model.space.axes))
               : rate.value;
  };
  const MixtureRates mixed = mixture_rates(model, species);
  return 3 * largest(RateKind::dougherty) + largest(RateKind::bgk) +
         (model.square_root() ? 1 : 3) * (mixed.with_itself + mixed.with_others);
}

/// A uniform plasma that nothing drives has no transport.
bool has_transport(const Model& model) {
  const std::vector<WaveContent> content = spatial_content(model);
  const auto is_pushed = [](const Model::Species& species) { return is_set(species.acceleration); };
  return model.space.has_walls() || is_set(model.field.external_electric) ||
         std::any_of(model.species.begin(), model.species.end(), is_pushed) ||
         std::any_of(content.begin(), content.end(), [](const WaveContent& own) { return own.shortest > 0; });
}

}  // namespace

// With z the rate times the step, the transport is (z / 2) coth(z / 2) times too large.
bool is_stiff(const Model& model, const Model::Species& species) {
  // Where particles cross so little of a cell in a step, that is below round-off, and the cure only adds its own.
  bool streams = false;
  for (std::size_t a = 0; a < model.space.axes.size(); ++a) {
    const double speed = species.axes[a].scale.value_or(species.axes[a].thermal_speed);
    streams = streams || speed * model.time.step > 1e-12 * model.space.axes[a].length / model.space.axes[a].points;
  }
  return streams && heat_flux_rate(model, species) * model.time.step > 0.35;
}

void warn_of_stiffness(const Model& model, Notices& warnings) {
  for (const Model::Species& species : model.species) {
    const double friction = mixture_rates(model, species).with_others;
    const double rate = species.by_degree() ? heat_flux_rate(model, species) : friction,
                 depth = rate * model.time.step;
    if (depth < 1 || !has_transport(model)) continue;
    const std::string shorter = fmt::format("{:.1g}", 0.3 / rate);
    warnings.push_back(
        {Notice::Kind::step_too_long, "time.step",
         fmt::format("time.step = {:g} is long against the collisions of {}, which makes its {} up to {:.2g} "
                     "times too large; lower time.step to {} if that matters.",
                     model.time.step, species.name,
                     species.by_degree() ? "viscosity and heat conduction under total degree"
                                         : "drift through other species, such as a current,",
                     depth / 2 / std::tanh(depth / 2), shorter),
         shorter});
    return;
  }
}

}  // namespace vlaskew::input
