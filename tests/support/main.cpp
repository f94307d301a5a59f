#define CATCH_CONFIG_RUNNER
#include <algorithm>
#include <optional>

#include "support/catch.hpp"
#include "vlaskew/runtime.hpp"

int main(int argc, char** argv) {
  // Listing the tests needs no GPU.
  const bool lists =
      std::any_of(argv, argv + argc, [](const char* word) { return std::string(word).rfind("--list", 0) == 0; });
  std::optional<vlaskew::Runtime> runtime;
  if (!lists) runtime.emplace(argc, argv);
  Catch::StringMaker<double>::precision = 20;
  return Catch::Session().run(argc, argv);
}
