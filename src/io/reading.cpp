#include "io/reading.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "io/format.hpp"
#include "io/variables.hpp"
#include "support/notices.hpp"
#include "support/posix.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew {
namespace output {
namespace {

// HDF5 gives the same failure for a missing file, a foreign one and one that is in use. The first bytes of the
// superblock tell them apart.
void require_hdf5(const std::string& path) {
  const Descriptor file = open_file(path, O_RDONLY | O_NONBLOCK);
  const auto refuse = [](int cause) {
    if (is_shortage(cause)) throw h5::Failure("the file", cause_of(cause));
    throw InputError(unusable_file("cannot read it: " + cause_of(cause)));
  };
  struct stat status = {};
  if (file < 0 || fstat(file, &status) != 0) refuse(errno);
  if (!S_ISREG(status.st_mode)) throw InputError(unusable_file("this is not a file"));
  char start[12] = {};
  if (pread(file, start, sizeof start, 0) < 0) refuse(errno);
  if (std::string_view(start, 8) != "\x89HDF\r\n\x1a\n") {
    throw DamagedFile("this is not an HDF5 file, so not the output of a run");
  }
  const unsigned char version = start[8], flags = start[11];
  if (version >= 3 && (flags & 1) != 0) {
    throw InputError(
        unusable_file(fmt::format("another program has it open for writing; close it there. If that program has "
                                  "ended, `h5clear -s {}` frees the file",
                                  shell_word(path))));
  }
}

void require_known_format(const h5::Object& root) {
  const std::int64_t version = root.has_attribute("format_version") ? root.integer("format_version") : 0;
  if (version > format_version) {
    throw InputError(
        unusable_file(fmt::format("it has format version {}, and this vlaskew reads up to {}; use a newer release",
                                  version, format_version)));
  }
  if (version < 1 || !root.has_attribute("vlaskew_version")) {
    throw InputError(unusable_file("this HDF5 file was not written by vlaskew"));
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
      throw RunError(unusable_file(fmt::format("cannot read {}: {}", path, failure.disk_error())));
    throw DamagedFile(fmt::format("{}: the file is damaged or cut short: cannot read {}", path, failure.what()));
  } catch (const DamagedFile& error) {
    throw DamagedFile(fmt::format("{}: {}", path, error.what()));
  } catch (const InputError& error) {
    throw InputError(path, error);
  }
}

}  // namespace output

std::vector<double> read_variable(const std::string& path, const std::string& name) {
  std::vector<double> values;
  output::read_file(path, [&](const h5::File& file) {
    const std::vector<Coordinate> axes = output::coordinates_of(output::layout_of(file));
    const auto is_text = [&](const Coordinate& axis) { return axis.name == name && !axis.labels.empty(); };
    if (name.empty() || name == "checkpoint" || std::any_of(axes.begin(), axes.end(), is_text) ||
        !file.contains(name)) {
      throw InputError(fmt::format("it has no numeric variable \"{}\"", name));
    }
    values = file.dataset(name).read_all();
  });
  return values;
}

void check_integrity(const std::string& path) {
  using namespace output;
  read_file(path, [](const h5::File& file) {
    const auto check = [&](const std::string& name, const std::string& axis) {
      const h5::Dataset dataset = file.dataset(name);
      if (dataset.extent()[0] != file.dataset(axis).extent()[0]) throw h5::Failure(name);
      read_in_blocks(dataset, 0, [](const h5::Extent&, const h5::Extent&, const std::vector<double>&) {});
    };
    for (const GrowingDataset& growing : growing_datasets(file)) check(growing.name, growing.time_axis);
    for (const char* name : {"modes", "charge", "mass"}) check(name, "species");
    for (const Coordinate& axis : coordinates_of(layout_of(file))) {
      if (axis.labels.empty()) check(axis.name, axis.name);
    }
    if (file.contains("checkpoint")) check_checkpoint(file);
  });
}

}  // namespace vlaskew
