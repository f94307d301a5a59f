// The self-consistent field, as the rest of the solver sees it. Each field model is a class behind this interface.
//
// A field follows from the species' moments, or is a part of the state and has a rate of change, or both. Its rows
// are E_x, E_y, E_z and then c B, as far as it has them; under gravity the acceleration takes the place of E.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kernels/algebra/stages.hpp"
#include "kernels/fields/forces.hpp"
#include "kernels/fields/sources.hpp"
#include "solver/domain/boundaries.hpp"
#include "solver/fields/boltzmann_electrons.hpp"
#include "solver/plasma/plasma.hpp"

namespace vlaskew {

class Electrodes;

/// A state together with the forces on it.
struct Stage {
  const State& state;
  Forces forces;
  int number = 0;  ///< within the step
};

class FieldSolver {
 public:
  struct Properties {
    int state_rows;  ///< that it adds to the state
    int moments;     ///< how many of each species' moments it depends on
    double sign;     ///< its energy is this times half the integral of its square
    /// Whether it is minus the gradient of a potential that follows from the density.
    bool has_potential;
    double light_speed = 0;       ///< 0 if it has no B
    bool has_constraint = false;  ///< whether `constrain` does anything
    bool lies_in_state = false;   ///< whether the rows that it adds to the state are all of it
    bool has_walls = false;

    /// The forces of a field that follows from the density sum to zero. One in the state has momentum of its own,
    /// and walls take any.
    [[nodiscard]] bool keeps_momentum() const { return state_rows == 0 && !has_walls; }
    [[nodiscard]] double inverse_light_speed() const { return light_speed > 0 ? 1 / light_speed : 0; }
  };
  /// The rows of `solve_potential`. They stay zero if there is no field.
  struct Potential {
    Rows source, value;
    Rows field;  ///< a row for each axis of space
  };
  /// The rows whose largest values say how far Gauss's laws are from holding. Either may be left out.
  struct Defects {
    Rows electric, magnetic;
  };

  virtual ~FieldSolver() = default;
  FieldSolver(const FieldSolver&) = delete;
  FieldSolver& operator=(const FieldSolver&) = delete;

  const Properties properties;
  const Potential potential;
  const Rows fixed_source;  ///< the charge or mass density of the fixed species, and between walls the background
  const std::unique_ptr<const BoltzmannSolver> boltzmann;  ///< null without such electrons
  FieldEnergy energy;                                      ///< `solve` brings its rows up to date
  /// The time of the state between steps, for a field that depends on the external ones.
  std::function<double()> clock;

  /// Comes before the first state is uploaded, which is this one.
  virtual void start(const Snapshot& first);
  /// The uniform charge density between walls. `start` sets it.
  [[nodiscard]] double background() const { return background_; }
  void set_background(double charge);

  /// The potentials and charges of the walls, for a field that has a potential.
  [[nodiscard]] virtual const Electrodes* electrodes() const { return nullptr; }
  /// Evaluates the walls' given potentials over a step. The solves that follow are at its start, and after
  /// `move_to` at that share of it.
  virtual void sample(double /*time*/, double /*step*/) {}
  virtual void move_to(double /*share*/) {}

  // The forces, and their linearisation.

  /// Room for the field of one state. A field that lies in the state needs none.
  [[nodiscard]] Rows allocate(const char* label) const;
  /// The rows that hold the field of a state, given such room.
  [[nodiscard]] static Rows rows_of(const State& at, const Rows& room) { return given(room) ? room : at.fields; }
  /// Brings `sum.own` up to date with a state and its moments, and then runs `sum` if that has a total.
  virtual void solve(const State& at, const MomentRows& moments, const SumFields& sum) const = 0;
  /// Sets `change` to how the field of a stage moves along a direction, whose change of the moments is in
  /// `Plasma::moments`.
  virtual void linearise(const Stage& stage, const State& direction, const Rows& change) const = 0;

  // The energy. To first order, a particle that appears adds its coupling times the potential.

  /// The kernel that sets `potential.source` from these moments and the fixed species.
  [[nodiscard]] SumSource source_of(const MomentRows& moments) const {
    return {moments, plasma_.species, properties.sign, potential.source, fixed_source};
  }
  /// Runs `source`, if that has an output, and then finds the potential of `potential.source`. Its field goes into
  /// `field` if that is given, and otherwise into `potential.field`.
  virtual void solve_potential(const State& at, const SumSource& source, const Rows& field) const = 0;

  // Only a field that is a part of the state has these.

  /// Between a state and `Snapshot::fields` or `Snapshot::wall_charges`.
  virtual void upload(const Snapshot& /*from*/, const State& /*to*/) {}
  virtual void download(const State& /*from*/, Snapshot& /*to*/) const {}
  /// Its rate of change, given `Plasma::moments` and perhaps an external current, as if the box were periodic.
  virtual void rate(const Rows& /*fields*/, const Rows& /*antenna*/, const Update& /*update*/) const {}
  /// What that lacks at the boundaries, among whose arrays the fields have this number.
  virtual void correct_rate(const Boundaries& /*boundaries*/, int /*array*/, const Rows& /*fields*/,
                            const Update& /*update*/) const {}

  /// A row of the power that a field's rows lose in a unit volume, for a model that has a resistivity.
  [[nodiscard]] virtual Rows dissipation(const Rows& /*field*/) const { return {}; }

  // The constraint.

  /// Makes the state's fields agree with its density, after something has moved charge without a current. `count`
  /// sees the change before it is added. It overwrites `Plasma::moments`.
  virtual void constrain(const State& /*state*/, const std::function<void(const Rows& change)>& /*count*/) const {}
  /// The same for all of its constraints, after the fields themselves have been changed.
  virtual void restore_constraints(const State& /*state*/) const {}
  /// Removes the part of an external current that would break the constraint.
  virtual void constrain_current(const Rows& /*current*/) const {}
  [[nodiscard]] virtual Defects measure_defects(const MomentRows& /*moments*/, const Rows& /*field*/) const {
    return {};
  }

 protected:
  /// All three must outlive it.
  FieldSolver(const Domain& domain, const Plasma& plasma, const Model& model, const Properties& own);
  /// Runs `sum` if it has a total.
  void add_external(const SumFields& sum) const;
  /// Runs `source` if it has an output.
  void find_source(const SumSource& source) const;
  /// The same as `source_of`, with the Boltzmann electrons of the last solve.
  [[nodiscard]] SumSource all_charges(const MomentRows& moments) const;

  const Domain& domain_;
  const Plasma& plasma_;
  const Model& model_;

 private:
  double background_ = 0;
};

/// The solver of the model's field.
std::unique_ptr<FieldSolver> make_field_solver(const Domain& domain, const Plasma& plasma, const Model& model);

}  // namespace vlaskew
