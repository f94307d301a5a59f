#include <fcntl.h>
#include <hdf5.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <type_traits>

#include "io/hdf5/hdf5.hpp"
#include "support/posix.hpp"

namespace vlaskew::h5 {

static_assert(std::is_same_v<hid_t, std::int64_t>);

namespace {

constexpr const char* structure = "the HDF5 structure";

std::recursive_mutex library_mutex;

// netCDF-4 opens a file for writing only if it knows the order in which links and attributes were made.
Handle in_order(hid_t kind) {
  Handle properties(H5Pcreate(kind), structure);
  constexpr unsigned order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;
  if (kind != H5P_DATASET_CREATE) check(H5Pset_link_creation_order(properties, order), structure);
  check(H5Pset_attr_creation_order(properties, order), structure);
  return properties;
}

int open_scratch() {
#ifdef __linux__
  return memfd_create("vlaskew", MFD_CLOEXEC);
#else
  return open("/dev/null", O_RDWR | O_CLOEXEC);
#endif
}

}  // namespace

void check(std::int64_t status, const std::string& subject) {
  if (status >= 0) return;
  const int cause = errno;
  // HDF5 leaks memory on some damaged files, and complains of it at exit. This runs just before its own handler.
  [[maybe_unused]] static const int once = std::atexit([] { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); });
  throw Failure(subject, is_shortage(cause) ? cause_of(cause) : "");
}

Handle::Handle(std::int64_t id, const std::string& subject) : id_(id) { check(id, subject); }

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

LibraryGuard::LibraryGuard() : lock_(library_mutex) {
  // The printer belongs to the host program, which gets it back. Asking fails if it was set through HDF5's old API.
  silenced_ = H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_) >= 0;
  if (silenced_) H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  errno = 0;
}

LibraryGuard::~LibraryGuard() {
  if (silenced_) H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_);
}

File::File(const std::string& path, Mode mode) : writes_(mode != Mode::read) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), structure);
  if (writes_) {
    check(H5Pset_fapl_sec2(access), structure);
    // From this layout on, headers and chunk indexes have checksums.
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110), structure);
  } else {
    // HDF5 shares a file that the process already has open through the same driver, and then refuses any setting
    // that differs. h5py and netCDF use the default driver.
    check(H5Pset_fapl_stdio(access), structure);
  }
  // No chunk cache: writes come in batches, and should fail at once rather than on closing.
  check(H5Pset_cache(access, 0, 1, 0, 1.0), structure);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // A file that others can see is never written in place, and some cluster file systems have no locks.
  check(H5Pset_file_locking(access, false, true), structure);
#endif
  handle_ = Handle(mode == Mode::create ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, in_order(H5P_FILE_CREATE), access)
                                        : H5Fopen(path.c_str(), writes_ ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access),
                   structure);
}

#ifdef H5_HAVE_PARALLEL
bool is_parallel() { return true; }

// `writes_` is false, so that no rank flushes by itself. Closing flushes, and all ranks must do that together.
File::File(const std::string& path, int communicator) : writes_(false) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), structure);
  check(H5Pset_fapl_mpio(access, MPI_Comm_f2c(communicator), MPI_INFO_NULL), structure);
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110), structure);
  handle_ = Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access), structure);
}
#else
bool is_parallel() { return false; }

File::File(const std::string& /*path*/, int /*communicator*/) : writes_(false) { throw Failure("parallel access"); }
#endif

// A file that fails to close stays half open in HDF5, whose exit handler then crashes on it. So what cannot be
// flushed goes to a scratch file instead.
File::~File() {
  if (handle_ < 0 || !writes_ || H5Fflush(handle_, H5F_SCOPE_LOCAL) >= 0) return;
  void* descriptor = nullptr;
  const int scratch = open_scratch();
  if (scratch < 0) return;
  if (H5Fget_vfd_handle(handle_, H5P_DEFAULT, &descriptor) >= 0) dup2(scratch, *static_cast<int*>(descriptor));
  ::close(scratch);
  // The first flush after a failed one fails too, but leaves HDF5's cache in order.
  H5Fflush(handle_, H5F_SCOPE_LOCAL);
}

void File::close() {
  if (writes_) check(H5Fflush(handle_, H5F_SCOPE_LOCAL), structure);
  check(H5Fclose(handle_.release()), structure);
}

bool File::contains(const std::string& name) const {
  const htri_t found = H5Lexists(handle_, name.c_str(), H5P_DEFAULT);
  check(found, name);
  return found > 0;
}

Object File::group(const std::string& name) const {
  return {Handle(H5Gopen2(handle_, name.c_str(), H5P_DEFAULT), name == "/" ? "the root group" : name), name};
}

Dataset File::dataset(const std::string& name) const {
  return {Handle(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT), name), name};
}

void File::remove(const std::string& name) const { check(H5Ldelete(handle_, name.c_str(), H5P_DEFAULT), name); }

void File::create_group(const std::string& name) const {
  const Handle group(H5Gcreate2(handle_, name.c_str(), H5P_DEFAULT, in_order(H5P_GROUP_CREATE), H5P_DEFAULT), name);
}

Dataset File::create_dataset(const std::string& name, Type type, const Extent& extent, const Extent& chunk) const {
  const int rank = static_cast<int>(extent.size());
  const std::vector<hsize_t> sizes(extent.begin(), extent.end());
  std::vector<hsize_t> limits = sizes;
  const Handle properties = in_order(H5P_DATASET_CREATE);
  if (!chunk.empty()) {
    if (sizes[0] == 0) limits[0] = H5S_UNLIMITED;
    check(H5Pset_chunk(properties, rank, std::vector<hsize_t>(chunk.begin(), chunk.end()).data()), name);
    check(H5Pset_fletcher32(properties), name);
  }
  const Handle space(H5Screate_simple(rank, sizes.data(), limits.data()), name);
  const hid_t stored = type == Type::real ? H5T_IEEE_F64LE : H5T_STD_I64LE;
  return {Handle(H5Dcreate2(handle_, name.c_str(), stored, space, H5P_DEFAULT, properties, H5P_DEFAULT), name),
          name};
}

Dataset File::create_texts(const std::string& name, const std::vector<std::string>& texts) const {
  const Handle type(H5Tcopy(H5T_C_S1), name);
  check(H5Tset_size(type, H5T_VARIABLE), name);
  check(H5Tset_cset(type, H5T_CSET_UTF8), name);
  const hsize_t count = texts.size();
  const Handle space(H5Screate_simple(1, &count, nullptr), name);
  Handle dataset(
      H5Dcreate2(handle_, name.c_str(), type, space, H5P_DEFAULT, in_order(H5P_DATASET_CREATE), H5P_DEFAULT), name);
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()), name);
  return {std::move(dataset), name};
}

}  // namespace vlaskew::h5
