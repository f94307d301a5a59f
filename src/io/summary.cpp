// What `read_summary` takes from an output file: its status, its size and the drifts of its invariants.
#include <algorithm>
#include <cmath>

#include "io/layout.hpp"
#include "io/reading.hpp"
#include "io/search_record.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew {
namespace {

Status status_of(const h5::Object& root) {
  const std::string word = root.text("status");
  for (const Status status : {Status::running, Status::complete, Status::interrupted, Status::failed}) {
    if (to_string(status) == word) return status;
  }
  throw h5::Failure("status");
}

struct Budget {
  double drift = 0;    ///< the largest |total - first total - what was given|, in any component
  double largest = 0;  ///< the largest |first total + what was given|
};

/// The sum of what the rates, the hybrid model, the sources, the filter and the walls have added to a quantity of
/// so many values. It is zero in a run without them.
std::vector<double> added_by_sources(const h5::File& file, const std::string& quantity, std::size_t size) {
  std::vector<double> sum(size);
  std::vector<std::pair<std::string, double>> terms = {{"wall_" + quantity, -1}};
  for (const char* cause : {"resistive_", "floor_", "source_", "filter_"}) terms.emplace_back(cause + quantity, 1);
  if (quantity == "energy") terms.emplace_back("wall_work", 1);
  for (const RateTraits& rate : rate_table) {
    if (!rate.is_collision) terms.emplace_back(output::source_total_name(rate, quantity), 1);
  }
  for (const auto& [name, sign] : terms) {
    if (size == 0 || !file.contains(name)) continue;
    // It may have further axes, of species or of walls.
    const std::vector<double> added = file.dataset(name).read_all();
    if (added.empty() || added.size() % size != 0) throw h5::Failure(name);
    for (std::size_t entry = 0; entry < added.size(); ++entry)
      sum[entry / (added.size() / size)] += sign * added[entry];
  }
  return sum;
}

/// For each species, the count that a drift is measured against: its first, or its largest where that changes on
/// purpose.
std::vector<double> typical_counts(const h5::File& file) {
  const std::vector<double> particles = file.dataset("particles").read_all();
  std::vector<double> units = particles;
  units.resize(h5::product(file.dataset("particles").extent(), 1));
  for (std::size_t entry = 0; entry < particles.size() && file.contains("source_particles"); ++entry) {
    double& unit = units[entry % units.size()];
    unit = std::max(unit, std::abs(particles[entry]));
  }
  return units;
}

Budget budget(const h5::File& file, const char* quantity, const char* total_name, const char* external_name) {
  const std::vector<double> total = file.dataset(total_name).read_all();
  const std::vector<double> external = file.dataset(external_name).read_all();
  if (external.size() != total.size()) throw h5::Failure(external_name);
  const std::vector<double> added = added_by_sources(file, quantity, total.size());
  Budget result;
  const std::size_t components = h5::product(file.dataset(total_name).extent(), 1);
  for (std::size_t entry = 0; entry < total.size(); ++entry) {
    const std::size_t first = entry % components;
    const double given = external[entry] - external[first] + (added[entry] - added[first]);
    result.drift = std::max(result.drift, std::abs(total[entry] - total[first] - given));
    result.largest = std::max(result.largest, std::abs(total[first] + given));
  }
  return result;
}

/// Where the field's energy is negative, the total can be near zero, and is then no measure for a drift.
double largest_unsigned_energy(const h5::File& file) {
  const std::vector<double> kinetic = file.dataset("kinetic_energy").read_all();
  const std::vector<double> field = file.dataset("field_energy").read_all();
  if (field.size() != kinetic.size()) throw h5::Failure("field_energy");
  double largest = 0;
  for (std::size_t row = 0; row < field.size(); ++row)
    largest = std::max(largest, kinetic[row] + std::abs(field[row]));
  return largest;
}

double particles_drift(const h5::File& file) {
  const std::size_t species = h5::product(file.dataset("particles").extent(), 1);
  const std::vector<double> particles = file.dataset("particles").read_all();
  const std::vector<double> added = added_by_sources(file, "particles", particles.size());
  const std::vector<double> units = typical_counts(file);
  double drift = 0;
  for (std::size_t entry = 0; entry < particles.size(); ++entry) {
    const double first = particles[entry % species], unit = units[entry % species];
    if (unit != 0) drift = std::max(drift, std::abs((particles[entry] - first - added[entry]) / unit));
  }
  return drift;
}

std::optional<Corrections> corrections(const h5::File& file, double energy) {
  const auto largest = [&](const char* name, const std::vector<double>& units) {
    const std::vector<double> added = file.dataset(name).read_all();
    double size = 0;
    for (std::size_t entry = 0; entry < added.size(); ++entry) {
      if (const double unit = units[entry % units.size()]; unit != 0)
        size = std::max(size, std::abs(added[entry] / unit));
    }
    return size;
  };
  const Corrections made = {largest("particles_correction", typical_counts(file)),
                            largest("momentum_correction", {1}), largest("energy_correction", {energy})};
  return made.particles + made.momentum + made.energy > 0 ? std::optional(made) : std::nullopt;
}

}  // namespace

std::string to_string(Status status) {
  constexpr const char* words[] = {"running", "complete", "interrupted", "failed"};
  return words[static_cast<int>(status)];
}

Status output::read_status(const std::string& path) {
  Status status = Status::running;
  read_file(path, [&](const h5::File& file) { status = status_of(file.group()); });
  return status;
}

RunSummary read_summary(const std::string& path) {
  RunSummary summary;
  output::read_file(path, [&](const h5::File& file) {
    const h5::Object root = file.group();
    summary.status = status_of(root);
    if (root.has_attribute("failure")) summary.failure = root.text("failure");
    summary.configuration = root.text("configuration");
    summary.version = root.text("vlaskew_version");
    summary.backend = root.text("backend");
    summary.time = root.number("time_reached");
    summary.steps = root.integer("steps");
    summary.step_seconds = root.number("step_seconds");
    summary.rows = static_cast<std::int64_t>(file.dataset("time").extent()[0]);
    summary.snapshots = static_cast<std::int64_t>(file.dataset("snapshot_time").extent()[0]);
    summary.resumable = file.contains("checkpoint");

    const output::FileLayout layout = output::layout_of(file);
    summary.has_walls = !layout.walls().empty();
    summary.particles_drift = particles_drift(file);
    summary.momentum_drift = budget(file, "momentum", "momentum", "external_impulse").drift;
    const Budget energy = budget(file, "energy", "total_energy", "external_work");
    double energy_scale = layout.field.sign < 0 ? largest_unsigned_energy(file) : energy.largest;
    // In a steady flow the drift adds up like the energy that passes.
    for (const double passed : summary.has_walls ? file.dataset("wall_energy").read_all() : std::vector<double>())
      energy_scale = std::max(energy_scale, std::abs(passed));
    // That of Boltzmann's electrons is negative, so the total may be near zero.
    for (const double own :
         layout.has_fluid_electrons ? file.dataset("electron_energy").read_all() : std::vector<double>())
      energy_scale = std::max(energy_scale, -own);
    summary.energy_drift = energy_scale > 0 ? energy.drift / energy_scale : 0;
    summary.corrections = corrections(file, energy_scale);
    output::read_search(file, summary);

    summary.maps = static_cast<std::int64_t>(file.dataset(layout.map_time()).extent()[0]);
    if (!layout.stores_fields()) return;
    double& largest = summary.gauss_error.emplace(0);
    for (const double error : file.dataset("gauss_error").read_all()) largest = std::max(largest, error);
  });
  return summary;
}

}  // namespace vlaskew
