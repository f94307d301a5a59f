#include "settings/stability.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "basis/grid.hpp"
#include "basis/hermite.hpp"
#include "initial/fixed_species.hpp"
#include "inspection/measures.hpp"
#include "model/walls.hpp"
#include "settings/forces.hpp"
#include "settings/guide_field.hpp"
#include "settings/sheaths.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

using namespace input;
using Triple = std::array<double, 3>;

/// Solves dF/dx = source - mean along each line of one axis, to second order in dx. With one axis that is Poisson's
/// field. With more it bounds that field's component, wave by wave.
std::vector<double> field_of_lines(const std::vector<double>& source, const Model& model, int axis) {
  const std::vector<Axis>& axes = model.space.axes;
  // Between walls the mean has a field too. Which of them holds it depends on their kinds, so it is split evenly.
  const bool keeps_mean = axes[axis].bounded && holds_net_charge(model) && !model.field.neutralising;
  const std::size_t count = axes[axis].points, stride = point_count({axes.begin(), axes.begin() + axis});
  const double spacing = axes[axis].length / axes[axis].points;
  std::vector<double> field(source.size()), line(count), sums(count);
  for (std::size_t i = 0; i < source.size() / count; ++i) {
    const std::size_t first = i / stride * stride * count + i % stride;
    for (std::size_t j = 0; j < count; ++j) line[j] = source[first + j * stride];
    const double mean_source = keeps_mean ? -model.field.background : mean_of(line);
    for (std::size_t j = 1; j < count; ++j)
      sums[j] = sums[j - 1] + spacing * ((line[j - 1] + line[j]) / 2 - mean_source);
    const double mean_field = mean_of(sums);
    for (std::size_t j = 0; j < count; ++j) field[first + j * stride] = sums[j] - mean_field;
  }
  return field;
}

double size_of(const Triple& vector) { return std::hypot(vector[0], vector[1], vector[2]); }

/// The largest size of each component over the grid.
struct ForceBounds {
  std::vector<Triple> acceleration;  ///< of each species, by all but the magnetic field
  Triple magnetic = {};
};

/// The cyclotron frequency in a unit magnetic field.
double gyration_per_field(const Model::Species& species) {
  return species.magnetised ? std::abs(species.charge / species.mass) : 0;
}

/// `source` is that of the self-consistent field: the density of charge, or of mass.
ForceBounds force_bounds(const Model& model, const StateOutline& state, const std::vector<double>& source) {
  const std::vector<Axis>& axes = model.space.axes;
  const GridPlaces grid(axes);
  // An external field, plus the component of Maxwell's fields that the state holds, if any.
  const auto total = [&](const Function& external, double time, std::size_t component) {
    std::vector<double> values = values_at(external, grid.at(time));
    if (state.fields.empty()) return values;
    for (std::size_t j = 0; j < values.size(); ++j) values[j] += state.fields[component * values.size() + j];
    return values;
  };
  // The fields of an earlier run already include the part that Gauss's law gives.
  const bool obeys_gauss = model.initial != nullptr && !model.initial->fields.empty();
  ForceBounds bounds{std::vector<Triple>(state.bases.size())};
  for (int a = 0; a < 3; ++a) {
    const std::vector<double> electric = total(model.field.external_electric[a], state.time, a);
    const std::vector<double> own =
        a < static_cast<int>(axes.size()) && !obeys_gauss && !model.has_fluid_electrons()
            ? field_of_lines(source, model, a)
            : std::vector<double>(source.size());
    const double of_walls = a < static_cast<int>(axes.size()) && axes[a].bounded
                                ? std::max(wall_voltage(model) / axes[a].length, state.sheath_field)
                                : 0;
    for (std::size_t s = 0; s < state.bases.size(); ++s) {
      const Model::Species& species = model.species[s];
      const double coupling = model.field_traits().sign * model.coupling(species);
      std::vector<double> acceleration = values_at(species.acceleration[a], grid.at(state.time));
      for (std::size_t j = 0; j < acceleration.size(); ++j)
        acceleration[j] += (species.charge * electric[j] + coupling * own[j]) / species.mass;
      bounds.acceleration[s][a] = largest_size(acceleration) + std::abs(coupling) / species.mass * of_walls;
    }
    // B may be ramped up from zero and then set the limit, so it is sampled over the whole run.
    const Function& magnetic = model.field.external_magnetic[a];
    for (int i = 0; i <= (magnetic && !magnetic.steady ? 16 : 0); ++i) {
      const double share = i < 2 ? i : quasirandom(i, 0);
      const double size = largest_size(total(magnetic, state.time + share * (model.time.end - state.time), 3 + a));
      if (std::isfinite(size)) bounds.magnetic[a] = std::max(bounds.magnetic[a], size);
    }
  }
  return bounds;
}

Triple largest_wavenumbers(const Model& model) {
  Triple wavenumbers = {};
  for (int a = 0; a < model.space.dimensions(); ++a) wavenumbers[a] = Grid(model.space, a).largest_symbol();
  return wavenumbers;
}

/// Bounds the norm of the rotation v_j d/dv_i - v_i d/dv_j in two bases, without their shifts. For equal scales it
/// is an angular momentum, whose largest eigenvalue for N modes exceeds the largest squared node by 0.62 N^(1/3).
/// Unequal scales add a product of two nodes.
double rotation_norm(const Basis& one, const Basis& other) {
  const double ratio = std::max(one.scale / other.scale, other.scale / one.scale);
  const auto radius = [](int modes) {
    return std::sqrt(std::pow(largest_node(modes), 2) + 0.7 * std::cbrt(modes));
  };
  return radius(one.modes) * radius(other.modes) / ratio +
         (ratio - 1 / ratio) * largest_node(one.modes) * largest_node(other.modes);
}

/// Under total degree nothing depends on the direction, and gyration turns the last modes by their degree.
double frequency_by_degree(const std::vector<Basis>& bases, const Triple& wavenumbers, const Triple& acceleration,
                           double gyration) {
  double shift = 0, doppler = 0;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    shift = std::hypot(shift, bases[a].shift);
    doppler += std::abs(bases[a].shift) * wavenumbers[a];
  }
  const Basis& basis = bases[0];
  return doppler + (basis.modes - 1) * gyration +
         largest_node(basis.modes) * std::hypot(basis.scale * size_of(wavenumbers),
                                                (size_of(acceleration) + shift * gyration) / basis.scale);
}

/// Bounds the frequencies of Vlasov's equation in fields that are held fixed.
double particle_frequency(const Model& model, const std::vector<std::vector<Basis>>& all_bases,
                          const ForceBounds& forces) {
  const Triple wavenumbers = largest_wavenumbers(model);
  double largest = 0;
  for (std::size_t s = 0; s < all_bases.size(); ++s) {
    const std::vector<Basis>& bases = all_bases[s];
    if (model.species[s].by_degree()) {
      largest =
          std::max(largest, frequency_by_degree(bases, wavenumbers, forces.acceleration[s],
                                                gyration_per_field(model.species[s]) * size_of(forces.magnetic)));
      continue;
    }
    double frequency = 0;
    for (std::size_t i = 0; i < bases.size(); ++i) {
      double acceleration = forces.acceleration[s][i];
      for (std::size_t j = 0; j < bases.size(); ++j) {
        if (j == i) continue;
        const double gyration = gyration_per_field(model.species[s]) * forces.magnetic[3 - i - j];
        acceleration += std::abs(bases[j].shift) * gyration;
        if (j > i) frequency += gyration * rotation_norm(bases[i], bases[j]);
      }
      // The modes fill a disc in the plane of velocity and its wavenumber. Streaming acts along one axis of that
      // plane and the force along the other, so their frequencies add in quadrature.
      frequency +=
          std::abs(bases[i].shift) * wavenumbers[i] +
          largest_node(bases[i].modes) * std::hypot(bases[i].scale * wavenumbers[i], acceleration / bases[i].scale);
    }
    largest = std::max(largest, frequency);
  }
  return largest;
}

/// Bounds the frequency of the fast wave of Hall magnetohydrodynamics, where the plasma is thinnest, and adds the
/// resistive rates. `charge` is the ions' charge density.
double hybrid_frequency(const Model& model, const StateOutline& start, const std::vector<double>& charge,
                        const Triple& magnetic) {
  const FluidElectrons& electrons = model.field.electrons;
  const Triple wavenumbers = largest_wavenumbers(model);
  const double k = size_of(wavenumbers), c = model.field.light_speed,
               inertia = 1 + electrons.mass * std::pow(c * k, 2);
  const double thinnest = std::max(*std::min_element(charge.begin(), charge.end()), electrons.floor);
  double along_field = 0, mobility = 0;
  for (std::size_t a = 0; a < 3; ++a) along_field += wavenumbers[a] * magnetic[a];
  for (std::size_t s = 0; s < start.bases.size(); ++s)
    mobility = std::max(mobility, std::abs(model.species[s].charge) / model.species[s].mass);
  const double whistler = c * c * k * along_field / (thinnest * inertia);
  const double sound = electrons.gamma * electrons.temperature *
                       std::pow(std::max(largest_size(charge), thinnest), electrons.gamma - 1);
  const double squared_speed = mobility * (sound + std::pow(c * size_of(magnetic), 2) / (thinnest * inertia));
  const double resistive =
      c * c * k * k * (model.field.resistivity + model.field.hyper_resistivity * k * k) / inertia;
  return whistler / 2 + std::sqrt(whistler * whistler / 4 + k * k * squared_speed) + 1.15 * resistive;
}

struct StepLimit {
  double limit = HUGE_VAL;
  bool for_light = false;  ///< light waves are what sets it
};

StepLimit step_limit(const Model& model, const StateOutline& start) {
  if (model.integrator().keeps_norm()) return {};
  std::vector<double> source = fixed_source(model);
  // Under gravity this is the square of the Jeans frequency, and without a self-consistent field it is zero.
  double plasma_frequency_squared = 0, gyration = 0;
  for (std::size_t s = 0; s < start.bases.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double coupling = model.coupling(species);
    const std::vector<double>& density = start.densities[s];
    for (std::size_t j = 0; j < source.size(); ++j) source[j] += coupling * density[j];
    plasma_frequency_squared += coupling * coupling / species.mass * largest_size(density);
    gyration = std::max(gyration, gyration_per_field(species));
  }
  plasma_frequency_squared *= unscreened_share(model, size_of(largest_wavenumbers(model)));
  const ForceBounds forces = force_bounds(model, start, source);
  const double particles = particle_frequency(model, start.bases, forces);
  const double reach = std::sqrt(model.integrator().squared_stability_limit);
  if (model.is_hybrid())
    return {reach / std::hypot(particles, hybrid_frequency(model, start, source, forces.magnetic))};
  // The right-handed wave of a cold plasma is its fastest; without light and B, this is the plasma frequency.
  const double light =
      model.velocity_dimensions() > 1 ? model.field.light_speed * size_of(largest_wavenumbers(model)) : 0;
  const double half_gyration = gyration * size_of(forces.magnetic) / 2;
  const double waves =
      half_gyration + std::sqrt(half_gyration * half_gyration + light * light + plasma_frequency_squared);
  return {reach / std::max(particles, waves), light > particles};
}

std::vector<std::vector<Basis>> bases_of(const Snapshot& state) {
  std::vector<std::vector<Basis>> bases;
  bases.reserve(state.species.size());
  for (const Expansion& series : state.species) bases.push_back(axes_of(series));
  return bases;
}

}  // namespace

StateOutline outline_of(const Snapshot& state, const Partition& partition) {
  StateOutline outline{state.time, bases_of(state), {}, {}};
  for (const Expansion& series : state.species)
    outline.densities.push_back(partition.whole_values(local_moment(series, state.formulation)));
  if (!state.fields.empty()) outline.fields = partition.whole_values(state.fields);
  return outline;
}

double stability_limit(const Model& model, const StateOutline& start) { return step_limit(model, start).limit; }

double streaming_frequency(const Model& model, const Snapshot& state) {
  return particle_frequency(model, bases_of(state), {std::vector<Triple>(state.species.size())});
}

std::string fastest_motion(const Model& model) {
  const Triple wavenumbers = largest_wavenumbers(model);
  const GuideField guide(model);
  std::pair<double, std::string> fastest = {collective_frequency(model), "the collective oscillation"};
  if (model.is_hybrid()) return "the ions and the waves at the grid scale";
  if (model.velocity_dimensions() > 1) {
    const double light = model.field.light_speed * std::hypot(wavenumbers[0], wavenumbers[1], wavenumbers[2]);
    fastest = std::max(fastest, {light, "light waves at the grid scale"});
  }
  for (const Model::Species& species : model.species) {
    double streaming = 0, gyration = 0;
    for (std::size_t a = 0; a < species.axes.size(); ++a) {
      const VelocityAxis& axis = species.axes[a];
      const double reach = largest_node(axis.modes), scale = axis.scale.value_or(axis.thermal_speed);
      const double shift = std::abs(axis.shift.value_or(axis.drift));
      streaming += wavenumbers[a] * (shift + reach * scale);
      if (std::abs(guide.direction()[a]) < 0.99)
        gyration += std::abs(guide.gyrofrequency(species)) * reach * (reach / 2 + shift / scale);
    }
    fastest = std::max({fastest,
                        {streaming, "the streaming of " + species.name + " across the grid"},
                        {gyration, "the gyration of " + species.name}});
  }
  return fastest.second;
}

void require_stable_step(const Problem& problem, const Snapshot& start) {
  require_stable_step(model_of(problem), start);
}

void require_stable_step(const Model& model, const Snapshot& start) {
  require_stable_step(model, start, {axes_of(start), nullptr});
}

void require_stable_step(const Model& model, const Snapshot& start, const Partition& partition) {
  if (model.integrator().keeps_norm()) return;
  const auto [limit, for_light] = step_limit(model, outline_of(start, partition));
  if (std::abs(model.time.step) <= limit) return;
  // Rounded down, so that the step in the message is accepted.
  const double digit = std::pow(10, std::floor(std::log10(limit)) - 2);
  const double stable = std::floor(limit / digit) * digit;
  throw InputError(
      "time.step",
      fmt::format("{} is beyond the stability limit of {}, which is {:.3g} here{}; take a "
                  "smaller step, or time.integrator = \"midpoint\", which has no limit",
                  model.time.step, model.integrator().name, stable, for_light ? ", for light waves" : ""),
      Notice::Kind::unstable_step, fmt::format("{:.3g}", std::copysign(stable, model.time.step)));
}

}  // namespace vlaskew
