// The group /checkpoint: the simulation's arrays end to end in one dataset, which is rewritten in place.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "io/format.hpp"
#include "io/labels.hpp"
#include "io/variables.hpp"
#include "support/notices.hpp"

namespace vlaskew::output {
namespace {

constexpr std::int64_t checkpoint_version = 1;
constexpr const char* group_name = "checkpoint";

constexpr std::pair<const char*, std::int64_t Counters::*> counter_fields[] = {
    {"steps", &Counters::steps},
    {"rows", &Counters::rows},
    {"snapshots", &Counters::snapshots},
    {"newton_iterations", &Counters::newton_iterations},
    {"krylov_iterations", &Counters::krylov_iterations}};

Checksum checksum_of_header(const h5::File& file) {
  const h5::Object group = file.group(group_name);
  Checksum checksum;
  checksum.add(file.group().text("configuration"));
  checksum.add(group.text("contents"));
  for (const auto& field : counter_fields) checksum.add(fmt::format("{}\n", group.integer(field.first)));
  if (group.has_attribute("maps")) checksum.add(fmt::format("{}\n", group.integer("maps")));
  return checksum;
}

void require_match(const h5::File& file, const Checksum& of_values) {
  Checksum checksum = checksum_of_header(file);
  checksum.add(of_values);
  if (checksum.value() != file.group(group_name).integer("checksum")) {
    throw h5::Failure("the checkpoint, which does not match its checksum");
  }
}

void require_known_version(const h5::File& file) {
  const std::int64_t version = file.group(group_name).integer("version");
  if (version != checkpoint_version) {
    throw InputError(
        unusable_file(fmt::format("its checkpoint has version {}, and this vlaskew reads {}; use a newer release",
                                  version, checkpoint_version)));
  }
}

// It never shrinks, because HDF5 forgets freed space on closing, and the file would grow with each change of size.
h5::Dataset values_with_room(const h5::File& file, std::size_t size) {
  if (file.contains(group_name)) {
    if (h5::Dataset old = file.dataset(checkpoint_values); old.extent()[0] >= size) return old;
    file.remove(group_name);
  }
  file.create_group(group_name);
  h5::Dataset values = file.create_dataset(checkpoint_values, h5::Type::real, {size});
  describe(values, "state of the simulation", dimensionless);
  // By this label netCDF knows an axis that has no coordinates. It takes no space.
  const h5::Dataset axis = file.create_dataset("checkpoint/entry", h5::Type::real, {size});
  axis.make_axis(fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", size));
  describe(axis, "entry of the state", dimensionless);
  values.attach_axis(0, axis);
  return values;
}

/// Also writes them to `copy`, if that is given.
Checksum checksum_of_values(const h5::File& file, const h5::Dataset* copy = nullptr) {
  const h5::Dataset values = file.dataset(checkpoint_values);
  const std::size_t size = total_size(read_contents(file));
  Checksum checksum;
  std::vector<double> block(std::min(size, std::size_t{1} << 17));
  for (std::size_t offset = 0; offset < size; offset += block.size()) {
    const std::size_t count = std::min(block.size(), size - offset);
    values.read({offset}, {count}, block.data());
    if (copy != nullptr) copy->write({offset}, {count}, block.data());
    checksum.add(block.data(), count);
  }
  return checksum;
}

}  // namespace

Contents read_contents(const h5::File& file) {
  require_known_version(file);
  const std::size_t room = file.dataset(checkpoint_values).extent()[0];
  std::istringstream lines(file.group(group_name).text("contents"));
  Contents contents;
  for (StoredArray array = {"", 0, 0}; lines >> array.size && std::getline(lines.ignore(), array.name);) {
    if (array.size > room - array.offset) throw h5::Failure("the checkpoint's list of contents");
    contents.push_back(array);
    array.offset += array.size;
  }
  if (contents.empty()) throw h5::Failure("the checkpoint's list of contents");
  return contents;
}

h5::Dataset open_checkpoint(const h5::File& file, const Counters& counters, const Contents& contents) {
  std::string lines;
  for (const StoredArray& array : contents) lines += fmt::format("{} {}\n", array.size, array.name);
  h5::Dataset values = values_with_room(file, total_size(contents));
  const h5::Object group = file.group(group_name);
  group.set_integer("version", checkpoint_version);
  group.set_text("contents", lines);
  for (const auto& [name, field] : counter_fields) group.set_integer(name, counters.*field);
  if (counters.maps > 0) group.set_integer("maps", counters.maps);
  return values;
}

void seal_checkpoint(const h5::File& file, const Checksum& of_values) {
  Checksum checksum = checksum_of_header(file);
  checksum.add(of_values);
  file.group(group_name).set_integer("checksum", checksum.value());
}

void write_checkpoint(const h5::File& file, const Counters& counters, const Checkpoint& state) {
  Contents contents;
  for (const auto& [name, array] : state) contents.push_back({name, total_size(contents), array.size()});
  const h5::Dataset values = open_checkpoint(file, counters, contents);
  Checksum checksum;
  for (const auto& [name, offset, size] : contents) {
    values.write({offset}, {size}, state.at(name).data());
    checksum.add(state.at(name).data(), size);
  }
  seal_checkpoint(file, checksum);
}

Counters read_counters(const h5::File& file) {
  const h5::Object group = file.group(group_name);
  Counters counters;
  for (const auto& [name, field] : counter_fields) counters.*field = group.integer(name);
  if (group.has_attribute("maps")) counters.maps = group.integer("maps");
  for (const GrowingDataset& growing : growing_datasets(file)) {
    if (counters.along(growing.time_axis) > file.dataset(growing.name).extent()[0]) {
      throw h5::Failure("the rows before the checkpoint");
    }
  }
  return counters;
}

Counters read_checkpoint(const h5::File& file, Checkpoint& state) {
  Checksum checksum;
  const Contents contents = read_contents(file);
  const h5::Dataset values = file.dataset(checkpoint_values);
  for (const auto& [name, offset, size] : contents) {
    std::vector<double>& array = state[name];
    array.resize(size);
    values.read({offset}, {size}, array.data());
    checksum.add(array.data(), size);
  }
  require_match(file, checksum);
  return read_counters(file);
}

void check_checkpoint(const h5::File& file) {
  require_known_version(file);
  require_match(file, checksum_of_values(file));
}

void copy_checkpoint(const h5::File& source, const h5::File& target) {
  const h5::Dataset values = open_checkpoint(target, read_counters(source), read_contents(source));
  const Checksum checksum = checksum_of_values(source, &values);
  require_match(source, checksum);
  seal_checkpoint(target, checksum);
}

void reseal_checkpoint(const h5::File& file) { seal_checkpoint(file, checksum_of_values(file)); }

}  // namespace vlaskew::output
