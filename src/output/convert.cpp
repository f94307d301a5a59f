#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>

#include "output/reading.hpp"
#include "output/variables.hpp"
#include "output/writer.hpp"

namespace vlaskew {
namespace {

using namespace output;
using Mode = h5::File::Mode;

// The stored configuration describes the stored coefficients, since readers take the formulation from it.
Configuration matching(Configuration configuration, const Snapshot& converted) {
  Problem& problem = configuration.problem;
  if (problem.species.size() != converted.species.size()) {
    throw InputError("the file's configuration and coefficients have different species");
  }
  problem.formulation = Formulation::sw;
  problem.initial.reset();
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    problem.species[s].modes = converted.species[s].modes;
    problem.species[s].scale = converted.species[s].scale;
  }
  return configuration;
}

void copy_rows(const std::string& input, const Destination& destination, std::size_t overhead) {
  read_file(input, [&](const h5::File& source) {
    for (const RowVariable& variable : row_variables()) {
      read_in_blocks(source.dataset(variable.name), [&](const std::vector<double>& block) {
        edit_draft(destination, Mode::update, block.size() * sizeof(double) + overhead,
                   [&](const h5::File& file) { append_rows(file.dataset(variable.name), block); });
      });
    }
  });
}

double lost_share(const Snapshot& projection, const Snapshot& exact) {
  const auto squared_norm = [](const Expansion& series) {
    const std::vector<double>& values = series.coefficients;
    return series.scale * std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  };
  double most = 0;
  for (std::size_t s = 0; s < exact.species.size(); ++s) {
    most = std::max(most, 1 - squared_norm(projection.species[s]) / squared_norm(exact.species[s]));
  }
  return std::sqrt(most);
}

}  // namespace

double convert_file_to_sw(const std::string& input, const std::string& output, const ConvertOptions& options) {
  const RunSummary summary = read_summary(input);
  const auto converted = [&](std::int64_t index) {
    const Snapshot snapshot = read_snapshot(input, index);
    if (snapshot.formulation == Formulation::sw) throw InputError(input + ": its coefficients are SW already");
    return convert_to_sw(snapshot, options.modes, options.scale);
  };
  const Configuration configuration = matching(stored_configuration(input), converted(0));
  if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
    throw InputError(output + ": this is the input; the square-root run would be lost, so choose another name");
  }

  Destination destination(output, options.overwrite);
  const std::size_t overhead = overhead_bytes(configuration.problem);
  edit_draft(destination, Mode::create, overhead, [&](const h5::File& file) {
    create_layout(file, configuration.problem);
    write_origin(file, to_toml(configuration), summary.version, summary.backend);
    file.group().set_text("converted_from", summary.configuration);
    write_standing(file, {summary.status, summary.failure, summary.steps, summary.time, summary.step_seconds});
  });
  copy_rows(input, destination, overhead);
  double lost = 0;
  for (std::int64_t index = 0; index < summary.snapshots; ++index) {
    std::vector<Snapshot> snapshots;
    snapshots.push_back(converted(index));
    if (options.modes || options.scale) {
      lost = std::max(lost, lost_share(snapshots[0], convert_to_sw(read_snapshot(input, index))));
    }
    edit_draft(destination, Mode::update, bytes_of(snapshots[0]) + overhead,
               [&](const h5::File& file) { append_snapshots(file, snapshots); });
  }
  destination.publish();
  return lost;
}

}  // namespace vlaskew
