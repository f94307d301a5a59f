// The arrays of a checkpoint, as the components declare them. Saving, checking, restoring and the sharing between
// ranks all follow from the declarations.
//
// The names, and the order within each array, are part of the file format: add new ones, and leave the others as
// they are. Padding is left out, so any build can read them.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "solver/equations/system.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

struct SavedArray {
  std::string name;
  std::size_t size;
  /// It gets zeros, or what an earlier declaration of the same name has put there. Without it nothing is saved.
  std::function<void(double* values)> save;
  std::function<void(const double* values)> restore;
  /// Throws an `InputError` for values that cannot be restored.
  std::function<void(const double* values)> check = {};
  /// Whether it is [row][point], so that each rank has only its own points. All ranks have the whole of any other.
  bool spans_space = false;
  bool optional = false;  ///< whether a checkpoint may lack it
};

class SavedArrays {
 public:
  /// The result lasts until the next call.
  SavedArray& add(SavedArray array) { return arrays_.emplace_back(std::move(array)); }
  /// For rows or a short vector on the device, or one number on the host. They must outlive this.
  SavedArray& add_rows(std::string name, const Domain& domain, const Rows& rows);
  SavedArray& add_vector(std::string name, Device& device, const Vector& vector);
  SavedArray& add_number(std::string name, double& value);

  [[nodiscard]] Checkpoint save() const;
  /// Throws an `InputError` for a checkpoint that does not fit, or is damaged. It changes nothing.
  void check(const Checkpoint& checkpoint) const;
  /// In the order of the declarations. The checkpoint must have passed `check`.
  void restore(const Checkpoint& checkpoint) const;
  /// The names of those that span space.
  [[nodiscard]] std::set<std::string> split_names() const;

 private:
  std::vector<SavedArray> arrays_;
};

/// Throws an `InputError` unless the value is from 0 to `most`.
std::int64_t saved_count(double value, double most);

/// A state is its parts in turn, each as [row][point]. With one velocity axis, each species is padded with zeros to
/// the modes of the longest.
std::size_t saved_size(const System& system);
void save_state(const System& system, const State& state, double* values);
void restore_state(const System& system, const State& state, const double* values);

/// The array "species" has these entries for each species. Several components share it.
struct SavedSpecies {
  static constexpr const char* name = "species";
  enum Entry : std::size_t {
    shift,  ///< along x, like the next
    scale,
    predicted_drift,  ///< of its particles, like the next two
    correction,
    target,
    tracked_velocity,  ///< along x, when the adaptive basis last moved, like the next
    tracked_speed,
    first_norm,
    entries
  };
};

}  // namespace vlaskew
