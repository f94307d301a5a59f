// The key initial.file, and the start from the state that it names.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "config/keys.hpp"
#include "config/stages.hpp"
#include "config/syntax/constants.hpp"
#include "initial/injection.hpp"
#include "io/reading.hpp"
#include "model/walls.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew::config {
namespace {

namespace fs = std::filesystem;

// A path in a file may be meant from that file's folder or from the working one. The result is absolute, so that
// the stored configuration reruns from anywhere.
std::string resolve(const Node& node, const std::string& origin) {
  std::error_code ignored;
  const fs::path from_here = fs::absolute(node.text, ignored);
  const fs::path from_file = fs::absolute(fs::path(origin).parent_path() / node.text, ignored);
  if (node.overridden || !fs::exists(from_file, ignored)) return from_here.empty() ? node.text : from_here.string();
  if (fs::exists(from_here, ignored) && !fs::equivalent(from_here, from_file, ignored)) {
    node.fail(fmt::format("could be {} or {}; give the full path", printable(from_file.string()),
                          printable(from_here.string())));
  }
  return from_file.string();
}

// The state replaces every setting of the initial distribution. Those of the run that wrote it may stay, so that
// its configuration with only initial.file added carries it on. Any other value would be ignored, and so is
// refused.
[[noreturn]] void refuse_replaced(const Node& node) {
  node.fail("has no effect, because the state comes from initial.file; remove it, or give that run's value");
}

bool resamples(const Model& model) { return model.resamples_initial || model.request; }

/// The keys that are not at their defaults, where the basis of the state itself counts as a default too.
std::vector<const Key*> keys_given_beside(const Expansion& state, Model::Species species,
                                          const Document& document) {
  const std::vector<Basis> bases = axes_of(state);
  if (species.axes.size() != bases.size()) return {};  // validation names this
  for (std::size_t a = 0; a < bases.size(); ++a) {
    if (species.axes[a].shift == bases[a].shift) species.axes[a].shift.reset();
    if (species.axes[a].scale == bases[a].scale) species.axes[a].scale.reset();
  }
  if (species.perturbations.size() == 1 && species.perturbations[0].amplitude == 0) species.perturbations[0] = {};
  return keys_off_default(species, document);
}

void check_replaced_species(const ReadContext& context, const Model::Species& now, const Model::Species& earlier,
                            const Expansion& state) {
  const Node& table = context.root.required("species").required(now.name);
  const std::vector<const Key*> given = keys_given_beside(state, now, context.document);
  bool has_warned = false;
  for (const Key* key :
       differing_keys(species_rows(), SpeciesTable{now}, SpeciesTable{earlier}, context.document)) {
    if (key->describes == Describes::nothing || (key->describes == Describes::basis && resamples(context.document)))
      continue;
    // With krook the distribution's keys still say what the species relaxes to, so they may differ. But then they
    // may also have been left out by mistake.
    // The same holds for what comes in through an open end.
    if ((now.rate(RateKind::krook) || has_open_end(context.document.space)) && key->describes != Describes::basis) {
      if (std::exchange(has_warned, true)) continue;
      context.warnings.push_back(
          {Notice::Kind::doubtful_input, table.key_of(key->name),
           fmt::format("{} the distribution that is given here, whose {} is not that of the run in initial.file.",
                       now.rate(RateKind::krook) ? table.key + ".krook relaxes to"
                                                 : "An open end feeds " + table.key + " with",
                       key->name)});
    } else if (std::count(given.begin(), given.end(), key) != 0) {
      refuse_replaced(table.locate(table.key_of(key->name)));
    }
  }
}

void refuse_replaced_fields(const ReadContext& context, const Model::Field& earlier) {
  const Document& document = context.document;
  const std::vector<const Key*> given = differing_keys(field_rows(), document.field, Model::Field(), document);
  for (const Key* key : differing_keys(field_rows(), document.field, earlier, document)) {
    if (key->describes != Describes::nothing && std::count(given.begin(), given.end(), key) != 0)
      refuse_replaced(context.root.required("field").required(key->name));
  }
}

void refuse_other_units(const ReadContext& context, const std::optional<Units>& earlier) {
  const std::optional<Units>& units = context.document.units;
  if (units && earlier &&
      std::max(std::abs(units->density / earlier->density - 1),
               std::abs(units->temperature / earlier->temperature - 1)) > 1e-12) {
    context.root.required("units").fail(
        "differ from those of initial.file, whose state would then be another plasma");
  }
}

/// The model of an earlier run, from the configuration in its output. It is not validated.
Model stored_model(const std::string& text, const std::string& origin, double time) {
  Node root = parse_tree(text, origin, all_keys(), true);
  Document document;
  document.units = normalise_quantities(root);
  const Constants constants(root);
  Notices ignored;
  read_model({root, origin, {{}, time}, document, ignored});
  return std::move(static_cast<Model&>(document));
}

/// Whether the initial state needs a function that was given as code, and has not been supplied again.
bool needs_lost_code(const Model& model, const ReadOptions& options) {
  const auto is_code = [](const Function& function) { return function && function.text.empty(); };
  const auto any_code = [&](const VectorFunction& all) { return std::any_of(all.begin(), all.end(), is_code); };
  const auto is_lost = [&](const Model::Species& species) {
    const bool is_supplied = options.distributions.count(species.name) != 0;
    return input::is_given_as_code(species) && !(is_supplied && species.distribution);
  };
  return std::any_of(model.species.begin(), model.species.end(), is_lost) ||
         any_code(model.field.initial_electric) || any_code(model.field.initial_magnetic);
}

}  // namespace

// The path in a stored configuration is kept as it is, since that file is not opened again.
Codec<Document> initial_file_codec() {
  const auto read = [](const Given& given, Document& document) {
    if (!given.node || as_text(*given.node).empty()) return;
    const std::string& path = document.initial_file = given.node->text;
    if (given.context.options.start_time) return;
    if (std::any_of(path.begin(), path.end(), [](unsigned char byte) { return byte < ' '; }))
      given.node->fail("a path must be plain text; write / for \\");
    document.initial_file = resolve(*given.node, given.context.origin);
  };
  const auto write = [](const Document& document, const Document&) {
    return document.initial_file.empty() ? "" : toml_value(document.initial_file);
  };
  return {read, write};
}

std::optional<Snapshot> read_initial_state(const ReadContext& context) {
  const Document& document = context.document;
  const std::string& path = document.initial_file;
  if (const std::optional<double>& start_time = context.options.start_time) {
    // The run has started already. Where its first state cannot be built again, the caller fills that in.
    if (path.empty() && !needs_lost_code(document, context.options)) return std::nullopt;
    Snapshot only_time;
    only_time.time = *start_time;
    return only_time;
  }
  if (path.empty()) return std::nullopt;

  Snapshot state;
  Model earlier;
  try {
    state = output::read_own_snapshot(path, std::nullopt, resamples(document) ? nullptr : context.options.ranks);
    const RunSummary summary = read_summary(path);
    if (summary.time != state.time) {
      context.warnings.push_back(
          {Notice::Kind::doubtful_input, "initial.file",
           fmt::format("initial.file: this run starts from the last snapshot, at t = {:.6g}, although that run "
                       "had reached {:.6g}.",
                       state.time, summary.time)});
    }
    earlier = stored_model(summary.configuration, path, state.time);
  } catch (const Error& error) {
    const bool is_damaged = error.kind() == Notice::Kind::file_damaged;
    context.root.locate("initial.file").fail(error.what(), is_damaged ? error.kind() : Notice::Kind::file_unusable);
  }
  refuse_other_units(context, earlier.units);
  if (document.field.neutralising && holds_net_charge(document)) {
    context.root.locate("field.background")
        .fail(
            "cannot be found from the state in initial.file, which has lost charge to its walls; give it as a "
            "number");
  }
  // Species that do not match are left for validation to name.
  for (std::size_t s = 0; s < std::min({document.species.size(), earlier.species.size(), state.species.size()});
       ++s) {
    if (document.species[s].name == state.species[s].name)
      check_replaced_species(context, document.species[s], earlier.species[s], state.species[s]);
  }
  if (!state.fields.empty()) refuse_replaced_fields(context, earlier.field);
  return state;
}

}  // namespace vlaskew::config
