#include "support/checksum.hpp"

#include <zlib.h>

namespace vlaskew {

void Checksum::add(std::string_view bytes) {
  // A null pointer would make zlib start afresh.
  if (!bytes.empty()) value_ = crc32_z(value_, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  bytes_ += bytes.size();
}

void Checksum::add(const Checksum& next) {
  value_ = crc32_combine(value_, next.value_, static_cast<z_off_t>(next.bytes_));
  bytes_ += next.bytes_;
}

void Checksum::add(const double* values, std::size_t count) {
  add({reinterpret_cast<const char*>(values), count * sizeof(double)});
}

}  // namespace vlaskew
