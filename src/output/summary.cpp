#include <algorithm>
#include <cmath>

#include "output/reading.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew {
namespace {

Status read_status(const h5::Object& root) {
  const std::string word = root.text("status");
  for (const Status status : {Status::running, Status::complete, Status::interrupted, Status::failed}) {
    if (to_string(status) == word) return status;
  }
  throw h5::Failure("status");
}

struct Budget {
  double drift = 0;    ///< the largest |total - source - first total|
  double largest = 0;  ///< of |first total + source|
};

Budget budget(const h5::File& file, const char* total_name, const char* source_name) {
  const std::vector<double> total = file.dataset(total_name).read_all();
  const std::vector<double> source = file.dataset(source_name).read_all();
  if (source.size() != total.size()) throw h5::Failure(source_name);
  Budget result;
  for (std::size_t row = 0; row < total.size(); ++row) {
    const double given = source[row] - source[0];
    result.drift = std::max(result.drift, std::abs(total[row] - total[0] - given));
    result.largest = std::max(result.largest, std::abs(total[0] + given));
  }
  return result;
}

double particles_drift(const h5::File& file) {
  const std::size_t species = h5::product(file.dataset("particles").extent(), 1);
  const std::vector<double> particles = file.dataset("particles").read_all();
  double drift = 0;
  for (std::size_t entry = 0; entry < particles.size(); ++entry) {
    const double first = particles[entry % species];
    if (first != 0) drift = std::max(drift, std::abs((particles[entry] - first) / first));
  }
  return drift;
}

}  // namespace

std::string to_string(Status status) {
  constexpr const char* words[] = {"running", "complete", "interrupted", "failed"};
  return words[static_cast<int>(status)];
}

RunSummary read_summary(const std::string& path) {
  RunSummary summary;
  output::read_file(path, [&](const h5::File& file) {
    const h5::Object root = file.group();
    summary.status = read_status(root);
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
    summary.momentum_drift = budget(file, "momentum", "external_impulse").drift;
    const Budget energy = budget(file, "total_energy", "external_work");
    summary.energy_drift = energy.largest > 0 ? energy.drift / energy.largest : 0;
  });
  return summary;
}

}  // namespace vlaskew
