#include "settings/revivals.hpp"

#include <algorithm>
#include <cmath>

#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "settings/bounce_revivals.hpp"
#include "settings/guide_field.hpp"
#include "settings/input_waves.hpp"
#include "settings/open_settings.hpp"
#include "support/constants.hpp"
#include "theory/vector.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

constexpr int path_intervals = Revival::path_intervals;

/// The share of a revival's energy that the physical collisions leave.
double left_by_collisions(const Revival& revival, const Model::Species& species) {
  double exponent = 0;
  for (const RateTraits& row : rate_table) {
    for (const Vector3& wavenumber : revival.path) {
      // Dougherty's operator diffuses, and so damps fine filaments faster.
      const double fineness = std::hypot(wavenumber[0], wavenumber[1], wavenumber[2]) * revival.thermal_speed;
      exponent += species.rate(row.kind).value * (row.kind == RateKind::dougherty ? fineness * fineness : 1);
    }
  }
  return std::exp(-2 * exponent * revival.interval);
}

// The wavenumber in velocity grows steadily along the field. Across it, it goes round a circle through zero.
std::vector<Vector3> helix(const InputWave& wave, const Vector3& b, double frequency, double interval) {
  const Vector3& k = wave.wave_vector;
  std::vector<Vector3> path(path_intervals);
  for (int i = 0; i < path_intervals; ++i) {
    const double time = (i + 0.5) * interval, angle = frequency * time;
    for (std::size_t a = 0; a < 3; ++a) {
      const double along = wave.along(b) * b[a];
      const double normal = k[(a + 1) % 3] * b[(a + 2) % 3] - k[(a + 2) % 3] * b[(a + 1) % 3];
      path[i][a] = along * time + ((k[a] - along) * std::sin(angle) + normal * (1 - std::cos(angle))) / frequency;
    }
  }
  return path;
}

void add_gyrations(const Model& model, std::vector<Revival>& revivals) {
  const GuideField guide(model);
  const Vector3& b = guide.direction();
  // Many problems have their only space axis along the field, and finding their waves can take long.
  if (b == Vector3{} || (model.space.dimensions() == 1 && b[1] == 0 && b[2] == 0)) return;
  const std::vector<InputWave> waves = input_waves(model);
  for (std::size_t s = 0; s < model.species.size() && !waves.empty(); ++s) {
    const double frequency = guide.gyrofrequency(model.species[s]);
    if (frequency == 0) continue;
    const double period = 2 * pi / std::abs(frequency), speed = thermal_speed_of(model, model.species[s]);
    for (const InputWave& wave : waves) {
      // A ripple that is long beside the gyroradius never leaves the density.
      const double mixing_rate = wave.across(b) * speed;
      if (mixing_rate < 1.5 * std::abs(frequency)) continue;
      // The ripple of a state to start from may be on its way back already.
      if (model.initial == nullptr && std::abs(model.duration()) < period - 3 / mixing_rate) continue;
      const double interval = period / path_intervals;
      revivals.push_back({Revival::Cause::gyration, s, period,
                          wave.share * std::exp(-std::pow(wave.along(b) * speed * period, 2)), speed,
                          helix(wave, b, frequency, interval), interval});
    }
  }
}

/// A stretch of time in which the external electric field or an acceleration varies in space.
struct Pulse {
  double begin, end;
  // The time integrals of the amplitudes.
  double electric_impulse;
  std::vector<double> acceleration_impulses;  ///< by species

  [[nodiscard]] double middle() const { return (begin + end) / 2; }
};

/// The range over the box at each time, summed over the components.
std::vector<double> range_of_drive(const VectorFunction& drive, const Model& model,
                                   const std::vector<double>& times) {
  std::vector<double> sum(times.size());
  for (const Function& component : drive) {
    const std::vector<double> own = range_over_space(component, model.space.axes, times);
    std::transform(own.begin(), own.end(), sum.begin(), sum.begin(), std::plus<>());
  }
  return sum;
}

std::vector<Pulse> pulses_of(const Model& model) {
  const double step = std::abs(model.time.step);
  std::vector<double> times(std::min<std::int64_t>(timeline(model).steps(), 1 << 18) + 1);
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] = model.start_time() + static_cast<double>(i) * model.time.step;
  const std::vector<double> electric = range_of_drive(model.field.external_electric, model, times);
  std::vector<double> total = electric;
  std::vector<std::vector<double>> accelerations;
  for (const Model::Species& species : model.species) {
    const std::vector<double>& own = accelerations.emplace_back(range_of_drive(species.acceleration, model, times));
    std::transform(own.begin(), own.end(), total.begin(), total.begin(), std::plus<>());
  }

  std::vector<Pulse> pulses;
  const double faint = 1e-3 * largest_size(total);
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!(total[i] > faint)) continue;
    const double now = std::abs(times[i] - model.start_time());
    // A pause of a step or two is only a standing wave passing through zero.
    if (pulses.empty() || now - pulses.back().end > 2.5 * step)
      pulses.push_back({now, now, 0, std::vector<double>(accelerations.size())});
    Pulse& pulse = pulses.back();
    pulse.end = now;
    pulse.electric_impulse += electric[i] / 2 * step;
    for (std::size_t s = 0; s < accelerations.size(); ++s)
      pulse.acceleration_impulses[s] += accelerations[s][i] / 2 * step;
  }
  return pulses;
}

/// The waves of all inputs but those drives.
std::vector<WaveContent> initial_content(Model model) {
  model.field.external_electric = {};
  for (Model::Species& species : model.species) species.acceleration = {};
  return spatial_content(model);
}

std::vector<WaveContent> content_until(Model model, double time) {
  model.time.end = model.start_time() + std::copysign(time, model.duration());
  return spatial_content(model);
}

bool has_unsteady_drive(const Model& model) {
  const auto is_unsteady = [](const VectorFunction& drive) {
    return std::any_of(drive.begin(), drive.end(), [](const Function& one) { return one && !one.steady; });
  };
  return is_unsteady(model.field.external_electric) ||
         std::any_of(model.species.begin(), model.species.end(),
                     [&](const Model::Species& species) { return is_unsteady(species.acceleration); });
}

/// The echoes that the `last` pulse makes of waves that arose at an earlier time.
void add_echoes_of(const std::vector<WaveContent>& content, double first_wave, const Pulse& last,
                   const Model& model, std::vector<Revival>& revivals) {
  const double delay = last.middle() - first_wave;
  if (delay <= last.end - last.begin) return;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double velocity_gain =
        std::abs(species.charge / species.mass) * last.electric_impulse + last.acceleration_impulses[s];
    for (std::size_t a = 0; a < content.size(); ++a) {
      // The filaments' wavenumber at the last pulse, times the velocity that this gives, is about the echo's
      // amplitude over the first wave's. They are taken to unwind as fast as they wound.
      const double finest = 2 * pi * content[a].strongest / model.space.axes[a].length * delay;
      Vector3 turning_point = {};
      turning_point[a] = finest;
      revivals.push_back({Revival::Cause::echo, s, first_wave + delay,
                          std::min(std::pow(finest * velocity_gain, 2), 1.0), thermal_speed_of(model, species),
                          Revival::there_and_back(turning_point), 2 * delay / path_intervals});
    }
  }
}

void add_echoes(const Model& model, std::vector<Revival>& revivals) {
  if (!has_unsteady_drive(model)) return;
  const std::vector<Pulse> pulses = pulses_of(model);
  if (pulses.empty()) return;
  add_echoes_of(initial_content(model), 0, pulses.back(), model, revivals);
  // In a long train of pulses, the first ones have the finest filaments.
  for (std::size_t p = 0; p < std::min<std::size_t>(pulses.size() - 1, 4); ++p)
    add_echoes_of(content_until(model, pulses[p].end), pulses[p].middle(), pulses.back(), model, revivals);
}

/// Hermite function n holds what lies at the distance sqrt(2 n) from the origin, in the plane of the velocity and
/// its wavenumber. The thermal spread blurs both.
double mode_holding(double wavenumber, double thermal_speed, double scale) {
  return (std::pow((std::abs(wavenumber) + 1.5 / thermal_speed) * scale, 2) + std::pow(thermal_speed / scale, 2)) /
         2;
}

}  // namespace

std::vector<Vector3> Revival::there_and_back(const Vector3& finest) {
  std::vector<Vector3> path(path_intervals);
  for (int i = 0; i < path_intervals; ++i)
    path[i] = theory::scaled(finest, 1 - std::abs((2.0 * i + 1) / path_intervals - 1));
  return path;
}

double Revival::highest_mode(std::size_t axis, const Basis& basis) const {
  double finest = 0;
  for (const Vector3& wavenumber : path) finest = std::max(finest, std::abs(wavenumber[axis]));
  return finest * thermal_speed > 1 ? mode_holding(finest, thermal_speed, basis.scale) : 0;
}

double Revival::loss(std::size_t axis, const Basis& basis, const std::optional<Collisions>& damping) const {
  const double last = basis.modes - 1, highest = highest_mode(axis, basis);
  if (highest > last) return share;
  if (highest == 0 || !damping || basis.modes < limits::min_modes_to_restore_moments) return 0;
  double exponent = 0;
  for (const Vector3& wavenumber : path)
    exponent += std::pow(mode_holding(wavenumber[axis], thermal_speed, basis.scale) / last, damping->power);
  return -share * std::expm1(-2 * damping->rate * interval * exponent);
}

double thermal_speed_of(const Model& model, const Model::Species& species) {
  double least = HUGE_VAL;
  for (const VelocityRange& range : velocity_ranges_of(model, species, 1e-6, false))
    least = std::min(least, range.width);
  return least;
}

double gyration_recurrence(const Model& model, const Vector3& wave_vector) {
  const GuideField guide(model);
  const InputWave wave{wave_vector, 1};
  double longest = 0;
  for (const Model::Species& species : model.species) {
    const double frequency = std::abs(guide.gyrofrequency(species)), period = 2 * pi / frequency;
    if (!(period < std::abs(model.duration())) || wave.across(guide.direction()) == 0) continue;
    const double speed = thermal_speed_of(model, species);
    const bool mixes = wave.across(guide.direction()) * speed > frequency / 2;
    if (mixes && std::abs(wave.along(guide.direction())) * speed * period < 3) longest = std::max(longest, period);
  }
  return longest;
}

std::vector<Revival> revivals_of(const Model& model, double least_share) {
  std::vector<Revival> revivals;
  add_gyrations(model, revivals);
  add_returns_in_wells(model, revivals);
  add_echoes(model, revivals);
  return uncollided(std::move(revivals), model, least_share);
}

std::vector<Revival> uncollided(std::vector<Revival> revivals, const Model& model, double least_share) {
  for (Revival& revival : revivals) revival.share *= left_by_collisions(revival, model.species[revival.species]);
  const auto is_faint = [&](const Revival& revival) { return !(revival.share > least_share); };
  revivals.erase(std::remove_if(revivals.begin(), revivals.end(), is_faint), revivals.end());
  return revivals;
}

}  // namespace vlaskew::input
