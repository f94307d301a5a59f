// What an integrator and a step operator have in common: each owns its scratch, its part of a checkpoint, and what
// it has to tell the user.
#pragma once

#include <string>
#include <vector>

#include "vlaskew/simulation.hpp"

namespace vlaskew {

class Component {
 public:
  Component() = default;
  virtual ~Component() = default;
  Component(const Component&) = delete;
  Component& operator=(const Component&) = delete;

  /// Comes before a step whose length differs from the last one's, and before the first from a new state.
  virtual void prepare(double /*step*/) {}
  /// The state has been set, and this is its measure.
  virtual void anchor(const Diagnostics& /*now*/) {}

  virtual void save(Checkpoint& /*checkpoint*/) const {}
  /// Throws an `InputError` if `restore` would fail, so that nothing changes before all is known to fit.
  virtual void check(const Checkpoint& /*checkpoint*/) const {}
  virtual void restore(const Checkpoint& /*checkpoint*/) {}

  /// With each measurement: the first fetches from the device what the others need.
  virtual void fetch_report() {}
  virtual void complete(Diagnostics& /*result*/) const {}
  virtual void report(double /*time*/, std::vector<std::string>& /*notices*/) {}
};

}  // namespace vlaskew
