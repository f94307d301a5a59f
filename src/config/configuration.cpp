// The public functions that read and write a configuration.
#include "vlaskew/configuration.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "config/keys.hpp"
#include "config/stages.hpp"
#include "config/syntax/constants.hpp"
#include "io/quantities.hpp"
#include "model/validate.hpp"
#include "settings/damping.hpp"
#include "settings/open_settings.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace config {
namespace {

bool needs_valid_model(const Key& key) { return key.read == Read::once_valid; }

/// Throws an error of the model's again, with the line of its key, and with that key as the file spells it.
[[noreturn]] void fail_in_tree(const Node& root, Notice notice) {
  const std::string key = root.as_given(notice.key);
  if (notice.text.compare(0, notice.key.size(), notice.key) == 0) notice.text.replace(0, notice.key.size(), key);
  notice.key = key;
  fail_at(root.locate(key).place, InputError(std::move(notice)));
}

void validate_document(const ReadContext& context) try {
  Model& model = context.document;
  if (model.request && model.initial != nullptr) input::take_open_settings_from_state(model);
  if (context.options.start_time) {
    validate_settings(model);
  } else {
    validate(model);
  }
  output::quantities_named(model.accuracy_of, model);
  // Points that are left to a request get a count that holds the input's waves, so that linear theory can use them.
  if (model.request && model.request->points && model.initial == nullptr) {
    input::choose_points(model, input::spatial_content(model));
    input::choose_methods(model);
  }
  const std::vector<std::string>& names = context.document.damped_by_default;
  for (Model::Species& species : model.species) {
    if (std::count(names.begin(), names.end(), species.name) != 0)
      species.hypercollisions = {input::damping_by_degree(model, species).rate,
                                 species.hypercollisions.value().power};
  }
} catch (const InputError& error) {
  fail_in_tree(context.root, error.notice());
}

}  // namespace

void read_model(const ReadContext& context) {
  read_rows(top_level_rows(), context.root, context, context.document, std::not_fn(needs_valid_model));
  drop_ignored_keys_of_fixed_species(context);
  if (context.document.request) input::choose_methods(context.document);
}

}  // namespace config

Configuration parse_configuration(std::string_view text, const std::string& origin,
                                  const std::vector<std::string>& overrides, const ReadOptions& options) {
  using namespace config;
  const bool is_stored = options.start_time.has_value();
  Node root = parse_tree(text, origin, all_keys(), is_stored);
  apply_overrides(root, overrides);
  if (root.children.empty()) {
    throw InputError(Notice{Notice::Kind::configuration_empty, {}, origin + ": the configuration is empty"});
  }
  refuse_unknown_keys(root);

  Document document;
  document.units = normalise_quantities(root);
  Constants constants(root);
  Notices warnings;
  const ReadContext context{root, origin, options, document, warnings};
  read_model(context);
  if (!is_stored) refuse_numbers_in_si(context);
  std::optional<Snapshot> initial = read_initial_state(context);
  if (initial) document.initial = &*initial;
  validate_document(context);
  read_rows(top_level_rows(), root, context, document, needs_valid_model);
  if (!is_stored) constants.refuse_unused_overrides();
  document.constants = constants.values();
  if (!is_stored) warn_of_numbers_in_si(context);
  warn_of_doubtful_input(context);

  // The initial state can be large, so it is moved into the result, and hidden from `problem_of`, which would copy
  // it.
  document.initial = nullptr;
  Configuration result{problem_of(document), document.output,    document.initial_file,
                       texts_of(warnings),   document.constants, warnings};
  result.problem.initial = std::move(initial);
  return result;
}

Configuration read_configuration(const std::string& path, const std::vector<std::string>& overrides,
                                 const ReadOptions& options) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  // One byte past the limit is enough to refuse a file of any size, or a pipe that never ends.
  std::string bytes(limits::file_bytes + 1, '\0');
  if (file) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (!file || std::ferror(file.get()) != 0) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(Notice{Notice::Kind::file_unusable,
                            {},
                            fmt::format("{}: cannot read the configuration: {}", printable(path), cause)});
  }
  return parse_configuration(bytes, path, overrides, options);
}

std::string to_toml(const Configuration& configuration) {
  config::Document document{model_of(configuration.problem)};
  document.velocity_axes = document.velocity_dimensions();
  document.output = configuration.output;
  document.initial_file = configuration.initial_file;
  document.constants = configuration.constants;
  return config::write_rows(config::top_level_rows(), document, document).as_lines();
}

}  // namespace vlaskew
