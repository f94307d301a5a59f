// The group /checkpoint: the simulation's arrays end to end in one dataset, which is rewritten in place.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "output/checksum.hpp"
#include "output/format.hpp"
#include "output/variables.hpp"

namespace vlaskew::output {
namespace {

constexpr std::int64_t checkpoint_version = 1;
constexpr const char* group_name = "checkpoint";
constexpr const char* values_name = "checkpoint/values";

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

void require_match(const h5::File& file, const Checksum& checksum) {
  if (checksum.value() != file.group(group_name).integer("checksum")) {
    throw h5::Failure("the checkpoint, which does not match its checksum");
  }
}

void require_known_version(const h5::File& file) {
  const std::int64_t version = file.group(group_name).integer("version");
  if (version != checkpoint_version) {
    throw InputError(fmt::format("its checkpoint has version {}, and this vlaskew reads {}; use a newer release",
                                 version, checkpoint_version));
  }
}

// It never shrinks, because HDF5 forgets freed space on closing, and the file would grow with each change of size.
h5::Dataset values_with_room(const h5::File& file, std::size_t size) {
  if (file.contains(group_name)) {
    if (h5::Dataset old = file.dataset(values_name); old.extent()[0] >= size) return old;
    file.remove(group_name);
  }
  file.create_group(group_name);
  h5::Dataset values = file.create_dataset(values_name, h5::Type::real, {size});
  describe(values, "state of the simulation", units::none);
  // By this label netCDF knows an axis that has no coordinates. It takes no space.
  const h5::Dataset axis = file.create_dataset("checkpoint/entry", h5::Type::real, {size});
  axis.make_axis(fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", size));
  describe(axis, "entry of the state", units::none);
  values.attach_axis(0, axis);
  return values;
}

struct Entry {
  std::string name;
  std::size_t offset;
  std::size_t size;
};

std::vector<Entry> read_contents(const h5::File& file) {
  const std::size_t room = file.dataset(values_name).extent()[0];
  std::istringstream lines(file.group(group_name).text("contents"));
  std::vector<Entry> entries;
  for (Entry entry = {"", 0, 0}; lines >> entry.size && std::getline(lines.ignore(), entry.name);) {
    if (entry.size > room - entry.offset) throw h5::Failure("the checkpoint's list of contents");
    entries.push_back(entry);
    entry.offset += entry.size;
  }
  if (entries.empty()) throw h5::Failure("the checkpoint's list of contents");
  return entries;
}

}  // namespace

void write_checkpoint(const h5::File& file, const Counters& counters, const Checkpoint& state) {
  std::string contents;
  std::size_t size = 0;
  for (const auto& [name, array] : state) {
    contents += fmt::format("{} {}\n", array.size(), name);
    size += array.size();
  }
  const h5::Dataset values = values_with_room(file, size);
  const h5::Object group = file.group(group_name);
  group.set_integer("version", checkpoint_version);
  group.set_text("contents", contents);
  for (const auto& [name, field] : counter_fields) group.set_integer(name, counters.*field);
  if (counters.maps > 0) group.set_integer("maps", counters.maps);

  Checksum checksum = checksum_of_header(file);
  std::size_t offset = 0;
  for (const auto& [name, array] : state) {
    values.write({offset}, {array.size()}, array.data());
    checksum.add(array.data(), array.size());
    offset += array.size();
  }
  group.set_integer("checksum", checksum.value());
}

Counters read_checkpoint(const h5::File& file, Checkpoint& state) {
  require_known_version(file);
  const h5::Object group = file.group(group_name);
  const h5::Dataset values = file.dataset(values_name);
  Checksum checksum = checksum_of_header(file);
  for (const Entry& entry : read_contents(file)) {
    std::vector<double>& array = state[entry.name];
    array.resize(entry.size);
    values.read({entry.offset}, {entry.size}, array.data());
    checksum.add(array.data(), entry.size);
  }
  require_match(file, checksum);

  Counters counters;
  for (const auto& [name, field] : counter_fields) counters.*field = group.integer(name);
  if (group.has_attribute("maps")) counters.maps = group.integer("maps");
  for (const Series& series : series_in(file)) {
    if (counters.along(series.time_axis) > file.dataset(series.name).extent()[0]) {
      throw h5::Failure("the rows before the checkpoint");
    }
  }
  return counters;
}

void check_checkpoint(const h5::File& file) {
  require_known_version(file);
  const h5::Dataset values = file.dataset(values_name);
  const Entry last = read_contents(file).back();
  const std::size_t size = last.offset + last.size;
  Checksum checksum = checksum_of_header(file);
  std::vector<double> block(std::min(size, std::size_t{1} << 17));
  for (std::size_t offset = 0; offset < size; offset += block.size()) {
    const std::size_t count = std::min(block.size(), size - offset);
    values.read({offset}, {count}, block.data());
    checksum.add(block.data(), count);
  }
  require_match(file, checksum);
}

}  // namespace vlaskew::output
