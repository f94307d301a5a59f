// The problem as the library sees it. The public `Problem` describes x in its plain members and appends y and z;
// a `Model` has one list of axes in their place. Members that are not described here mean what they do there.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "model/field_models.hpp"
#include "model/integrators.hpp"
#include "model/rates.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew {

struct Model {
  struct Space {
    std::vector<Axis> axes;
    int order = 2;
    std::array<std::optional<Wall>, 6> walls = {};
    std::array<std::optional<double>, 3> filter = {};

    [[nodiscard]] int dimensions() const { return static_cast<int>(axes.size()); }
    [[nodiscard]] std::size_t point_count() const;
    [[nodiscard]] bool has_walls() const;
    /// The filter's strength along an axis, with its default.
    [[nodiscard]] double filter_along(int axis) const {
      return filter.at(axis).value_or(axes[axis].bounded ? 0.1 : 0);
    }
    [[nodiscard]] bool is_filtered() const;
  };

  struct Perturbation {
    double amplitude = 0;
    std::array<int, 3> mode = {1, 0, 0};
    double phase = 0;
  };

  struct Species {
    std::string name;
    double charge = -1;
    double mass = 1;
    double density = 1;
    std::vector<VelocityAxis> axes;
    std::vector<Perturbation> perturbations = {Perturbation{}};  ///< never empty; an amplitude of 0 is no wave
    Profiles profiles;
    Function distribution;
    std::optional<Noise> noise;
    std::optional<Collisions> hypercollisions;
    std::optional<Adaptation> adapt;
    std::array<Rate, rate_table.size()> rates;
    VectorFunction acceleration;
    bool magnetised = true;
    Truncation truncation = Truncation::box;
    std::optional<VolumeSource> source;
    std::vector<CollisionPartner> collides;

    /// Its table in a configuration, such as "species.ions".
    [[nodiscard]] std::string key() const { return "species." + name; }
    [[nodiscard]] bool by_degree() const { return truncation == Truncation::total; }
    /// Those of its box, which a snapshot has; and those that the solver stores.
    [[nodiscard]] std::size_t mode_count() const;
    [[nodiscard]] std::size_t kept_modes() const;
    /// Whether an axis has modes enough for hypercollisions.
    [[nodiscard]] bool can_damp(std::size_t axis) const;
    [[nodiscard]] const Rate& rate(RateKind kind) const { return rates.at(static_cast<std::size_t>(kind)); }
    [[nodiscard]] Rate& rate(RateKind kind) { return rates.at(static_cast<std::size_t>(kind)); }
    /// Whether it has no particles at the start, as far as its own keys say.
    [[nodiscard]] bool starts_empty() const { return density == 0 && !profiles.density && !distribution; }
  };

  struct Field {
    FieldModel model = FieldModel::poisson;
    double light_speed = 0;
    VectorFunction external_electric, external_magnetic, external_current;
    VectorFunction initial_electric, initial_magnetic;
    FluidElectrons electrons;
    double resistivity = 0, hyper_resistivity = 0;
    double background = 0;
    bool neutralising = false;
    std::optional<BoltzmannElectrons> boltzmann;
  };

  Formulation formulation = Formulation::sw;
  Space space;
  Time time;
  Solver solver;
  std::vector<Species> species;
  std::vector<Species> fixed_species;
  Field field;
  bool exact_conservation = false;
  /// The state to start from, if any. It can be as large as the run, so it stays with the problem that owns it.
  const Snapshot* initial = nullptr;
  std::optional<Request> request;
  bool watched = true;
  std::optional<Units> units;
  std::vector<std::string> accuracy_of;
  NamedWave wave;
  bool resamples_initial = false;
  std::optional<Coulomb> coulomb;

  /// Those of the first species.
  [[nodiscard]] int velocity_dimensions() const;
  [[nodiscard]] bool square_root() const { return formulation == Formulation::sqrt; }
  [[nodiscard]] double start_time() const { return initial != nullptr ? initial->time : 0; }
  /// The coefficients of all species.
  [[nodiscard]] double unknowns() const;
  /// From the start to the end; negative for a run that goes backward.
  [[nodiscard]] double duration() const { return time.end - start_time(); }
  /// Whether `initial` is a whole state that has yet to be brought to the model's points and bases.
  [[nodiscard]] bool must_resample() const { return initial != nullptr && (resamples_initial || request); }
  [[nodiscard]] const IntegratorTraits& integrator() const { return traits_of(time.integrator); }
  [[nodiscard]] const FieldTraits& field_traits() const { return traits_of(field.model); }
  [[nodiscard]] bool is_hybrid() const { return field.model == FieldModel::hybrid; }
  /// Whether electrons that are no species shield the charges: the hybrid model's, or Boltzmann's.
  [[nodiscard]] bool has_fluid_electrons() const { return is_hybrid() || field.boltzmann; }
  /// The charge or mass by which a species sources the self-consistent field and feels it; 0 without that field.
  [[nodiscard]] double coupling(const Species& one) const {
    return field_traits().coupling_of(one.charge, one.mass);
  }
  /// Whether it is 1D1V with a field that follows from the density. Such a run has a simpler output.
  [[nodiscard]] bool is_classic() const;
  /// Whether a species collides with others, or by Coulomb's law; whether it collides at all; and whether it does
  /// that or has any other rate.
  [[nodiscard]] bool mixes(const Species& one) const;
  [[nodiscard]] bool collides(const Species& one) const;
  [[nodiscard]] bool relaxes(const Species& one) const;
  [[nodiscard]] bool has_relaxation() const;
  /// Whether any species has this rate.
  [[nodiscard]] bool has_rate(RateKind kind) const;
  [[nodiscard]] bool has_sources() const;
  /// Whether a warning may suggest `adapt` for it.
  [[nodiscard]] bool could_adapt(const Species& own) const {
    return !own.adapt && !own.by_degree() && !own.source && !space.has_walls();
  }
  /// Whether the background is not simply what cancels the mean charge in a periodic box.
  [[nodiscard]] bool states_background() const {
    return space.has_walls() || field.background != 0 || field.neutralising;
  }
  /// Whether the species' density may be zero everywhere.
  [[nodiscard]] bool may_start_empty(const Species& one) const { return one.source || space.has_walls(); }
  /// The place of a moving species by its name; negative if there is none.
  [[nodiscard]] int index_of(const std::string& name) const;
};

/// The result points to `problem.initial`, which must outlive it.
Model model_of(const Problem& problem);
/// Copies the initial state, if there is one.
Problem problem_of(const Model& model);

Timeline timeline(const Model& model);

}  // namespace vlaskew
