// Measures the state. All sums happen on the device, and one wait brings the results to the host.
#pragma once

#include <vector>

#include "kernels/vlasov/totals.hpp"
#include "physics/budgets.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew {

class Monitor {
 public:
  Monitor(System& system, const Budgets& budgets, const State& scratch);

  /// Queues a measurement. After the next wait, `collect` gives all of it but the time and the iteration counts.
  void request(bool maps);
  [[nodiscard]] Diagnostics collect() const;
  [[nodiscard]] bool has_maps() const { return maps_; }

 private:
  /// For the least value of f along one axis.
  struct Slice {
    Forms forms;  ///< its series, through the middle of the other axes' bases
    Unmanaged<const double***> samples;
  };
  struct Watched {
    Rows signs;
    Sums sums;
    std::vector<Slice> slices;
  };

  void measure_fields();
  void measure_species(int s) const;
  void collect_totals(int s, Diagnostics& result) const;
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

  // What is fetched.
  bool maps_ = false;
  std::vector<Totals> host_totals_;
  std::vector<SpeciesData> host_species_;
  std::vector<Budget> host_ledger_;
  std::vector<double> host_moments_, host_field_, host_potential_;
};

}  // namespace vlaskew
