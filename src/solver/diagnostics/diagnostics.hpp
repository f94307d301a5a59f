// Measures the state. All sums happen on the device, and one wait brings the results to the host.
#pragma once

#include <vector>

#include "kernels/diagnostics/totals.hpp"
#include "solver/diagnostics/other_points.hpp"
#include "solver/equations/system.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew {

/// The kinetic energy in the results of `SumSpecies`, over the volume around a point.
double kinetic_energy_of(const Totals& totals, int dimensions);

class DiagnosticsCollector {
 public:
  DiagnosticsCollector(System& system, const Ledger& ledger, const State& scratch);

  /// Queues a measurement. After the next wait, `collect` gives all of it but the time and the iteration counts.
  void request(bool maps);
  [[nodiscard]] Diagnostics collect() const;
  [[nodiscard]] bool has_maps() const { return maps_; }
  /// Waits. It spoils a measurement that has not been collected.
  [[nodiscard]] FieldMaps fields();

  // The samples of a `ResolutionMonitor`. Their results stay on the device, so that they cost no wait.

  static constexpr int most_samples = 12;
  /// Comes after each of the two steps before a sample.
  void keep_fields();
  void sample(int slot);
  /// Says that the state is about to change. Until then a measurement reuses the indicators of the last sample.
  void outdate() { has_indicators_ = false; }
  /// After the next wait, `sampled` gives each species' `SumSpecies`, and then `SumFieldIndicators`.
  void fetch_samples();
  [[nodiscard]] const Totals* sampled(int slot) const { return &host_samples_[slot * (species_.size() + 1)]; }
  /// The response of `Indicators::rough` to the shortest wave that the grid keeps.
  [[nodiscard]] double response() const;

 private:
  /// For the least value of f along one axis.
  struct Slice {
    Forms forms;  ///< its series, through the middle of the other axes' bases
    Unmanaged<const double***> samples;
  };
  struct SpeciesRows {
    Table<const double> rates;
    Rows indicators;
    Sums sums;
    std::vector<Slice> slices;
  };

  [[nodiscard]] int moments_for_field() const;
  /// From that many of `moments_`.
  void find_field() const;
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
  const Plasma& plasma_ = system_.plasma;
  Ledger ledger_;
  const State& scratch_;
  MomentRows moments_;
  std::vector<SpeciesRows> species_;
  Rows field_room_, field_;
  Sums field_sums_;
  List<Totals> totals_;
  Rows old_field_, older_field_, field_indicators_;
  std::vector<OtherPoints> others_;  ///< for each species, and then for the fields
  Sums sample_sums_;
  List<Totals> samples_;

  bool has_indicators_ = false;

  // What is fetched.
  bool maps_ = false;
  std::vector<Totals> host_totals_, host_samples_;
  std::vector<Budget> host_ledger_;
  std::vector<double> host_moments_, host_field_, host_potential_;
};

}  // namespace vlaskew
