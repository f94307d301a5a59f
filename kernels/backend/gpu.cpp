#include "kernels/backend/gpu.hpp"

#include <fmt/format.h>

#include <new>

#include "kernels/backend/compat.hpp"

namespace vlaskew::gpu {

#if VLASKEW_GPU

#ifdef KOKKOS_ENABLE_CUDA
#define VLASKEW_VENDOR(name) cuda##name
using Properties = cudaDeviceProp;
#else
#define VLASKEW_VENDOR(name) hip##name
using Properties = hipDeviceProp_t;
#endif

namespace {

/// An error stays with the runtime until it is read, and Kokkos would take it for its own.
bool succeeds(VLASKEW_VENDOR(Error_t) status) {
  if (status != VLASKEW_VENDOR(Success)) static_cast<void>(VLASKEW_VENDOR(GetLastError)());
  return status == VLASKEW_VENDOR(Success);
}

}  // namespace

std::string why_unusable() {
  int count = 0;
  const auto status = VLASKEW_VENDOR(GetDeviceCount)(&count);
  if (!succeeds(status)) return VLASKEW_VENDOR(GetErrorString)(status);
  return count > 0 ? "" : "no device is visible";
}

std::optional<Card> current_card() {
  int index = 0;
  Properties properties{};
  if (!succeeds(VLASKEW_VENDOR(GetDevice)(&index)) ||
      !succeeds(VLASKEW_VENDOR(GetDeviceProperties)(&properties, index))) {
    return std::nullopt;
  }
  std::string identity =
      fmt::format("{:x}:{:x}:{:x}", properties.pciDomainID, properties.pciBusID, properties.pciDeviceID);
#ifdef KOKKOS_ENABLE_CUDA
  for (const char byte : properties.uuid.bytes) identity += fmt::format("{:02x}", static_cast<unsigned char>(byte));
#endif
  return Card{properties.name, identity};
}

std::optional<std::size_t> free_bytes() {
  std::size_t free = 0, total = 0;
  if (!succeeds(VLASKEW_VENDOR(MemGetInfo)(&free, &total))) return std::nullopt;
  return free;
}

void* allocate(std::size_t bytes) {
  void* block = nullptr;
  if (!succeeds(VLASKEW_VENDOR(Malloc)(&block, bytes))) throw std::bad_alloc();
  return block;
}

void free(void* block) { succeeds(VLASKEW_VENDOR(Free)(block)); }

#undef VLASKEW_VENDOR

#else

std::string why_unusable() { return {}; }
std::optional<Card> current_card() { return std::nullopt; }
std::optional<std::size_t> free_bytes() { return std::nullopt; }
void* allocate(std::size_t /*bytes*/) { throw std::bad_alloc(); }
void free(void* /*block*/) {}

#endif

}  // namespace vlaskew::gpu
