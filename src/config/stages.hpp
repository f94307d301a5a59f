// The stages by which `parse_configuration` turns a tree into a configuration, in their order.
#pragma once

#include <optional>
#include <vector>

#include "config/rows.hpp"

namespace vlaskew::config {

/// Replaces each quantity that has a unit by its normalised value, and returns [units]. It runs before the tree is
/// given its `Constants`.
std::optional<Units> normalise_quantities(Node& root);

/// Reads all rows but those that need a valid model. The tree must have its `Constants`, and the document its
/// units.
void read_model(const ReadContext& context);

/// Resets each fixed species to the keys that count for it, which depend on the field model.
void drop_ignored_keys_of_fixed_species(const ReadContext& context);

/// Refuses a bare number that can only have been meant in SI.
void refuse_numbers_in_si(const ReadContext& context);

/// The state in `initial.file`, if any. It refuses the settings that this state would replace unseen.
std::optional<Snapshot> read_initial_state(const ReadContext& context);

// These two need a valid model.
void warn_of_numbers_in_si(const ReadContext& context);
void warn_of_doubtful_input(const ReadContext& context);

/// For the checks of several stages: the keys of a species that are not at their defaults.
std::vector<const Key*> keys_off_default(const Model::Species& species, const Document& document);

}  // namespace vlaskew::config
