#include "settings/stability.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "basis/grid.hpp"
#include "basis/hermite.hpp"
#include "initial/fixed_species.hpp"
#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

using namespace input;
using Triple = std::array<double, 3>;

/// Of the charge along each line of this axis alone, to second order in dx. With one axis that is Poisson's field;
/// with more, it is larger for each wave.
std::vector<double> field_of_lines(const std::vector<double>& charge, const std::vector<Axis>& axes, int axis) {
  const std::size_t count = axes[axis].points, stride = point_count({axes.begin(), axes.begin() + axis});
  const double spacing = axes[axis].length / axes[axis].points;
  std::vector<double> field(charge.size()), line(count), sums(count);
  for (std::size_t i = 0; i < charge.size() / count; ++i) {
    const std::size_t first = i / stride * stride * count + i % stride;
    for (std::size_t j = 0; j < count; ++j) line[j] = charge[first + j * stride];
    const double mean_charge = mean_of(line);
    for (std::size_t j = 1; j < count; ++j)
      sums[j] = sums[j - 1] + spacing * ((line[j - 1] + line[j]) / 2 - mean_charge);
    const double mean_field = mean_of(sums);
    for (std::size_t j = 0; j < count; ++j) field[first + j * stride] = sums[j] - mean_field;
  }
  return field;
}

/// The largest size of each component.
struct FieldSizes {
  Triple electric = {};
  Triple magnetic = {};
};

FieldSizes field_sizes(const Model& model, const Partition& partition, const Snapshot& state,
                       const std::vector<double>& charge) {
  const std::vector<Axis> axes = axes_of(state);
  const GridPlaces grid(axes);
  const auto total = [&](const Function& external, double time, std::size_t component) {
    std::vector<double> values = values_at(external, grid.at(time));
    if (state.fields.empty()) return values;
    const double* const first = &state.fields[component * points_held(state)];
    const std::vector<double> field = partition.whole_values({first, first + points_held(state)});
    for (std::size_t j = 0; j < values.size(); ++j) values[j] += field[j];
    return values;
  };
  // The fields of an earlier run hold Poisson's already.
  const bool has_poisson = model.initial && !model.initial->fields.empty();
  FieldSizes sizes;
  for (int a = 0; a < 3; ++a) {
    std::vector<double> electric = total(model.field.external_electric[a], state.time, a);
    if (a < static_cast<int>(axes.size()) && !has_poisson) {
      const std::vector<double> own = field_of_lines(charge, axes, a);
      for (std::size_t j = 0; j < own.size(); ++j) electric[j] += own[j];
    }
    sizes.electric[a] = largest_size(electric);
    // B may well be ramped up from nothing, and then it is what sets the limit.
    const Function& magnetic = model.field.external_magnetic[a];
    for (int i = 0; i <= (magnetic && !magnetic.steady ? 16 : 0); ++i) {
      const double share = i < 2 ? i : quasirandom(i, 0);
      const double size = largest_size(total(magnetic, state.time + share * (model.time.end - state.time), 3 + a));
      if (std::isfinite(size)) sizes.magnetic[a] = std::max(sizes.magnetic[a], size);
    }
  }
  return sizes;
}

Triple largest_wavenumbers(const Model& model) {
  Triple wavenumbers = {};
  for (int a = 0; a < model.space.dimensions(); ++a) wavenumbers[a] = Grid(model.space, a).largest_symbol();
  return wavenumbers;
}

/// Bounds the norm of G_i V_j - G_j V_i without the shifts. For equal scales that is an angular momentum, whose
/// largest eigenvalue lies above the squared node by 0.62 N^(1/3); unequal scales add a product of two nodes.
double turning_rate(const Basis& one, const Basis& other) {
  const double ratio = std::max(one.scale / other.scale, other.scale / one.scale);
  const auto radius = [](int modes) {
    return std::sqrt(std::pow(largest_node(modes), 2) + 0.7 * std::cbrt(modes));
  };
  return radius(one.modes) * radius(other.modes) / ratio +
         (ratio - 1 / ratio) * largest_node(one.modes) * largest_node(other.modes);
}

double particle_frequency(const Model& model, const Snapshot& state, const FieldSizes& fields) {
  const Triple wavenumbers = largest_wavenumbers(model);
  double largest = 0;
  for (std::size_t s = 0; s < state.species.size(); ++s) {
    const std::vector<Basis> bases = axes_of(state.species[s]);
    const double response = std::abs(model.species[s].charge / model.species[s].mass);
    double frequency = 0;
    for (std::size_t i = 0; i < bases.size(); ++i) {
      double push = fields.electric[i];
      for (std::size_t j = 0; j < bases.size(); ++j) {
        if (j != i) push += std::abs(bases[j].shift) * fields.magnetic[3 - i - j];
        if (j > i) frequency += response * fields.magnetic[3 - i - j] * turning_rate(bases[i], bases[j]);
      }
      // Streaming and the force act along the two axes of a disc in phase space, hence the hypotenuse.
      frequency += std::abs(bases[i].shift) * wavenumbers[i] +
                   largest_node(bases[i].modes) *
                       std::hypot(bases[i].scale * wavenumbers[i], response * push / bases[i].scale);
    }
    largest = std::max(largest, frequency);
  }
  return largest;
}

struct StepLimit {
  double limit = HUGE_VAL;
  bool for_light = false;
};

StepLimit step_limit(const Model& model, const Snapshot& start, const Partition& partition) {
  const bool rk3 = model.time.integrator == Integrator::rk3;
  if (!rk3 && model.time.integrator != Integrator::rk4) return {};
  std::vector<double> charge = fixed_source(model);
  double plasma_frequency_squared = 0, response = 0;
  for (std::size_t s = 0; s < start.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const std::vector<double> density = partition.whole_values(local_moment(start.species[s], start.formulation));
    for (std::size_t j = 0; j < charge.size(); ++j) charge[j] += species.charge * density[j];
    plasma_frequency_squared += species.charge * species.charge / species.mass * largest_size(density);
    response = std::max(response, std::abs(species.charge / species.mass));
  }
  const FieldSizes fields = field_sizes(model, partition, start, charge);
  const auto size = [](const Triple& vector) { return std::hypot(vector[0], vector[1], vector[2]); };
  // The right-handed wave of a cold plasma is its fastest; without light and B, this is the plasma frequency.
  const double light =
      model.velocity_dimensions() > 1 ? model.field.light_speed * size(largest_wavenumbers(model)) : 0;
  const double half_gyration = response * size(fields.magnetic) / 2;
  const double waves =
      half_gyration + std::sqrt(half_gyration * half_gyration + light * light + plasma_frequency_squared);
  const double particles = particle_frequency(model, start, fields);
  // How far each method is stable along the imaginary axis.
  return {std::sqrt(rk3 ? 3.0 : 8.0) / std::max(particles, waves), light > particles};
}

}  // namespace

double stability_limit(const Model& model, const Snapshot& start) {
  return step_limit(model, start, {axes_of(start), nullptr}).limit;
}

double streaming_frequency(const Model& model, const Snapshot& state) {
  return particle_frequency(model, state, {});
}

void require_stable_step(const Problem& problem, const Snapshot& start) {
  require_stable_step(model_of(problem), start);
}

void require_stable_step(const Model& model, const Snapshot& start) {
  require_stable_step(model, start, {axes_of(start), nullptr});
}

void require_stable_step(const Model& model, const Snapshot& start, const Partition& partition) {
  const auto [limit, for_light] = step_limit(model, start, partition);
  if (std::abs(model.time.step) <= limit) return;
  // Rounded down, so that the step in the message is accepted.
  const double digit = std::pow(10, std::floor(std::log10(limit)) - 2);
  throw InputError("time.step",
                   fmt::format("{} is beyond the stability limit of {}, which is {:.3g} here{}; take a "
                               "smaller step, or time.integrator = \"midpoint\", which has no limit",
                               model.time.step, model.time.integrator == Integrator::rk3 ? "rk3" : "rk4",
                               std::floor(limit / digit) * digit, for_light ? ", for light waves" : ""));
}

}  // namespace vlaskew
