#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace vlaskew {

/// CRC-32 of all that is added.
class Checksum {
 public:
  void add(std::string_view bytes);
  void add(const double* values, std::size_t count);
  /// Has the same effect as adding the bytes that `next` was given.
  void add(const Checksum& next);
  [[nodiscard]] std::int64_t value() const { return static_cast<std::int64_t>(value_); }

 private:
  unsigned long value_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace vlaskew
