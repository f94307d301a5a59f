#include "solver/equations/archive.hpp"

#include <fmt/format.h>

#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// Calls `work(part, offset)`, and returns the size of all.
template <class Work>
std::size_t each_saved_part(const System& system, const Work& work) {
  int longest = 0;
  for (const Modes& modes : system.modes) longest = larger(longest, modes.total);
  std::size_t offset = 0;
  for (int part = 0; part < static_cast<int>(system.state.parts.size()); ++part) {
    work(part, offset);
    const bool padded = system.dimensions == 1 && part < system.species_count;
    offset += (padded ? longest : system.state.parts[part].extent(1)) * system.domain.points();
  }
  return offset;
}

}  // namespace

const std::vector<double>& saved_array(const Checkpoint& checkpoint, const std::string& name, std::size_t size) {
  const auto found = checkpoint.find(name);
  if (found == checkpoint.end() || found->second.size() != size) {
    throw InputError(
        fmt::format("the checkpoint does not fit the problem: '{}' should have {} values", name, size));
  }
  return found->second;
}

std::int64_t saved_count(double value, double most) {
  if (!(value >= 0 && value <= most)) throw InputError("the checkpoint is damaged: a count is out of range");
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
