// What the programs of this folder need besides the library: checks, and a scratch folder.
#pragma once

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <initializer_list>
#include <iostream>
#include <stdexcept>
#include <string>

#define EXPECT(...) released::expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace released {

inline constexpr double pi = 3.141592653589793;
inline int failures = 0;

inline void expect(bool holds, const char* text, int line) {
  if (holds) return;
  std::cerr << "line " << line << ": expected " << text << '\n';
  ++failures;
}

inline bool near(double value, double expected, double margin) { return std::abs(value - expected) <= margin; }

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// Calls each part with an empty folder, and gives the program's exit status.
inline int run_parts(std::initializer_list<void (*)(const std::string& folder)> parts) {
  for (const auto part : parts) {
    std::string folder = (std::filesystem::temp_directory_path() / "vlaskew-XXXXXX").string();
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make " + folder);
    try {
      part(folder);
    } catch (const std::exception& error) {
      std::cerr << "unexpected exception: " << error.what() << '\n';
      ++failures;
    }
    std::filesystem::remove_all(folder);
  }
  return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace released
