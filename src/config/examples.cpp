#include "vlaskew/examples.hpp"

#include <fmt/core.h>

#include "support/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

std::string_view Example::description() const {
  const std::string_view line = text.substr(0, text.find('\n'));
  return line.substr(0, 2) == "# " ? line.substr(2) : std::string_view();
}

const std::vector<Example>& examples() {
  static const std::vector<Example> all = {
#include "examples.inc"
  };
  return all;
}

const Example& example(const std::string& name) {
  std::vector<std::string> names;
  for (const Example& candidate : examples()) {
    names.emplace_back(candidate.name);
    if (name == names.back() || name == names.back() + ".toml") return candidate;
  }
  throw InputError(fmt::format("there is no example \"{}\"; {}There are {}", printable(name), guess(name, names),
                               joined(names)));
}

}  // namespace vlaskew
