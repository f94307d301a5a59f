// From TOML to a validated problem, and back (docs/configuration.md).
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vlaskew/notice.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew {

struct OutputSettings {
  double every = 0;           ///< time between rows of diagnostics: positive, and a whole number of steps
  double snapshot_every = 0;  ///< the same for coefficients
  double checkpoint_seconds = 300;
  double fields_every = 0;  ///< as `every`, for maps; 0 with one space axis, where each row has its maps
};

struct Configuration {
  Problem problem;
  OutputSettings output;
  std::string initial_file;           ///< where `problem.initial` came from, if anywhere
  std::vector<std::string> warnings;  ///< about the input; none of them stops a run
  /// Those of [constants], for the record: the problem's numbers and expressions hold their values already.
  std::vector<std::pair<std::string, double>> constants = {};
  Notices notices = {};  ///< the same as `warnings`, as data
};

class Ranks;

/// What a caller can supply beside the text.
struct ReadOptions {
  /// f(x, v) given as code, by species name. Each takes the place of that species' `distribution`.
  std::map<std::string, Function> distributions;
  /// For a configuration stored with a run, which has already started at this time. Its `[initial] file` is then
  /// not opened: `problem.initial` holds only the time, and the caller fills in the rest. The same happens if a
  /// distribution was given as code and is no longer at hand.
  std::optional<double> start_time;
  /// Of the state in `[initial] file`, only this rank's part is read.
  Ranks* ranks = nullptr;
};

/// Reads, validates and fills in defaults. Each override is "KEY=VALUE", as for `--set`.
/// Throws an `InputError` that names file, line, key and cause.
Configuration read_configuration(const std::string& path, const std::vector<std::string>& overrides = {},
                                 const ReadOptions& options = {});

/// The same for text. `origin` stands for the file's name in messages.
Configuration parse_configuration(std::string_view text, const std::string& origin,
                                  const std::vector<std::string>& overrides = {}, const ReadOptions& options = {});

/// TOML with every setting that applies spelled out. Reading it gives the same configuration, bit for bit.
std::string to_toml(const Configuration& configuration);

/// An expression in x and `second_variable` ("v" or "t"). Throws an `InputError` that says what is wrong, and
/// where.
Function parse_function(const std::string& text, const std::string& second_variable);

/// A number or a constant expression, such as "2*pi". Throws an `InputError` unless it is finite.
double evaluate_number(const std::string& text);

}  // namespace vlaskew
