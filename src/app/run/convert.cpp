// Copies the output file of a square-root run, with its snapshots converted to SW coefficients.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>

#include "app/recording/file_header.hpp"
#include "config/stored.hpp"
#include "io/reading.hpp"
#include "io/variables.hpp"
#include "io/writer.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

using namespace output;
using Mode = h5::File::Mode;

/// The configuration to store with the converted snapshots. Readers take the formulation and the bases from it.
Configuration configuration_matching(Configuration configuration, const Snapshot& converted) {
  Model model = model_of(configuration.problem);
  if (model.species.size() != converted.species.size()) {
    throw InputError(
        Notice{Notice::Kind::file_damaged, {}, "the file's configuration and coefficients have different species"});
  }
  model.formulation = Formulation::sw;
  model.initial = nullptr;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    std::vector<VelocityAxis>& axes = model.species[s].axes;
    const std::vector<Basis> bases = axes_of(converted.species[s]);
    for (std::size_t a = 0; a < axes.size(); ++a) {
      axes[a].modes = bases.at(a).modes;
      axes[a].scale = bases.at(a).scale;
    }
  }
  configuration.problem = problem_of(model);
  return configuration;
}

void copy_rows(const std::string& input, const Destination& destination, std::size_t overhead) {
  read_file(input, [&](const h5::File& source) {
    for (const GrowingDataset& series : growing_datasets(source)) {
      if (series.time_axis == "snapshot_time") continue;
      const h5::Dataset rows = source.dataset(series.name);
      edit_draft(destination, Mode::update, h5::product(rows.extent()) * sizeof(double) + overhead,
                 [&](const h5::File& file) { copy_new_entries(rows, file.dataset(series.name)); });
    }
  });
}

/// The share of the L2 norm of f that the projection lacks, in the species where it is largest.
double lost_share(const Snapshot& projection, const Snapshot& exact) {
  const auto squared_norm = [](const Expansion& series) {
    const std::vector<double>& values = series.coefficients;
    double sum = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    for (const Basis& basis : axes_of(series)) sum *= basis.scale;
    return sum;
  };
  double most = 0;
  for (std::size_t s = 0; s < exact.species.size(); ++s) {
    most = std::max(most, 1 - squared_norm(projection.species[s]) / squared_norm(exact.species[s]));
  }
  return std::sqrt(most);
}

}  // namespace

double convert_file_to_sw(const std::string& input, const std::string& output, const ConvertOptions& options) {
  check_integrity(input);
  const RunSummary summary = read_summary(input);
  const auto converted = [&](std::int64_t index) {
    const Snapshot snapshot = read_snapshot(input, index);
    if (snapshot.formulation == Formulation::sw) throw InputError(input + ": its coefficients are SW already");
    return convert_to_sw(snapshot, options.modes, options.scale);
  };
  const Configuration configuration = configuration_matching(config::stored_configuration(input), converted(0));
  if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
    throw InputError(output + ": this is the input; the square-root run would be lost, so choose another name");
  }

  Destination destination(output, options.overwrite);
  std::vector<Variable> variables;
  read_file(input, [&](const h5::File& source) { variables = variables_in(source); });
  const std::size_t overhead = overhead_bytes(variables);
  const Model model = model_of(configuration.problem);
  const FileLayout layout = layout_of(model);
  edit_draft(destination, Mode::create, overhead, [&](const h5::File& file) {
    create_datasets(file, model, variables, fixed_density_of(model));
    write_provenance(file, {to_toml(configuration), summary.version, summary.backend});
    file.group().set_text("converted_from", summary.configuration);
    write_status(file, {summary.status, summary.failure, summary.steps, summary.time, summary.step_seconds});
  });
  copy_rows(input, destination, overhead);
  double lost = 0;
  for (std::int64_t index = 0; index < summary.snapshots; ++index) {
    std::vector<Snapshot> snapshots;
    snapshots.push_back(converted(index));
    if (options.modes || options.scale) {
      lost = std::max(lost, lost_share(snapshots[0], convert_to_sw(read_snapshot(input, index))));
    }
    edit_draft(destination, Mode::update, snapshot_bytes(layout) + overhead,
               [&](const h5::File& file) { append_snapshots(file, layout, snapshots); });
  }
  destination.publish();
  destination.discard_existing();
  return lost;
}

}  // namespace vlaskew
