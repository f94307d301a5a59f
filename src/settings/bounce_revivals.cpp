#include "settings/bounce_revivals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numeric>
#include <random>

#include "inspection/measures.hpp"
#include "model/named_wave.hpp"
#include "settings/forces.hpp"
#include "settings/input_waves.hpp"
#include "settings/long_steps.hpp"
#include "settings/open_settings.hpp"
#include "support/constants.hpp"
#include "theory/maps.hpp"
#include "theory/theory.hpp"
#include "theory/vector.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

bool makes_well(const VectorFunction& field) {
  return std::any_of(field.begin(), field.end(), [](const Function& component) {
    const Formula* formula = formula_of(component);
    return component && component.steady && (formula == nullptr || !formula->is_constant());
  });
}

/// A sample of a Maxwellian species, which moves in the steady external fields alone.
class TestParticles {
 public:
  static constexpr std::size_t count = 1024;

  TestParticles(const Model& model, const Model::Species& species) : model_(model), species_(species) {
    place_by_density();
    for (std::size_t a = 0; a < species.axes.size(); ++a) {
      const auto local = [&](const Function& profile, double number) {
        return profile ? values_at(profile, places()) : std::vector<double>(count, number);
      };
      const std::vector<double> drift = local(species.profiles.drift[a], species.axes[a].drift);
      const std::vector<double> spread = local(species.profiles.thermal_speed[a], species.axes[a].thermal_speed);
      for (std::size_t i = 0; i < count; ++i) {
        const double radius = std::sqrt(-2 * std::log(uniform()));
        velocity_[i][a] = drift[i] + spread[i] * radius * std::cos(2 * pi * uniform());
      }
    }
  }

  /// The typical frequency with which the forces turn the particles, in velocity or in phase space.
  [[nodiscard]] double turning_frequency() {
    double squares = 0;
    for (const Vector3& field : steady_values(model_.field.external_magnetic))
      squares += std::pow(gyration_per_field() * theory::length(field), 2) / count;
    const std::vector<Vector3> here = accelerations();
    for (std::size_t a = 0; a < model_.space.axes.size(); ++a) {
      const double nudge = 1e-6 * model_.space.axes[a].length;
      for (double& x : position_[a]) x += nudge;
      const std::vector<Vector3> there = accelerations();
      for (double& x : position_[a]) x -= nudge;
      for (std::size_t i = 0; i < count; ++i) squares += std::abs(there[i][a] - here[i][a]) / nudge / count;
    }
    return std::sqrt(squares);
  }

  void advance(double step) {
    drift(step / 2);
    const std::vector<Vector3> forces = accelerations(), magnetic = steady_values(model_.field.external_magnetic);
    for (std::size_t i = 0; i < count; ++i) {
      const auto kick = [&] {
        for (std::size_t a = 0; a < species_.axes.size(); ++a) velocity_[i][a] += forces[i][a] * step / 2;
      };
      kick();
      theory::boris_rotation(velocity_[i].data(), theory::scaled(magnetic[i], gyration_per_field() * step / 2));
      kick();
    }
    drift(step / 2);
  }

  /// exp(i k x) of each particle.
  [[nodiscard]] std::vector<std::complex<double>> phases(const Vector3& k) const {
    std::vector<std::complex<double>> all(count);
    for (std::size_t i = 0; i < count; ++i)
      all[i] = std::polar(1.0, k[0] * position_[0][i] + k[1] * position_[1][i] + k[2] * position_[2][i]);
    return all;
  }

 private:
  void place_by_density() {
    constexpr std::size_t candidates = 16 * count;
    for (std::size_t a = 0; a < 3; ++a) {
      const std::vector<Axis>& box = model_.space.axes;
      for (std::size_t i = 0; i < candidates; ++i)
        position_[a].push_back(a < box.size() ? scattered_position(box, i, a) : 0);
    }
    std::vector<double> below(candidates, 1.0);
    if (species_.profiles.density) below = values_at(species_.profiles.density, places());
    for (double& density : below) density = density > 0 ? density : 0;
    std::partial_sum(below.begin(), below.end(), below.begin());
    std::array<std::vector<double>, 3> chosen;
    for (std::size_t i = 0; i < count; ++i) {
      const auto index = std::lower_bound(below.begin(), below.end() - 1, uniform() * below.back()) - below.begin();
      for (std::size_t a = 0; a < 3; ++a) chosen[a].push_back(position_[a][index]);
    }
    position_ = std::move(chosen);
  }

  /// The standard's distributions differ between libraries, but its engines do not.
  double uniform() { return (static_cast<double>(random_()) + 0.5) / 0x1p32; }

  [[nodiscard]] Places places() const {
    return {position_[0].size(), {position_[0].data(), position_[1].data(), position_[2].data()}};
  }
  [[nodiscard]] double gyration_per_field() const {
    return species_.magnetised ? species_.charge / species_.mass : 0;
  }

  [[nodiscard]] std::vector<Vector3> steady_values(const VectorFunction& field) const {
    std::vector<Vector3> all(count);
    for (std::size_t a = 0; a < 3; ++a) {
      if (!field[a] || !field[a].steady) continue;
      const std::vector<double> values = values_at(field[a], places());
      for (std::size_t i = 0; i < count; ++i) all[i][a] = values[i];
    }
    return all;
  }

  [[nodiscard]] std::vector<Vector3> accelerations() const {
    std::vector<Vector3> all = steady_values(species_.acceleration);
    const std::vector<Vector3> electric = steady_values(model_.field.external_electric);
    for (std::size_t i = 0; i < 3 * count; ++i)
      all[i / 3][i % 3] += species_.charge / species_.mass * electric[i / 3][i % 3];
    return all;
  }

  void drift(double step) {
    for (std::size_t a = 0; a < model_.space.axes.size(); ++a) {
      const double length = model_.space.axes[a].length, origin = model_.space.axes[a].origin;
      for (std::size_t i = 0; i < count; ++i) {
        double& x = position_[a][i] += velocity_[i][a] * step;
        x -= length * std::floor((x - origin) / length);
      }
    }
  }

  const Model& model_;
  const Model::Species& species_;
  std::mt19937 random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same particles every time
  std::array<std::vector<double>, 3> position_;
  std::vector<Vector3> velocity_ = std::vector<Vector3>(count);
};

/// The share of the ripple's energy that is in the density again, as it was or mirrored.
double share_returned(const std::vector<std::complex<double>>& then, const std::vector<std::complex<double>>& now) {
  std::complex<double> same, mirrored;
  for (std::size_t i = 0; i < now.size(); ++i) {
    same += now[i] * std::conj(then[i]);
    mirrored += now[i] * then[i];
  }
  return std::max(std::norm(same), std::norm(mirrored)) / std::pow(static_cast<double>(now.size()), 2);
}

void add_return_of(const InputWave& wave, const Model& model, std::size_t s, std::vector<Revival>& revivals) {
  TestParticles particles(model, model.species[s]);
  const double speed = thermal_speed_of(model, model.species[s]);
  const double mixing_rate = theory::length(wave.wave_vector) * speed, frequency = particles.turning_frequency();
  // A self-consistent field that is stronger than an electric well shields it.
  const bool is_shielded = frequency < collective_frequency(model) && !is_set(model.field.external_magnetic);
  if (!(frequency > 0 && mixing_rate > 1.5 * frequency) || is_shielded) return;
  const double step = std::max(0.3 / mixing_rate, 0.01 / frequency);
  const auto steps = static_cast<int>(std::min(std::abs(model.duration()), 3 * pi / frequency) / step);
  const std::vector<std::complex<double>> at_start = particles.phases(wave.wave_vector);
  bool has_mixed = false;
  // Anything less is the noise of so few particles.
  double share = 0.02, time = 0;
  for (int i = 1; i <= steps; ++i) {
    particles.advance(std::copysign(step, model.duration()));
    const double now = share_returned(at_start, particles.phases(wave.wave_vector));
    if (time > 0 && now < share / 4) break;
    if (has_mixed && now > share) share = now, time = i * step;
    has_mixed = has_mixed || now < 0.02;
  }
  if (time == 0) return;
  // In a harmonic well as in a uniform magnetic field, the filaments reach k t / pi on each axis that they enter.
  Vector3 finest = {};
  for (std::size_t a = 0; a < model.species[s].axes.size(); ++a) {
    const bool enters = wave.wave_vector[a] != 0 || is_set(model.field.external_magnetic);
    finest[a] = enters ? theory::length(wave.wave_vector) * time / pi : 0;
  }
  revivals.push_back({Revival::Cause::bounce, s, time, share * wave.share, speed, Revival::there_and_back(finest),
                      time / Revival::path_intervals});
}

/// The ripples of the species' own density.
std::vector<InputWave> ripples_of(Model model, std::size_t species) {
  model.species = {model.species[species]};
  model.species[0].acceleration = {};
  model.fixed_species.clear();
  model.field = {};
  std::vector<InputWave> waves = input_waves(model);
  const std::vector<WaveContent> content = spatial_content(model);
  for (std::size_t a = 0; a < content.size() && model.species[0].profiles.density; ++a)
    waves.push_back({{}, 1}),
        waves.back().wave_vector[a] = 2 * pi * content[a].shortest / model.space.axes[a].length;
  std::stable_sort(waves.begin(), waves.end(), [](auto& one, auto& other) { return one.share > other.share; });
  waves.resize(std::min<std::size_t>(waves.size(), 8));
  return waves;
}

/// Each species' share of Landau's rate, if each were a Maxwellian.
std::vector<double> shares_of_damping(const Model& model, const FreeWave& wave) {
  const double k = theory::length(wave.wave_vector);
  const auto axis = static_cast<std::size_t>(theory::largest_component(wave.wave_vector));
  std::vector<double> shares;
  for (const Model::Species& species : model.species) {
    const VelocityRange range = velocity_ranges_of(model, species, 1e-6, false)[axis];
    const double drift = (range.low + range.high) / 2, spread = (range.high - range.low) / 7.44;
    // The wave may travel either way.
    const double distance = std::abs(std::abs(wave.rates.frequency / k) - std::abs(drift)) / spread;
    shares.push_back(std::pow(model.coupling(species), 2) * species.density / species.mass / (spread * spread) *
                     distance * std::exp(-std::min(distance * distance / 2, 600.0)));
  }
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= sum;
  return shares;
}

double bounce_frequency(const Model& model, const Model::Species& species, const FreeWave& wave) {
  return std::sqrt(std::abs(model.coupling(species)) / species.mass * theory::length(wave.wave_vector) *
                   wave.field);
}

/// The particles bounce by two radians before the damping slows noticeably.
constexpr double onset_angle = 2;

bool traps_in_time(const Model& model, const FreeWave& wave) {
  return std::any_of(model.species.begin(), model.species.end(), [&](const Model::Species& species) {
    return bounce_frequency(model, species, wave) * wave.duration > onset_angle;
  });
}

}  // namespace

void add_returns_in_wells(const Model& model, std::vector<Revival>& revivals) {
  const bool is_shared = makes_well(model.field.external_electric) || makes_well(model.field.external_magnetic);
  for (std::size_t s = 0; s < model.species.size() && model.initial == nullptr; ++s) {
    const Model::Species& species = model.species[s];
    if (species.distribution || !((is_shared && species.charge != 0) || makes_well(species.acceleration))) continue;
    for (const InputWave& wave : ripples_of(model, s)) add_return_of(wave, model, s, revivals);
  }
}

std::vector<Revival> trapping_revivals(const Model& model, const FreeWave& wave) {
  const double damping = -wave.rates.growth_rate;
  std::vector<Revival> revivals;
  if (!(damping > 0) || wave.rates.frequency == 0 || !traps_in_time(model, wave)) return revivals;
  const std::vector<double> shares = shares_of_damping(model, wave);
  for (std::size_t s = 0; s < shares.size(); ++s) {
    // The bounce frequency falls with the root of the amplitude. This is the time to bounce by an angle.
    const double frequency = bounce_frequency(model, model.species[s], wave);
    const auto time_for = [&](double angle) {
      const double spent = std::min(angle * damping / (2 * frequency), 0.9);
      return std::min(-2 / damping * std::log1p(-spent), wave.duration);
    };
    const double onset = time_for(onset_angle), turn = time_for(1.25 * onset_angle);
    const double at_stake = std::exp(-2 * damping * onset) - std::exp(-2 * damping * wave.duration);
    revivals.push_back(
        {Revival::Cause::bounce, s, onset, shares[s] * at_stake, thermal_speed_of(model, model.species[s]),
         Revival::there_and_back(theory::scaled(wave.wave_vector, turn)), turn / Revival::path_intervals});
  }
  return revivals;
}

std::vector<Revival> trapping_revivals(const Model& model, const StateOutline& start) try {
  const auto is_given_as_function = [](const Model::Species& species) {
    return static_cast<bool>(species.distribution);
  };
  // Linear theory does not cover these, and finding their wave would take another projection.
  if (model.velocity_dimensions() > 1 &&
      std::any_of(model.species.begin(), model.species.end(), is_given_as_function))
    return {};
  std::vector<double> charge(model.space.point_count());
  double least_mobility = HUGE_VAL, shielding = 0;
  const auto mobility = [&](const Model::Species& species) {
    return std::abs(model.coupling(species)) / species.mass;
  };
  for (const Model::Species& species : model.species) {
    if (mobility(species) > 0) least_mobility = std::min(least_mobility, mobility(species));
  }
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    // Within a long step the light species settle, and shield the charge of the heavy ones.
    if (takes_long_steps(model) && mobility(species) > 10 * least_mobility) {
      shielding +=
          std::pow(model.coupling(species) / thermal_speed_of(model, species), 2) * species.density / species.mass;
      continue;
    }
    for (std::size_t j = 0; j < charge.size(); ++j)
      charge[j] += model.coupling(model.species[s]) * start.densities[s][j];
  }
  FreeWave wave{{}, {}, 0, std::abs(model.duration())};
  const theory::Mode mode = theory::strongest_mode(model.space.axes, charge);
  if (mode == theory::Mode{}) return {};
  for (std::size_t a = 0; a < model.space.axes.size(); ++a)
    wave.wave_vector[a] = 2 * pi * mode[a] / model.space.axes[a].length;
  const double k = theory::length(wave.wave_vector);
  wave.field = std::abs(fourier_mode(model.space.axes, mode, charge.data())) / (k + shielding / k) / 2;
  if (!traps_in_time(model, wave)) return {};
  const Wave root = least_damped_wave(with_wave(model, {"electric_field", mode}));
  wave.rates = {root.growth_rate, root.frequency};
  return trapping_revivals(model, wave);
} catch (const InputError&) {
  return {};
}

}  // namespace vlaskew::input
