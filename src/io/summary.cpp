#include <algorithm>
#include <cmath>

#include "io/estimate.hpp"
#include "io/frame.hpp"
#include "io/reading.hpp"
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
  double drift = 0;    ///< the largest |total - source - first total|, in any component
  double largest = 0;  ///< of |first total + source|
};

/// Zeros in a run without krook.
std::vector<double> added_by_krook(const h5::File& file, const char* name, std::size_t size) {
  std::vector<double> added = file.contains(name) ? file.dataset(name).read_all() : std::vector<double>(size);
  if (added.size() != size) throw h5::Failure(name);
  return added;
}

Budget budget(const h5::File& file, const char* total_name, const char* source_name, const char* krook_name) {
  const std::vector<double> total = file.dataset(total_name).read_all();
  const std::vector<double> source = file.dataset(source_name).read_all();
  if (source.size() != total.size()) throw h5::Failure(source_name);
  const std::vector<double> krook = added_by_krook(file, krook_name, total.size());
  Budget result;
  const std::size_t components = h5::product(file.dataset(total_name).extent(), 1);
  for (std::size_t entry = 0; entry < total.size(); ++entry) {
    const std::size_t first = entry % components;
    const double given = source[entry] - source[first] + (krook[entry] - krook[first]);
    result.drift = std::max(result.drift, std::abs(total[entry] - total[first] - given));
    result.largest = std::max(result.largest, std::abs(total[first] + given));
  }
  return result;
}

double particles_drift(const h5::File& file) {
  const std::size_t species = h5::product(file.dataset("particles").extent(), 1);
  const std::vector<double> particles = file.dataset("particles").read_all();
  const std::vector<double> krook = added_by_krook(file, "krook_particles", particles.size());
  double drift = 0;
  for (std::size_t entry = 0; entry < particles.size(); ++entry) {
    const double first = particles[entry % species];
    if (first != 0) drift = std::max(drift, std::abs((particles[entry] - first - krook[entry]) / first));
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
  std::vector<double> particles = file.dataset("particles").read_all();
  particles.resize(h5::product(file.dataset("particles").extent(), 1));
  const Corrections made = {largest("particles_correction", particles), largest("momentum_correction", {1}),
                            largest("energy_correction", {energy})};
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

    summary.particles_drift = particles_drift(file);
    summary.momentum_drift = budget(file, "momentum", "external_impulse", "krook_momentum").drift;
    const Budget energy = budget(file, "total_energy", "external_work", "krook_energy");
    summary.energy_drift = energy.largest > 0 ? energy.drift / energy.largest : 0;
    summary.corrections = corrections(file, energy.largest);
    output::read_search(file, summary);

    const output::Frame frame = output::frame_of(file);
    summary.maps = static_cast<std::int64_t>(file.dataset(frame.map_time()).extent()[0]);
    if (!frame.maxwell) return;
    double& largest = summary.gauss_error.emplace(0);
    for (const double error : file.dataset("gauss_error").read_all()) largest = std::max(largest, error);
  });
  return summary;
}

}  // namespace vlaskew
