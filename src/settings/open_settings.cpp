#include "settings/open_settings.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

#include "initial/injection.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "model/given_fields.hpp"
#include "model/validate.hpp"
#include "model/walls.hpp"
#include "settings/sheaths.hpp"
#include "settings/state_content.hpp"
#include "support/constants.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

constexpr double shock_filter = 0.2;

/// The power of each Fourier mode along one axis, summed over the lines that it is given.
class LineSpectrum {
 public:
  /// A prime, so that no wave hides between the samples.
  static constexpr std::size_t samples = 1021;

  void add(const Function& function, const Place& through, int axis, const Axis& along, bool in_phase_space) {
    std::vector<double> coordinates(samples);
    for (std::size_t j = 0; j < samples; ++j) {
      // Between walls the line goes there and back, so that it has no jump.
      const double share = static_cast<double>(j) / samples;
      coordinates[j] = along.origin + (along.bounded ? along.length * (1 - std::abs(1 - 2 * (share + 1e-9)))
                                                     : along.length * static_cast<double>(j) / samples);
    }
    std::vector<double> values = sample_line(function, through, axis, coordinates, in_phase_space);
    const double mean = mean_of(values), size = largest_size(values);
    for (double& value : values) value -= mean;
    if (!(largest_size(values) > 1e-14 * size)) return;
    static const std::vector<std::complex<double>> turns = [] {
      std::vector<std::complex<double>> all(samples);
      for (std::size_t j = 0; j < samples; ++j) all[j] = std::polar(1.0, 2 * pi * static_cast<double>(j) / samples);
      return all;
    }();
    for (std::size_t mode = 1; mode < power_.size(); ++mode) {
      std::complex<double> sum;
      for (std::size_t j = 0, turn = 0; j < samples; ++j, turn += turn + mode < samples ? mode : mode - samples) {
        sum += values[j] * turns[turn];
      }
      power_[mode] += std::norm(sum);
    }
  }

  [[nodiscard]] WaveContent content() const {
    const auto top = std::max_element(power_.begin(), power_.end());
    if (*top == 0) return {};
    WaveContent found{0, static_cast<int>(top - power_.begin())};
    double left = std::accumulate(power_.begin(), power_.end(), 0.0);
    for (const double total = left; left > 1e-2 * total;) left -= power_[++found.shortest];
    // A faint ripple counts too, since it may grow.
    for (std::size_t mode = found.shortest + 3; mode + 3 < power_.size(); ++mode) {
      const double beside = std::max({power_[mode - 3], power_[mode - 2], power_[mode + 2], power_[mode + 3]});
      if (power_[mode] > 1e-12 * *top && power_[mode] > 1e4 * beside) found.shortest = static_cast<int>(mode);
    }
    return found;
  }

 private:
  std::vector<double> power_ = std::vector<double>(samples / 2 + 1);
};

class WaveContentFinder {
 public:
  explicit WaveContentFinder(const Model& model) : axes_(model.space.axes), found(axes_.size()) {}

  void add_modes(const std::array<int, 3>& modes, bool leads) {
    for (std::size_t a = 0; a < axes_.size(); ++a) merge(a, {std::abs(modes[a]), leads ? std::abs(modes[a]) : 1});
  }

  void add(const Function& function, std::vector<Place> places, bool in_phase_space = false) {
    scatter_in_box(places, axes_);
    const Formula* formula = formula_of(function);
    for (int a = 0; function && a < static_cast<int>(axes_.size()); ++a) {
      if (formula != nullptr && !formula->uses(a)) continue;
      LineSpectrum spectrum;
      for (const Place& place : places) spectrum.add(function, place, a, axes_[a], in_phase_space);
      const WaveContent content = spectrum.content();
      merge(a, axes_[a].bounded ? WaveContent{(content.shortest + 1) / 2, (content.strongest + 1) / 2} : content);
      // A feature that fills little of the box may lie between the lines, so an axis that a formula uses is never
      // uniform.
      if (formula != nullptr && axes_.size() > 1) merge(a, {1, 1});
    }
  }

 private:
  void merge(std::size_t axis, const WaveContent& content) {
    if (content.shortest == 0) return;
    found[axis] = {std::max(found[axis].shortest, content.shortest),
                   std::max(found[axis].strongest, content.strongest)};
  }

  std::vector<Axis> axes_;

 public:
  std::vector<WaveContent> found;
};

/// Calls `use(shapes)` for a species with a `distribution`. The shapes refer to a sampler that lives only that
/// long.
template <class Use>
void with_marginal_shapes(const Model& model, const Model::Species& species, const Use& use) {
  std::vector<Axis> box = model.space.axes;
  for (Axis& axis : box) axis.points = box.size() == 1 ? 61 : 13;
  const std::vector<VelocityAxis> axes = species.axes;
  Sampler sampler(species.distribution, box, axes.size(), false, [] {});
  for (const std::size_t most : {axes.size() == 1 ? 32 : 4, 512}) {
    const std::vector<std::size_t> sample_points = sampler.sample_points(most);
    const std::vector<MarginalShape> shapes = find_marginal_shapes(sampler, sample_points, axes);
    const auto is_found = [](const MarginalShape& one) { return !one.edges.empty() && one.decays; };
    if (std::all_of(shapes.begin(), shapes.end(), is_found)) return use(shapes);
  }
  throw InputError(species.key() + ".distribution",
                   "must be positive somewhere, and fall off at large |v|; if it is a very narrow beam, set shift "
                   "to its velocity");
}

std::vector<Place> places_in(const std::vector<MarginalShape>& shapes) {
  // Velocities at which to sample the distribution in space. Most are edges of panels, which are dense at any beam.
  std::vector<Place> places(12);
  for (std::size_t a = 0; a < shapes.size(); ++a) {
    const MarginalShape& one = shapes[a];
    std::vector<double> inside = {one.peak};
    const auto counts = [&](double v) { return v > one.support[0] && v < one.support[1]; };
    std::copy_if(one.edges.begin(), one.edges.end(), std::back_inserter(inside), counts);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const double near_peak = one.peak + (quasirandom(i, a) - 0.5) * 4 * one.core;
      places[i][first_velocity + a] = i < 4 ? near_peak : inside[(2 * i - 7) * inside.size() / 16];
    }
  }
  return places;
}

VelocityRange range_from(const MarginalShape& shape, double trace, bool of_root) {
  const QuadratureRule rule = panel_rule(shape.edges);
  const auto values = shape.marginal(rule.nodes);
  std::vector<double> below(values.size() + 1);
  for (std::size_t i = 0; i < values.size(); ++i) below[i + 1] = below[i] + rule.weights[i] * values[i][0];
  const auto quantile = [&](double share) {
    const auto index = std::lower_bound(below.begin(), below.end(), share * below.back()) - below.begin();
    // Heavy tails are cut off here. The search for settings finds out later how much of them matters.
    const double limit = shape.has_tails ? 12 * shape.core : HUGE_VAL;
    return std::clamp(rule.nodes[std::clamp<std::ptrdiff_t>(index - 1, 0, below.size() - 2)], shape.median - limit,
                      shape.median + limit);
  };
  const double low = quantile(1e-4), high = quantile(1 - 1e-4), width = shape.core / 0.6745;
  // The factor for the square root is that of a Maxwellian. The lower bound leaves some room beyond a sharp edge.
  const auto margin = [&](double distance) { return (of_root ? 2.2 : 1) * std::max(distance, 0.3 * width); };
  return {low,
          high,
          low - margin(low - quantile(trace / 14)),
          high + margin(quantile(1 - trace / 14) - high),
          width,
          shape.has_tails};
}

/// The mean velocity and the variance, within the range that the series will hold.
std::pair<double, double> mean_and_variance(const MarginalShape& shape, const VelocityRange& range) {
  const QuadratureRule rule = panel_rule(shape.edges);
  const auto values = shape.marginal(rule.nodes);
  std::array<double, 3> sums = {};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (rule.nodes[i] < range.first || rule.nodes[i] > range.last) continue;
    for (int power = 0; power < 3; ++power)
      sums[power] += rule.weights[i] * values[i][0] * std::pow(rule.nodes[i] - shape.median, power);
  }
  return {shape.median + sums[1] / sums[0], sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2)};
}

/// Widens the ranges to hold the Maxwellian that collisions lead to, out to `far` thermal speeds.
void include_equilibrium(const std::vector<MarginalShape>& shapes, double far, std::vector<VelocityRange>& ranges) {
  std::vector<double> means;
  double variance = 0;
  for (std::size_t a = 0; a < shapes.size(); ++a) {
    const auto [mean, own] = mean_and_variance(shapes[a], ranges[a]);
    means.push_back(mean);
    variance += own / static_cast<double>(shapes.size());
  }
  const double speed = std::sqrt(variance);
  for (std::size_t a = 0; a < shapes.size(); ++a) {
    VelocityRange& range = ranges[a];
    range.first = std::min(range.first, means[a] - far * speed);
    range.last = std::max(range.last, means[a] + far * speed);
    range.width = std::min(range.width, speed);
  }
}

/// A sheath gets a point for each Debye length, up to a count that is quick to run, and light gets 16 for a
/// wavelength.
double first_points_between_walls(const Model& model, const Axis& axis, int shortest_wave) {
  const double for_sheath =
      std::min(axis.length / sheath_of(model).thickness, model.space.dimensions() == 1 ? 256.0 : 32.0);
  const double light = drive_frequency(model, true);
  const double for_light = light > 0 ? 16 * axis.length * light / (2 * pi * model.field.light_speed) : 0;
  return std::max({16.0, 6.0 * shortest_wave, for_sheath, for_light});
}

/// Those of its own start, without what feeds it.
std::vector<VelocityRange> own_velocity_ranges(const Model& model, const Model::Species& species,
                                               std::vector<Axis> box, double trace, bool of_root) {
  std::vector<VelocityRange> all;
  const double far = widths_to(trace, of_root);
  if (species.distribution) {
    with_marginal_shapes(model, species, [&](const auto& shapes) {
      for (const MarginalShape& shape : shapes) all.push_back(range_from(shape, trace, of_root));
      if (model.collides(species)) include_equilibrium(shapes, far, all);
    });
    return all;
  }
  // The grid may be one that will be refused for its size.
  while (point_count(box) > 1 << 21) {
    for (Axis& axis : box) axis.points = (axis.points + 1) / 2;
  }
  const GridPlaces grid(box);
  for (const VelocityAxis& axis : species.axes) {
    const auto values = [&](const Function& profile, double number) {
      return profile ? values_at(profile, grid.at()) : std::vector<double>{number};
    };
    const std::vector<double> drifts = values(species.profiles.drift[all.size()], axis.drift);
    const std::vector<double> speeds = values(species.profiles.thermal_speed[all.size()], axis.thermal_speed);
    VelocityRange found{HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL, HUGE_VAL};
    for (std::size_t j = 0; j < std::max(drifts.size(), speeds.size()); ++j)
      found.include(drifts[j % drifts.size()], speeds[j % speeds.size()], far);
    all.push_back(found);
  }
  return all;
}

}  // namespace

int smooth_count(double least, bool decimal) {
  for (int count = static_cast<int>(std::clamp(std::ceil(least - 1e-9), 1.0, 1e9));; ++count) {
    int rest = count;
    for (const int prime : {2, decimal ? 2 : 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return count;
  }
}

void choose_methods(Model& model) {
  const Request& request = model.request.value();
  if (request.integrator) {
    const Solver &solver = model.solver, usual;
    // Whoever sets a key of the implicit solver wants an integrator that uses it.
    const bool tunes_solver = solver.tolerance != usual.tolerance ||
                              solver.preconditioner != usual.preconditioner || solver.restart != usual.restart ||
                              solver.history != usual.history;
    bool can_split = !model.field_traits().is_electromagnetic() && !is_set(model.field.external_magnetic) &&
                     model.space.order != fourier_order && !model.space.has_walls();
    for (const Model::Species& species : model.species)
      can_split = can_split && has_modes_for_splitting(model, species);
    const Integrator implicit =
        solver.preconditioner == Preconditioner::plasma ? Integrator::midpoint : Integrator::gauss4;
    model.time.integrator = tunes_solver ? implicit : can_split ? Integrator::split4 : Integrator::rk4;
  }
  if (!request.order) return;
  // A wall's closure is of second order, so a longer stencil gains little.
  if (model.space.has_walls()) {
    model.space.order = 4;
    return;
  }
  // Outside a splitting, the exact derivative costs as much as a stencil that spans the axis.
  const std::vector<Axis> axes = model.space.axes;
  const int most = model.integrator().splits() ? 1024 : 12;
  const bool exact = std::all_of(axes.begin(), axes.end(), [&](const Axis& axis) { return axis.points <= most; });
  model.space.order = exact ? spectral_order : 8;
}

void choose_filter(Model& model) {
  for (int a = 0; a < model.space.dimensions() && model.space.order != fourier_order && model.duration() > 0; ++a) {
    const Axis& axis = model.space.axes[a];
    const auto jumps = [&](const Function& profile) {
      if (formula_of(profile) == nullptr) return false;
      std::vector<double> coordinates(LineSpectrum::samples);
      for (std::size_t j = 0; j < coordinates.size(); ++j)
        coordinates[j] = axis.origin + axis.length * (static_cast<double>(j) + 0.5) / LineSpectrum::samples;
      std::vector<Place> through(1);
      scatter_in_box(through, model.space.axes);
      std::vector<double> values = sample_line(profile, through[0], a, coordinates, false);
      const double size = largest_size(values);
      std::adjacent_difference(values.begin(), values.end(), values.begin());
      values.front() = 0;
      return largest_size(values) > 0.1 * size;
    };
    const auto makes_shock = [&](const Model::Species& species) {
      const Profiles& own = species.profiles;
      return model.collides(species) &&
             (jumps(own.density) || jumps(own.drift.at(a)) || jumps(own.thermal_speed.at(a)));
    };
    if (!model.space.filter.at(a) && std::any_of(model.species.begin(), model.species.end(), makes_shock))
      model.space.filter.at(a) = shock_filter;
  }
}

std::vector<WaveContent> spatial_content(const Model& model) {
  WaveContentFinder finder(model);
  const std::vector<Place> lines(model.space.dimensions() == 1 ? 1 : 4);
  // A state to start from replaces the species' own distributions, unless they relax to those.
  const bool has_state = model.initial != nullptr && !model.initial->species.empty();
  if (has_state) finder.add_modes(state_modes(model), true);
  std::vector<Model::Species> all = model.species;
  all.insert(all.end(), model.fixed_species.begin(), model.fixed_species.end());
  for (const Model::Species& species : all) {
    for (const Rate& rate : species.rates) finder.add(rate.profile, lines);
    const bool moves = &species < all.data() + model.species.size();
    if (has_state && moves && !species.rate(RateKind::krook)) continue;
    for (const Model::Perturbation& wave : species.perturbations) {
      if (wave.amplitude != 0) finder.add_modes(wave.mode, true);
    }
    if (species.noise) finder.add_modes(species.noise->modes, false);
    finder.add(species.profiles.density, lines);
    for (int a = 0; a < 3; ++a) {
      finder.add(species.profiles.drift[a], lines);
      finder.add(species.profiles.thermal_speed[a], lines);
    }
    const Formula* formula = formula_of(species.distribution);
    if (!species.distribution ||
        (formula != nullptr && !formula->uses(0) && !formula->uses(1) && !formula->uses(2)))
      continue;
    with_marginal_shapes(model, species,
                         [&](const auto& shapes) { finder.add(species.distribution, places_in(shapes), true); });
  }
  for (const GivenField& field : given_fields(model)) {
    for (const Function& component : field.components) {
      if (component) finder.add(component, field.is_initial ? lines : sample_moments(component, model));
    }
  }
  for (const Drive& drive : drives_of(model)) finder.add(drive.function, sample_moments(drive.function, model));
  for (const Model::Species& species : model.species) {
    for (const Feed& feed : feeds_of(model, species)) {
      for (const VectorFunction* profiles :
           {&feed.maxwellian.profiles.drift, &feed.maxwellian.profiles.thermal_speed}) {
        for (const Function& profile : *profiles) finder.add(profile, lines);
      }
    }
  }
  for (const PlacedWall& own : walls_of(model.space)) {
    std::array<int, 3> across = {};
    across.at(own.axis()) = 1;
    finder.add_modes(across, true);
  }
  if (model.wave.mode) finder.add_modes(*model.wave.mode, false);
  return finder.found;
}

void choose_points(Model& model, const std::vector<WaveContent>& content) {
  if (!model.request.value().points) return;
  std::vector<Axis>& axes = model.space.axes;
  for (std::size_t a = 0; a < axes.size(); ++a) {
    const int shortest = content[a].shortest;
    double least = shortest == 0 ? 4 : std::max(3 * shortest + 3, model.velocity_dimensions() == 1 ? 12 : 6);
    if (axes[a].bounded) least = first_points_between_walls(model, axes[a], shortest);
    axes[a].points = 2 * smooth_count(std::min<double>(least, limits::max_points) / 2);
    if (model.initial != nullptr) axes[a].points = std::max(axes[a].points, axes_of(*model.initial)[a].points);
    if (model.space.order == fourier_order) axes[a].points |= 1;
  }
}

void take_open_settings_from_state(Model& model) {
  const Request& request = model.request.value();
  const Snapshot& state = *model.initial;
  if (request.step && model.duration() != 0) model.time.step = model.duration() / 1000;
  // A state that does not match the model is left for validation to name.
  const std::vector<Axis> axes = axes_of(state);
  for (std::size_t a = 0; a < axes.size() && request.points && axes.size() == model.space.axes.size(); ++a)
    model.space.axes[a].points = axes[a].points;
  for (std::size_t s = 0; s < std::min(model.species.size(), state.species.size()); ++s) {
    const std::vector<Basis> bases = axes_of(state.species[s]);
    std::vector<VelocityAxis>& own = model.species[s].axes;
    for (std::size_t a = 0; a < own.size() && request.species[s].modes && own.size() == bases.size(); ++a)
      own[a].modes = bases[a].modes;
  }
}

void VelocityRange::include(double drift, double speed, double far) {
  low = std::min(low, drift - speeds * speed);
  high = std::max(high, drift + speeds * speed);
  first = std::min(first, drift - far * speed);
  last = std::max(last, drift + far * speed);
  width = std::min(width, speed);
}

double widths_to(double trace, bool of_root) { return std::sqrt((of_root ? -4 : -2) * std::log(trace)); }

std::vector<VelocityRange> velocity_ranges_of(const Model& model, const Model::Species& species, double trace,
                                              bool of_root) {
  std::vector<VelocityRange> all;
  const int s = model.index_of(species.name);
  if (model.initial != nullptr && s >= 0 && s < static_cast<int>(model.initial->species.size())) {
    if (largest_size(model.initial->species[s].coefficients) > 0)
      all = state_velocity_ranges(*model.initial, s, widths_to(trace, of_root));
  } else if (!species.starts_empty()) {
    all = own_velocity_ranges(model, species, model.space.axes, trace, of_root);
  }
  for (const Feed& feed : feeds_of(model, species)) {
    const std::vector<VelocityRange> fed = own_velocity_ranges(model, feed.maxwellian, feed.grid, trace, of_root);
    if (all.empty()) all = fed;
    for (std::size_t a = 0; a < all.size(); ++a) {
      all[a] = {std::min(all[a].low, fed[a].low),     std::max(all[a].high, fed[a].high),
                std::min(all[a].first, fed[a].first), std::max(all[a].last, fed[a].last),
                std::min(all[a].width, fed[a].width), all[a].has_tails};
    }
  }
  return all.empty() ? own_velocity_ranges(model, species, model.space.axes, trace, of_root) : all;
}

}  // namespace vlaskew::input
