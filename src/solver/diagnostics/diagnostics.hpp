// Measures the state. All sums happen on the device, and one wait brings the results to the host.
#pragma once

#include <vector>

#include "kernels/diagnostics/totals.hpp"
#include "solver/diagnostics/other_points.hpp"
#include "solver/equations/budgets.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew {

/// The kinetic energy in the results of `SumSpecies`, over the volume around a point.
double kinetic_energy_of(const Totals& totals, int dimensions);

class DiagnosticsCollector {
 public:
  DiagnosticsCollector(System& system, const Budgets& budgets, const State& scratch);

  /// Queues a measurement. After the next wait, `collect` gives all of it but the time and the iteration counts.
  void request(bool maps);
  [[nodiscard]] Diagnostics collect() const;
  [[nodiscard]] bool has_maps() const { return maps_; }
  /// Waits. It spoils a measurement that has not been collected.
  [[nodiscard]] FieldMaps fields();

  // The looks of a `ResolutionMonitor`. Their results stay on the device, so that they cost no wait.

  static constexpr int most_looks = 12;
  /// Comes after each of the two steps before a look.
  void keep_fields();
  void look(int slot);
  /// The state is about to change. Until then a measurement takes over the signs that the last look found.
  void outdate() { has_signs_ = false; }
  /// After the next wait, `seen` gives each species' `SumSpecies`, and then `SumFieldSigns`.
  void fetch_looks();
  [[nodiscard]] const Totals* seen(int slot) const { return &host_looks_[slot * (species_.size() + 1)]; }
  /// That of `Indicators::rough` to the shortest wave that the grid keeps.
  [[nodiscard]] double response() const;

 private:
  /// For the least value of f along one axis.
  struct Slice {
    Forms forms;  ///< its series, through the middle of the other axes' bases
    Unmanaged<const double***> samples;
  };
  struct Watched {
    Table<const double> rates;
    Rows signs;
    Sums sums;
    std::vector<Slice> slices;
  };

  void solve_poisson(const Rows& field, Poisson::Wanted wanted) const;
  void measure_fields();
  void measure_lowest(int s) const;
  void measure_species(int s, const List<Totals>& results) const;
  void collect_totals(int s, Diagnostics& result) const;
  void fetch_maps();
  [[nodiscard]] FieldMaps collect_fields() const;
  [[nodiscard]] std::vector<double> collect_moments(int s, int forms) const;
  void collect_maps(Diagnostics& result) const;
  void collect_moment_maps(int s, SpeciesDiagnostics& result) const;

  System& system_;
  Ledger ledger_;
  const State& scratch_;
  MomentRows moments_;
  std::vector<Watched> species_;
  Rows field_, electric_defect_, magnetic_defect_;
  Sums field_sums_;
  List<Totals> totals_;
  Rows old_field_, older_field_, field_signs_;
  std::vector<OtherPoints> others_;  ///< for each species, and then for the fields
  Sums look_sums_;
  List<Totals> looks_;

  bool has_signs_ = false;

  // What is fetched.
  bool maps_ = false;
  std::vector<Totals> host_totals_, host_looks_;
  std::vector<Budget> host_ledger_;
  std::vector<double> host_moments_, host_field_, host_potential_;
};

}  // namespace vlaskew
