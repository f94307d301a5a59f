// Any bytes must give either an InputError in plain text, or a configuration that survives being written and read.
#include "vlaskew/configuration.hpp"

#include <cstdint>
#include <cstdlib>

#include "io/reading.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/output.hpp"

// The fuzzer must not open whatever files it happens to name.
vlaskew::Snapshot vlaskew::output::read_own_snapshot(const std::string&, std::optional<std::int64_t>, Ranks*) {
  throw InputError("no such file");
}
vlaskew::RunSummary vlaskew::read_summary(const std::string&) { throw InputError("no such file"); }

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace vlaskew;
  std::string text(data, data + size);
  std::vector<std::string> overrides;
  for (std::size_t at = 0; (at = text.rfind("--set ")) != std::string::npos; text.resize(at)) {
    overrides.push_back(text.substr(at + 6));
  }

  std::string written;
  try {
    written = to_toml(parse_configuration(text, "fuzz.toml", overrides));
  } catch (const InputError& error) {
    if (!is_plain(error.what())) std::abort();
    return 0;
  }
  if (to_toml(parse_configuration(written, "written.toml")) != written) std::abort();
  return 0;
}
