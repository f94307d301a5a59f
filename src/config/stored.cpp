#include "config/stored.hpp"

#include "io/reading.hpp"

namespace vlaskew::config {

Configuration stored_configuration(const std::string& path, const std::vector<std::string>& overrides) {
  std::string text;
  ReadOptions options;
  output::read_file(path, [&](const h5::File& file) {
    text = file.group().text("configuration");
    file.dataset("snapshot_time").read({0}, {1}, &options.start_time.emplace());
  });
  return parse_configuration(text, path, overrides, options);
}

}  // namespace vlaskew::config
