// Finds the text of a configuration by name: in a file, or among the shipped examples.
#include "vlaskew/source.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "support/notices.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew {

Source read_source(const std::string& name) {
  // Only a regular file hides an example, because a scan's folder may have the name of the example that it ran.
  if (std::error_code ignored; !std::filesystem::is_regular_file(name, ignored)) {
    for (const Example& shipped : examples()) {
      if (shipped.name == name) return {std::string(shipped.text), name};
    }
  }
  std::ifstream file(name, std::ios::binary);
  // One byte past the limit is enough for the parser to refuse a file of any size.
  std::string text(limits::file_bytes + 1, '\0');
  file.read(text.data(), static_cast<std::streamsize>(text.size()));
  if (!file.is_open() || file.bad()) {
    const int cause = errno;
    throw InputError(Notice{cause == ENOENT ? Notice::Kind::configuration_not_found : Notice::Kind::file_unusable,
                            {},
                            fmt::format("{}: cannot read the configuration: {}", escaped(name),
                                        std::generic_category().message(cause))});
  }
  text.resize(file.gcount());
  if (text.rfind("\x89HDF", 0) == 0) {
    throw InputError(with_path(name, {Notice::Kind::output_as_configuration,
                                      {},
                                      escaped(name) + ": this is an HDF5 file, not a configuration"}));
  }
  return {std::move(text), name};
}

}  // namespace vlaskew
