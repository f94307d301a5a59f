#include "solver/equations/saved_arrays.hpp"

#include <fmt/format.h>

#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// Calls `work(part, offset)`, and returns the size of all.
template <class Work>
std::size_t each_saved_part(const System& system, const Work& work) {
  int longest = 0;
  for (const Modes& modes : system.plasma.modes) longest = larger(longest, modes.total);
  std::size_t offset = 0;
  for (int part = 0; part < static_cast<int>(system.state.parts.size()); ++part) {
    work(part, offset);
    const bool padded = system.plasma.dimensions == 1 && part < system.plasma.species_count;
    offset += (padded ? longest : system.state.parts[part].extent(1)) * system.domain.points();
  }
  return offset;
}

}  // namespace

SavedArray& SavedArrays::add_rows(std::string name, const Domain& domain, const Rows& rows) {
  SavedArray& array =
      add({std::move(name), rows.extent(1) * domain.points(),
           [&domain, rows](double* values) { domain.download(values, rows, Domain::Points::kernels); },
           [&domain, rows](const double* values) { domain.upload(rows, values, Domain::Points::kernels); }});
  array.spans_space = true;
  return array;
}

SavedArray& SavedArrays::add_vector(std::string name, Device& device, const Vector& vector) {
  return add({std::move(name), vector.size(),
              [&device, vector](double* values) { device.download(values, vector); },
              [&device, vector](const double* values) { device.upload(vector, values); }});
}

SavedArray& SavedArrays::add_number(std::string name, double& value) {
  return add({std::move(name), 1, [&value](double* saved) { *saved = value; },
              [&value](const double* saved) { value = *saved; }});
}

Checkpoint SavedArrays::save() const {
  Checkpoint checkpoint;
  for (const SavedArray& array : arrays_) {
    if (!array.save) continue;
    std::vector<double>& values = checkpoint[array.name];
    values.resize(array.size);
    array.save(values.data());
  }
  return checkpoint;
}

void SavedArrays::check(const Checkpoint& checkpoint) const {
  for (const SavedArray& array : arrays_) {
    const auto found = checkpoint.find(array.name);
    if (found == checkpoint.end() && array.optional) continue;
    if (found == checkpoint.end() || found->second.size() != array.size) {
      throw InputError(fmt::format("the checkpoint does not fit the problem: '{}' should have {} values",
                                   array.name, array.size));
    }
    if (array.check) array.check(found->second.data());
  }
}

void SavedArrays::restore(const Checkpoint& checkpoint) const {
  for (const SavedArray& array : arrays_) {
    const auto found = checkpoint.find(array.name);
    if (found != checkpoint.end() && array.restore) array.restore(found->second.data());
  }
}

std::set<std::string> SavedArrays::split_names() const {
  std::set<std::string> names;
  for (const SavedArray& array : arrays_) {
    if (array.spans_space) names.insert(array.name);
  }
  return names;
}

std::int64_t saved_count(double value, double most) {
  if (!(value >= 0 && value <= most))
    throw InputError(Notice{Notice::Kind::file_damaged, {}, "the checkpoint is damaged: a count is out of range"});
  return static_cast<std::int64_t>(value);
}

std::size_t saved_size(const System& system) {
  return each_saved_part(system, [](int /*part*/, std::size_t /*offset*/) {});
}

void save_state(const System& system, const State& state, double* values) {
  each_saved_part(system, [&](int part, std::size_t offset) {
    system.domain.download(values + offset, state.parts[part], Domain::Points::kernels);
  });
}

void restore_state(const System& system, const State& state, const double* values) {
  each_saved_part(system, [&](int part, std::size_t offset) {
    system.domain.upload(state.parts[part], values + offset, Domain::Points::kernels);
  });
}

}  // namespace vlaskew
