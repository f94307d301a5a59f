// A problem in motion. The command line, Python and scans all drive this class.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "vlaskew/diagnostics.hpp"
#include "vlaskew/notice.hpp"
#include "vlaskew/problem.hpp"
#include "vlaskew/runtime.hpp"
#include "vlaskew/snapshot.hpp"

namespace vlaskew {

/// Named arrays from which a simulation of the same problem continues bit for bit.
using Checkpoint = std::map<std::string, std::vector<double>>;

/// The state that a problem starts from, and what the user should know about it.
struct InitialState {
  Snapshot snapshot;
  std::vector<double> projection_error;  ///< per species, relative, in the L2 norm
  std::vector<std::string> warnings;
  Notices notices = {};  ///< the same warnings, as data

  /// A structured binding gives the members above `notices`, as it did before that was added.
  template <std::size_t index>
  auto& get() & {
    return std::get<index>(std::tie(snapshot, projection_error, warnings));
  }
  template <std::size_t index>
  [[nodiscard]] const auto& get() const& {
    return std::get<index>(std::tie(snapshot, projection_error, warnings));
  }
  template <std::size_t index>
  auto&& get() && {
    return std::move(get<index>());
  }
};

/// Computed on the host; needs no `Runtime`. Throws an `InputError` for a distribution that cannot be used.
/// Under Maxwell the snapshot's fields are those given; a `Simulation` then makes them obey Gauss's laws.
InitialState initial_state(const Problem& problem);
InitialState initial_state(const Problem& problem, const SetupProgress& progress);

/// Bytes that a simulation of a valid problem needs, with one snapshot or checkpoint on the host.
std::size_t memory_estimate(const Problem& problem);

/// Throws an `InputError` with the estimate if `count` such simulations do not fit. Needs a `Runtime`.
void require_memory(const Problem& problem, std::size_t count = 1);

/// Throws an `InputError` if the integrator is explicit and the step is beyond its stability limit.
void require_stable_step(const Problem& problem, const Snapshot& start);

class Simulation {
 public:
  /// Makes all the checks above, builds the initial state, and allocates everything that a step needs.
  explicit Simulation(Problem problem, const Execution& execution = {});
  Simulation(Problem problem, const Execution& execution, const SetupProgress& progress);
  ~Simulation();
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;

  /// Takes steps. Of them, the one that would pass `time.end` is shortened to land on it; more may follow.
  /// A step that does not converge is retried in smaller parts. Throws a `RunError` if that fails, or on a NaN;
  /// `restore` or `set_state` makes the simulation usable again.
  void advance(std::int64_t steps = 1);
  /// `heed` is then called between the iterations of an implicit step that has taken over a second, on all ranks
  /// together. If it throws, the step is abandoned like one that has failed.
  void on_slow_step(std::function<void()> heed);

  [[nodiscard]] const Problem& problem() const;
  /// Frees the coefficients in `problem().initial`, which are as large as the state and which no step needs.
  void forget_initial_state();
  [[nodiscard]] std::int64_t steps_taken() const;
  [[nodiscard]] double time() const;
  /// Whether `time.end` has been reached.
  [[nodiscard]] bool finished() const;
  /// Waits until the device has done all steps asked for; only timing needs it.
  void wait() const;

  /// Does not change the course of the run. Throws a `RunError` on a NaN.
  [[nodiscard]] Diagnostics diagnostics();
  /// The same without the maps, for a fraction of the cost.
  [[nodiscard]] Diagnostics totals();
  /// Cheaper still, and tests nothing.
  [[nodiscard]] FieldMaps fields();
  /// Of each species' initial distribution, as in `InitialState`.
  [[nodiscard]] const std::vector<double>& projection_errors() const;
  [[nodiscard]] Snapshot snapshot() const;
  /// Replaces coefficients, shifts and scales, but not the time. Exact conservation then keeps the new totals.
  void set_state(const Snapshot& state);

  [[nodiscard]] Checkpoint checkpoint() const;
  /// The problem may differ from the checkpoint's in `time.end` alone. Throws an `InputError` if it does not fit.
  void restore(const Checkpoint& checkpoint);
  /// The names of a checkpoint's arrays that are [row][point]. On several ranks each has only its own points of
  /// these, and the whole of all others.
  [[nodiscard]] std::set<std::string> split_arrays() const;

  /// Sentences for the user since the last call: large projection errors, retried steps, lost resolution.
  std::vector<std::string> take_notices();
  /// The same, as data. Either call takes them from both.
  Notices take_warnings();

  struct Implementation;

 private:
  friend std::vector<std::exception_ptr> advance_together(const std::vector<Simulation*>&, std::int64_t);
  friend void measure_together(const std::vector<Simulation*>&, bool);
  std::unique_ptr<Implementation> implementation_;
};

/// Advances each member by `steps`. Members of `Shape::team` share the launches of the kernels that they
/// have in common.
/// A member that fails stops alone: the result holds its exception, and null for the others.
std::vector<std::exception_ptr> advance_together(const std::vector<Simulation*>& members, std::int64_t steps);

/// Lets members of `Shape::team` share the launches and the wait for their next `diagnostics`, or, without `maps`,
/// their next `totals`. It changes no result.
void measure_together(const std::vector<Simulation*>& members, bool maps);

}  // namespace vlaskew

template <>
struct std::tuple_size<vlaskew::InitialState> : std::integral_constant<std::size_t, 3> {};
template <std::size_t index>
struct std::tuple_element<index, vlaskew::InitialState> {
  using type = std::remove_reference_t<decltype(std::declval<vlaskew::InitialState&>().get<index>())>;
};
