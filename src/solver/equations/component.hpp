// What the parts of an engine have in common. Each owns its scratch, and declares what it saves in a checkpoint,
// what it adds to the output, and what it has to tell the user.
#pragma once

#include "solver/equations/saved_arrays.hpp"
#include "vlaskew/diagnostics.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew {

class Component {
 public:
  Component() = default;
  virtual ~Component() = default;
  Component(const Component&) = delete;
  Component& operator=(const Component&) = delete;

  /// Comes before a step whose length differs from the last one's, and before the first from a new state.
  virtual void prepare(double /*step*/) {}
  /// The state is about to be set or restored, and `Device::clear_variables` has zeroed all scratch.
  virtual void forget_state() {}
  /// The species have been given these bases, from the host.
  virtual void follow_bases(const std::vector<std::vector<Basis>>& /*bases*/) {}

  /// A new state has been set, and these are its totals. They become the reference for what follows.
  virtual void anchor(const Diagnostics& /*now*/) {}

  /// Adds the arrays from which it continues bit for bit. They serve for one saving or restoring.
  virtual void declare(SavedArrays& /*arrays*/) {}

  // With each measurement, these three come in turn, with a wait after the first.

  /// Asks the device for what the other two need.
  virtual void fetch_report() {}
  /// Fills in its own outputs.
  virtual void complete(Diagnostics& /*result*/) const {}
  /// Adds its warnings. It throws a `RunError` if the run cannot go on.
  virtual void report(double /*time*/, Notices& /*warnings*/) {}
};

}  // namespace vlaskew
