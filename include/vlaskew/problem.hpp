// What to simulate: plain data that mirrors the configuration file (docs/configuration.md).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "vlaskew/snapshot.hpp"

namespace vlaskew {

enum class Integrator { midpoint, gauss4, gauss6, rk3, split2, split4, rk4 };
enum class Preconditioner { automatic, none, streaming, plasma };
enum class FieldModel { poisson, maxwell, none, gravity, hybrid };
/// Which modes a species keeps: all below its counts, or those with n_x + n_y + n_z below its one count.
enum class Truncation { box, total };

/// The value of `Space::order` that selects the Fourier variant.
inline constexpr int fourier_order = 0;
/// The value that selects the exact derivative, with pointwise products.
inline constexpr int spectral_order = -1;

/// A batch of places in phase space, at one time. A null array stands for zeros.
struct Places {
  std::size_t count = 0;
  std::array<const double*, 3> position = {};
  std::array<const double*, 3> velocity = {};
  double time = 0;
};

/// A function of position and of velocity or time, evaluated in batches. Copies may run on different threads.
struct Function {
  /// The expression that it came from; empty for a function given as code.
  std::string text;
  /// For a function of x and one more variable (v or t): sets values[i] = f(x[i], y[i]) for i < count.
  std::function<void(const double* x, const double* y, double* values, std::size_t count)> evaluate;
  /// For any function. It takes the place of `evaluate` where both are set.
  std::function<void(const Places& places, double* values)> evaluate_at = {};
  /// A promise that it does not change with time, so that it is evaluated once.
  bool steady = false;

  explicit operator bool() const { return evaluate || evaluate_at; }
  /// Calls whichever is set. The second variable of `evaluate` is the velocity if `places` has one, or the time.
  void sample(const Places& places, double* values) const;
};

/// The components x, y and z. One that is not set is zero.
using VectorFunction = std::array<Function, 3>;

/// A number, or a function in its place.
struct Varying {
  double value = 0;
  Function profile = {};  ///< it replaces the value where it is set

  explicit operator bool() const { return value != 0 || profile; }
};

/// The Maxwellian of particles that enter, along each velocity axis. Its members may depend on position.
struct Injection {
  std::array<Varying, 3> temperature = {{{1}, {1}, {1}}};
  std::array<Varying, 3> drift = {};
};

/// A wall sends in the incoming half of a Maxwellian.
struct Emitter {
  std::string species;
  Varying density = {};   ///< of the whole Maxwellian, of position and time
  double yield = 0;       ///< adds this many particles for each that arrives
  std::string from = {};  ///< the species whose arrivals count; by default the same
  Injection maxwellian = {};
};

/// At an `open` end, what arrives is lost, and each species' initial distribution there comes in.
enum class WallParticles { absorbing, reflecting, open };

/// A `floating` wall keeps the charge that it collects at each point. An `isolated` one is a conductor, and so
/// spreads it.
enum class WallPotential { given, floating, isolated, symmetric };

enum class WallLight { conductor, open, symmetric };

/// One end of a bounded axis (docs/walls.md).
struct Wall {
  WallParticles particles = WallParticles::absorbing;
  /// By default the potential is given, except at a reflecting wall that has none, which is a plane of symmetry.
  std::optional<WallPotential> electrode = {};
  Varying potential = {};  ///< of position and time
  WallLight light = WallLight::conductor;
  VectorFunction laser = {};  ///< the E that enters through an open end, of position and time
  std::vector<Emitter> emitters = {};
};

struct Space {
  double length = 0;
  int points = 0;
  int order = 2;  ///< 2, 4, 6, 8, `spectral_order` or `fourier_order`
  std::vector<Axis> transverse = {};
  double origin = 0;
  /// At x_low, x_high, y_low and so on. An axis has both, or is periodic.
  std::array<std::optional<Wall>, 6> walls = {};
  /// The strength of the filter along each axis. By default it is 0.1 between walls, and otherwise 0.
  std::array<std::optional<double>, 3> filter = {};
};

struct Time {
  double step = 0;  ///< negative runs backward
  double end = 0;
  Integrator integrator = Integrator::midpoint;
};

struct Solver {
  double tolerance = 1e-13;  ///< residual over state, per species
  Preconditioner preconditioner = Preconditioner::automatic;
  // Each unit of these two costs a state of memory for each stage.
  int restart = 12;  ///< Krylov vectors, from 2 to `limits::max_restart`; a preconditioner takes half of them
  int history = 5;   ///< past steps that the first guess draws on, from 1 to `limits::max_history`
};

/// Multiplies the density by 1 + amplitude cos(2 pi sum(mode_i x_i / length_i) + phase). Several add their cosines.
struct Perturbation {
  double amplitude = 0;
  int mode = 1;
  std::array<int, 2> transverse = {};  ///< the mode numbers along y and z
  double phase = 0;
};

/// Adds to the perturbations a wave of random phase for every mode up to `modes`, all of the same size.
struct Noise {
  double amplitude = 1e-6;  ///< their root mean square
  int seed = 1;
  std::array<int, 3> modes = {8, 8, 8};  ///< the largest mode number along each axis that space has
};

/// Damps mode n at rate * (n / (modes - 1))^power, keeping density, momentum and energy at every point.
struct Collisions {
  double rate = 10;
  double power = 6;
};

/// Moves the basis once the mean velocity or the thermal speed has changed by this share of the scale.
struct Adaptation {
  double tolerance = 0.1;
};

/// What a species has for each velocity axis. The members are as in `Species`.
struct VelocityAxis {
  int modes = 0;
  double drift = 0;
  double thermal_speed = 1;
  std::optional<double> shift = {};
  std::optional<double> scale = {};
};

/// Functions of position, each of which replaces the Maxwellian's number of the same name where it is set.
struct Profiles {
  Function density;
  std::array<Function, 3> drift;
  std::array<Function, 3> thermal_speed;
};

/// The frequency of a relaxation, as a number or a function of position. Zero is off.
using Rate = Varying;

/// Particles that appear within the box.
struct VolumeSource {
  Varying rate;  ///< the density that is added in unit time, of position and time
  Injection maxwellian = {};
};

/// Another species with which one exchanges momentum and energy. Each pair is given once.
struct CollisionPartner {
  std::string species;
  double rate = 0;  ///< at which the first slows down on a unit density of this one
};

struct Species {
  std::string name;
  double charge = -1;
  double mass = 1;
  double density = 1;
  double drift = 0;
  double thermal_speed = 1;  ///< sqrt(T / m)
  int modes = 101;
  Perturbation perturbation;
  Function distribution;        ///< f(x, v); replaces density, drift, thermal speed and perturbation
  std::optional<double> shift;  ///< by default the initial mean velocity
  std::optional<double> scale;  ///< by default the initial thermal speed, times sqrt(2) for the square root
  std::optional<Collisions> collisions;
  std::optional<Adaptation> adapt;
  std::vector<VelocityAxis> transverse = {};  ///< as many for every species, and at least as many as space has
  std::vector<Perturbation> more_perturbations = {};
  Profiles profiles = {};
  std::optional<Noise> noise = {};  ///< it multiplies a `distribution` too
  Rate dougherty = {};              ///< collisions within the species, as drag and diffusion; SW only
  Rate bgk = {};                    ///< the same, as a relaxation to the local Maxwellian
  /// Relaxation to the distribution that the members above describe, even where `Problem::initial` is set.
  Rate krook = {};
  VectorFunction acceleration = {};  ///< of position and time; it acts on this species alone
  bool magnetised = true;            ///< whether the magnetic field acts on it
  /// `total` needs the same odd count and the same scale on each axis, and `collisions` (`damping_by_degree`).
  Truncation truncation = Truncation::box;
  std::optional<VolumeSource> source = {};
  std::vector<CollisionPartner> collides = {};
};

/// The electrons of the hybrid model. Their pressure is temperature * n^gamma.
struct FluidElectrons {
  double temperature = 1;
  double gamma = 5.0 / 3;
  double mass = 1;
  double floor = 0.02;  ///< the least density that Ohm's law takes
};

/// Electrons of the density `density` exp(phi / `temperature`), under Poisson's equation. Unless a wall has a given
/// potential, their total is instead that of the other charges.
struct BoltzmannElectrons {
  double temperature = 1;
  double density = 1;
};

struct Field {
  FieldModel model = FieldModel::poisson;
  double light_speed = 0;                       ///< Maxwell only, like the last three
  std::array<Function, 2> external_transverse;  ///< E_y and E_z, beside `Problem::external_field`
  VectorFunction external_magnetic;
  VectorFunction external_current;  ///< its part with divergence is removed
  VectorFunction initial_electric;  ///< the same, and Poisson's field is added
  VectorFunction initial_magnetic;
  // The hybrid model has these, and `light_speed` and `initial_magnetic`.
  FluidElectrons electrons = {};
  double resistivity = 0, hyper_resistivity = 0;

  /// A uniform charge density. If `neutralising`, it is instead the one that cancels the net charge at the start.
  double background = 0;
  bool neutralising = false;
  std::optional<BoltzmannElectrons> boltzmann = {};
};

/// Asks for numerical settings to be chosen. Each flag says that a setting is open, as is any shift or scale that
/// is not set. An open setting still holds a valid value, of no meaning.
struct Request {
  double accuracy = 1e-2;  ///< the largest error in the history of each of `accuracy_of`, over its peak
  bool integrator = true, step = true, points = true, order = true;
  struct Open {
    bool modes = true, collisions = true;
    bool adapt = true;  ///< it counts only where the modes are open too, like the next
    bool truncation = true;
  };
  std::vector<Open> species;
};

/// The reference plasma, which gives the normalised numbers a size (see units.hpp). It changes none of them.
struct Units {
  double density = 0;      ///< of electrons, per cubic metre
  double temperature = 0;  ///< in electronvolts
};

/// Collisions within and between all charged species, at their local densities and temperatures. It needs `Units`.
struct Coulomb {
  double logarithm = 15;
};

/// Says which wave the fit and linear theory are about. What it leaves out is found from the inputs and the run.
struct NamedWave {
  /// "electric_field" or "magnetic_field", with a component such as ".x" if need be; or "density.SPECIES".
  std::string variable = {};
  std::optional<std::array<int, 3>> mode = {};
};

struct Problem {
  Formulation formulation = Formulation::sw;
  Space space;
  Time time;
  Solver solver;
  std::vector<Species> species;
  Function external_field;  ///< E_x, of position and time
  bool exact_conservation = false;
  /// Start from this state, in its basis and at its time, instead of the species' initial distributions.
  std::optional<Snapshot> initial;
  Field field = {};
  /// `run` and `choose_settings` (accuracy.hpp) serve it. A `Simulation` refuses it.
  std::optional<Request> request = {};
  /// Whether a `Simulation` looks for signs that its settings are too coarse. Comparing runs makes that needless.
  bool watched = true;
  /// Motionless sources of the field. Of each, only the name, the charge (under gravity the mass), the density, its
  /// profile, perturbations and noise count.
  std::vector<Species> fixed_species = {};
  std::optional<Units> units = {};
  /// The totals and maps that a `request` and `converge` compare, such as "electric_energy.x" or "density.ions".
  /// With none, it is the field energy. "wave" stands for the fitted frequency and rate.
  std::vector<std::string> accuracy_of = {};
  NamedWave wave = {};
  /// Lets `initial` have other points, modes, shifts and scales than the problem, to which it is then interpolated.
  /// A `request` does that in any case.
  bool resamples_initial = false;
  std::optional<Coulomb> coulomb = {};
};

/// The hypercollisions that a configuration gives a species of `Truncation::total` by default.
Collisions damping_by_degree(const Problem& problem, const Species& species);

/// How the time from the start to `time.end` divides into steps.
struct Timeline {
  double start = 0;
  std::int64_t whole_steps = 0;
  double last_step = 0;  ///< a shorter final step that lands on the end; 0 if none is needed

  [[nodiscard]] std::int64_t steps() const { return whole_steps + (last_step != 0 ? 1 : 0); }
};

Timeline timeline(const Problem& problem);

/// Throws an `InputError`, with its key, for an impossible value or combination. Takes no time to speak of.
void validate(const Problem& problem);

}  // namespace vlaskew
