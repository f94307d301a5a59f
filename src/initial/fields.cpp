#include "initial/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

using Components = std::array<std::vector<double>, 3>;

Components finite_values(const GivenField& field, const Places& places, std::size_t space_axes) {
  Components values;
  for (int a = 0; a < 3; ++a) {
    values[a] = values_at(field.components[a], places);
    const auto bad =
        std::find_if(values[a].begin(), values[a].end(), [](double one) { return !std::isfinite(one); });
    if (bad == values[a].end()) continue;
    throw InputError(field.key, fmt::format("{}_{} is not finite ({}) at {}{}", field.symbol, "xyz"[a], *bad,
                                            describe(place_of(places, bad - values[a].begin()), space_axes),
                                            field.is_initial ? "" : fmt::format(", t = {:.6g}", places.time)));
  }
  return values;
}

void add_scaled(std::vector<double>& sum, double factor, const std::vector<double>& term) {
  sum.resize(term.size());
  for (std::size_t j = 0; j < term.size(); ++j) sum[j] += factor * term[j];
}

// The grid's derivative finds some divergence even in a field that has none. So the divergence is taken from the
// function itself, with a very small difference, and compared with the grid's error.
void warn_of_divergence(const Model::Space& space, const GivenField& field, const Components& values,
                        const Places& places, Notices& warnings) {
  const std::vector<Axis> axes = space.axes;
  std::vector<double> divergence, grid_error;
  double round_off = 0;
  for (int a = 0; a < static_cast<int>(axes.size()); ++a) {
    const double spacing = axes[a].length / axes[a].points, offset = 1e-4 * spacing;
    for (const double side : {-1, 1}) {
      std::vector<double> moved(places.position[a], places.position[a] + places.count);
      for (double& coordinate : moved) coordinate += side * offset;
      Places beside = places;
      beside.position[a] = moved.data();
      add_scaled(divergence, side / (2 * offset), values_at(field.components[a], beside));
    }
    add_scaled(grid_error, 1, grid_derivative(values[a], space, a));
    round_off += 1e-6 * largest_size(values[a]) / spacing;
  }
  add_scaled(grid_error, -1, divergence);
  if (largest_size(divergence) <= 2 * largest_size(grid_error) + round_off) return;
  warnings.push_back(
      {Notice::Kind::doubtful_input, field.key,
       fmt::format("{} has a divergence of up to {:.3g}, and that part of it is removed; {}.", field.key,
                   largest_size(divergence),
                   field.symbol == 'B' ? "a magnetic field can have none"
                                       : "the charges set it, so perturb a species' density instead")});
}

Components curl_of(const Components& vector, const Model::Space& space) {
  Components curl;
  curl.fill(std::vector<double>(vector[0].size()));
  for (int a = 0; a < space.dimensions(); ++a) {
    add_scaled(curl[(a + 2) % 3], 1, grid_derivative(vector[(a + 1) % 3], space, a));
    add_scaled(curl[(a + 1) % 3], -1, grid_derivative(vector[(a + 2) % 3], space, a));
  }
  return curl;
}

double mean_square(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value * value;
  return sum / static_cast<double>(values.size());
}

double root_mean_square(const Components& vector) {
  return std::sqrt(mean_square(vector[0]) + mean_square(vector[1]) + mean_square(vector[2]));
}

struct Currents {
  Components total;
  double thermal = 0;  ///< the sum of |q| n v_th, beside which a current is large or small
};

Currents measure_currents(const Model& model, const Partition& partition, const Snapshot& state,
                          Notices& warnings) {
  Currents currents;
  currents.total.fill(std::vector<double>(point_count(axes_of(state))));
  for (std::size_t s = 0; s < state.species.size(); ++s) {
    const Expansion& series = state.species[s];
    const std::vector<Basis> bases = axes_of(series);
    const double charge = model.species[s].charge;
    const auto moment = [&](std::size_t axis, int power) {
      return partition.whole_values(local_moment(series, state.formulation, axis, power));
    };
    const std::vector<double> density = moment(0, 0);
    const double particles = mean_of(density);
    double drift = 0, spread = 0;
    for (std::size_t a = 0; a < bases.size(); ++a) {
      const std::vector<double> flux = moment(a, 1);
      add_scaled(currents.total[a], charge * bases[a].shift, density);
      add_scaled(currents.total[a], charge * bases[a].scale, flux);
      const double mean = mean_of(flux) / particles;
      const double variance = mean_of(moment(a, 2)) / particles - mean * mean;
      drift = std::hypot(drift, bases[a].shift + bases[a].scale * mean);
      spread = std::max(spread, bases[a].scale * std::sqrt(variance));
    }
    currents.thermal += std::abs(charge) * particles * spread;
    if (const double share = (drift + spread) / model.field.light_speed; share > 0.33) {
      warnings.push_back(
          {Notice::Kind::doubtful_input, model.species[s].key(),
           fmt::format("species.{} moves near the speed of light: its drift and thermal speed add up to {:.2g} of "
                       "field.light_speed, but the particles are not relativistic.",
                       series.name, share)});
    }
  }
  return currents;
}

void warn_of_currents(const Model& model, Currents currents, const Components& electric, const Components& magnetic,
                      Notices& warnings) {
  Components& current = currents.total;
  const std::array<double, 3> net = {mean_of(current[0]), mean_of(current[1]), mean_of(current[2])};
  if (std::hypot(net[0], net[1], net[2]) > 1e-4 * currents.thermal) {
    const auto shown = [&](int a) { return std::abs(net[a]) > 1e-12 * currents.thermal ? net[a] : 0.0; };
    warnings.push_back({Notice::Kind::doubtful_input, "species",
                        fmt::format("The species carry a net current of ({:.3g}, {:.3g}, {:.3g}), which drives a "
                                    "uniform oscillation under Maxwell's equations. For none, balance charge times "
                                    "density times drift.",
                                    shown(0), shown(1), shown(2))});
  }
  // Only the part of J - c^2 curl B that has a curl counts: the rest is an electrostatic wave.
  Components wanted = curl_of(magnetic, model.space), excess;
  double gradient = 0;
  for (int c = 0; c < 3; ++c) {
    for (double& value : current[c]) value -= net[c];
    for (double& value : wanted[c]) value *= model.field.light_speed * model.field.light_speed;
    add_scaled(excess[c] = current[c], -1, wanted[c]);
    for (int a = 0; a < model.space.dimensions(); ++a)
      gradient += mean_square(grid_derivative(excess[c], model.space, a));
  }
  const double mismatch =
      root_mean_square(excess) * root_mean_square(curl_of(excess, model.space)) / std::sqrt(gradient);
  // A small seed in B alone is how an instability is started, and an E with a like curl is how a light wave is.
  const bool launches_wave =
      model.field.light_speed * root_mean_square(curl_of(electric, model.space)) > 0.3 * mismatch;
  if (mismatch > 0.02 * currents.thermal && mismatch > 0.1 * root_mean_square(wanted) && !launches_wave) {
    warnings.push_back(
        {Notice::Kind::doubtful_input, "field.initial_magnetic",
         fmt::format("The species' current (RMS {:.3g}) does not match c^2 curl B (RMS {:.3g}), so the start is no "
                     "equilibrium and sends out light waves. For one, fit their drift to "
                     "field.initial_magnetic.",
                     root_mean_square(current), root_mean_square(wanted))});
  }
}

}  // namespace

void require_finite_fields(const Model& model, double time) {
  for (const GivenField& field : given_fields(model)) {
    if (!field.is_initial) finite_values(field, GridPlaces(model.space.axes).at(time), model.space.dimensions());
  }
}

void start_maxwell(const Model& model, const Partition& partition, Snapshot& state, Notices& warnings) {
  if (!model.field_traits().is_electromagnetic() || !state.fields.empty()) return;
  const GridPlaces grid(model.space.axes);
  const Places places = grid.at(state.time);
  Components electric, magnetic;
  electric.fill(std::vector<double>(places.count));
  magnetic = electric;
  for (const GivenField& field : given_fields(model)) {
    if (!field.is_initial) continue;
    Components& values = field.symbol == 'E' ? electric : magnetic;
    values = finite_values(field, places, model.space.dimensions());
    warn_of_divergence(model.space, field, values, places, warnings);
  }
  // Fluid electrons carry whatever current the field needs.
  if (!model.is_hybrid())
    warn_of_currents(model, measure_currents(model, partition, state, warnings), electric, magnetic, warnings);
  for (const Components* vector : {&electric, &magnetic}) {
    for (const std::vector<double>& values : *vector)
      state.fields.insert(state.fields.end(), values.begin(), values.end());
  }
  state.fields = partition.own_values(std::move(state.fields));
}

}  // namespace vlaskew::input
