#include "output/reading.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "output/format.hpp"
#include "output/variables.hpp"

namespace vlaskew {
namespace output {
namespace {

constexpr std::size_t block_values = std::size_t{1} << 17;

void require_hdf5(const std::string& path) {
  if (access(path.c_str(), R_OK) != 0)
    throw InputError("cannot read it: " + std::generic_category().message(errno));
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) throw InputError("this is not a file");
  if (!h5::File::has_signature(path)) throw InputError("this is not an HDF5 file, so not the output of a run");
}

void require_known_format(const h5::Object& root) {
  const std::int64_t version = root.has_attribute("format_version") ? root.integer("format_version") : 0;
  if (version > format_version) {
    throw InputError(fmt::format("it has format version {}, and this vlaskew reads up to {}; use a newer release",
                                 version, format_version));
  }
  if (version < 1 || !root.has_attribute("vlaskew_version")) {
    throw InputError("this HDF5 file was not written by vlaskew");
  }
}

// One snapshot is too large a block.
void check_coefficients(const h5::Dataset& coefficients) {
  const h5::Extent extent = coefficients.extent();
  if (extent.size() != 4 || extent[3] == 0) throw h5::Failure("coefficients");
  const std::size_t modes = std::min(extent[2], std::max<std::size_t>(4 * block_values / extent[3], 1));
  std::vector<double> block(modes * extent[3]);
  for (std::size_t series = 0; series < extent[0] * extent[1]; ++series) {
    for (std::size_t mode = 0; mode < extent[2]; mode += modes) {
      coefficients.read({series / extent[1], series % extent[1], mode, 0},
                        {1, 1, std::min(modes, extent[2] - mode), extent[3]}, block.data());
    }
  }
}

}  // namespace

void read_file(const std::string& path, const std::function<void(const h5::File&)>& action) {
  try {
    require_hdf5(path);
    const h5::File file(path, h5::File::Mode::read);
    require_known_format(file.group());
    action(file);
  } catch (const h5::Failure& failure) {
    if (!failure.disk_error().empty())
      throw RunError(fmt::format("cannot read {}: {}", path, failure.disk_error()));
    throw InputError(fmt::format("{}: the file is damaged or cut short: cannot read {}", path, failure.what()));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path, error.what()));
  }
}

void read_in_blocks(const h5::Dataset& dataset, const std::function<void(const std::vector<double>&)>& visit) {
  h5::Extent count = dataset.extent();
  const std::size_t length = count[0];
  const std::size_t entries =
      std::max<std::size_t>(block_values / std::max<std::size_t>(h5::product(count, 1), 1), 1);
  std::vector<double> block;
  for (h5::Extent start(count.size(), 0); start[0] < length; start[0] += entries) {
    count[0] = std::min(entries, length - start[0]);
    block.resize(h5::product(count));
    dataset.read(start, count, block.data());
    visit(block);
  }
}

Configuration stored_configuration(const std::string& path, const std::vector<std::string>& overrides) {
  std::string text;
  ReadOptions options;
  read_file(path, [&](const h5::File& file) {
    text = file.group().text("configuration");
    file.dataset("snapshot_time").read({0}, {1}, &options.start_time.emplace());
  });
  Configuration configuration = parse_configuration(text, path, overrides, options);
  if (configuration.problem.initial) configuration.problem.initial = read_snapshot(path, 0);
  return configuration;
}

}  // namespace output

std::vector<double> read_variable(const std::string& path, const std::string& name) {
  std::vector<double> values;
  output::read_file(path, [&](const h5::File& file) {
    if (name.empty() || name == "species" || name == "checkpoint" || !file.contains(name)) {
      throw InputError(fmt::format("it has no numeric variable \"{}\"", name));
    }
    values = file.dataset(name).read_all();
  });
  return values;
}

void check_integrity(const std::string& path) {
  using namespace output;
  read_file(path, [](const h5::File& file) {
    const auto check = [&](const char* name, const char* axis) {
      const h5::Dataset dataset = file.dataset(name);
      if (dataset.extent()[0] != file.dataset(axis).extent()[0]) throw h5::Failure(name);
      if (dataset.extent().size() == 4) return check_coefficients(dataset);
      read_in_blocks(dataset, [](const std::vector<double>&) {});
    };
    for (const RowVariable& variable : row_variables()) check(variable.name, "time");
    for (const char* name : snapshot_variables) check(name, "snapshot_time");
    for (const char* name : {"modes", "charge", "mass"}) check(name, "species");
    for (const char* name : {"x", "mode"}) check(name, name);
    if (file.contains("checkpoint")) check_checkpoint(file);
  });
}

}  // namespace vlaskew
