// The semi-discrete equations on the device: Vlasov's for each species, with Poisson's or Maxwell's.
#pragma once

#include <optional>

#include "kernels/algebra/stages.hpp"
#include "kernels/diagnostics/budgets.hpp"
#include "kernels/fields/maxwell.hpp"
#include "solver/fields/external.hpp"
#include "solver/fields/poisson.hpp"

namespace vlaskew {

/// An `Update` for a whole state.
struct Target {
  const State& out;
  double gain;
  const State* plus = nullptr;
  const State* minus = nullptr;
  const Update::Fold* fold = nullptr;
};

class System {
 public:
  /// The problem must outlive it. Shifts and scales are still to be set.
  System(Device& own_device, const Problem& own_problem);

  Device& device;
  const Problem& problem;
  const int dimensions;  ///< of velocity
  const int species_count;
  const bool square_root, maxwell, magnetic;
  Domain domain;
  Poisson poisson;
  List<SpeciesData> species;
  std::vector<Modes> modes;
  std::vector<Forms> moment_forms;
  State state;
  /// Of the state that was last measured, up to the second moments along each axis.
  MomentRows moments;
  Rows fixed_charge;  ///< of the motionless species, if there are any
  /// For each species that has one, in its present basis.
  std::vector<Rows> krook_targets;

  [[nodiscard]] const std::vector<Index>& part_sizes() const { return part_sizes_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(state.all.size()); }
  [[nodiscard]] State view(const Vector& vector) const;
  [[nodiscard]] State allocate(const char* label) const;
  /// With as many chunks as suit the state, or in one.
  [[nodiscard]] MomentRows allocate_moments(const char* label, int forms, bool chunked) const;

  /// Calls `work(s)` for each species, side by side.
  template <class Work>
  void each_species(const Work& work) const {
    device.side_by_side(species_count, work, equal_species_);
  }

  /// An integrator says at which shares of the step it needs the fields, and for how many stages at once.
  void plan_stages(const std::vector<double>& shares, int at_once);
  /// Comes before each step. It may throw.
  void sample_externals(double time, double step);
  [[nodiscard]] bool driven() const { return external_ || antenna_; }
  [[nodiscard]] Forces forces(const State& at, int stage) const;

  /// The kernel that sets `poisson.charge` to the whole charge, or adds that to it.
  [[nodiscard]] SumCharge charge_of(const MomentRows& from, bool adds = false) const {
    return {from, species, poisson.charge, adds, fixed_charge};
  }
  /// How many of the moments the fields follow from.
  [[nodiscard]] int field_moments() const { return maxwell ? 1 + dimensions : 1; }
  /// The kernel for one species' part of `measure`.
  [[nodiscard]] MeasureForms moments_of(const State& at, int s, const MomentRows& into, int first = 0,
                                        double gain = 1) const {
    return {moment_forms[s], at.parts[s], into.rows, into.first_row(s, 0), into.chunks, first, {}, gain};
  }
  /// Sets `into` from `first` up to `end`.
  void measure(const State& at, const MomentRows& into, int end, int first = 0, double gain = 1) const;
  /// Sets the stage's forces from these moments of the state.
  void solve_fields(const State& at, int stage, const MomentRows& from) const;
  /// Both, and measures at least `count` moments.
  void find_fields(const State& at, int stage, int count = 0) const;

  /// The rate of change of `at`. It must follow `find_fields` at once.
  void rate(const State& at, int stage, const Target& target) const;
  /// Only that of Maxwell's fields, which needs `moments` but no forces.
  void field_rate(const State& at, const Rows& antenna, const Target& target) const;
  /// The derivative of that rate along `direction`. The stage's forces must still be those of `at`.
  void jacobian(const State& at, int stage, const State& direction, const Target& target) const;

  /// Leaves in `poisson.gradient` what Maxwell's E lacks to obey Gauss's law.
  void find_gauss_defect() const;
  /// Removes the wavenumbers that the Fourier variant drops, after something that is not linear in the state.
  void truncate(const State& at) const;

 private:
  [[nodiscard]] std::size_t set_of(int stage) const { return own_fields_.size() > 1 ? stage : 0; }
  /// From `untruncated_`.
  void truncate_into(const State& at) const;
  [[nodiscard]] MaxwellRate maxwell_rate(const State& at, const Rows& antenna, const Target& target) const;
  void apply(const State& in, const Forces& forces, const State* base, const Rows& change,
             const Target& target) const;

  std::vector<Index> part_sizes_;
  std::optional<HaloExchange> halo_exchange_,
      field_halo_exchange_;  ///< for all parts of a state, and for Maxwell's fields alone
  bool equal_species_ = true;
  int components_;  ///< of the field that acts
  std::vector<Rows> own_fields_, total_fields_;
  Rows change_;
  std::optional<ExternalRows> external_, antenna_;
  // The Fourier variant cuts each rate back to its wavenumbers, by a dense product.
  List<const double> truncation_;
  State untruncated_, truncated_;
};

}  // namespace vlaskew
