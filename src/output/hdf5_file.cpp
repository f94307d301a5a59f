#include <hdf5.h>

#include <cerrno>
#include <system_error>
#include <type_traits>

#include "output/hdf5.hpp"

namespace vlaskew::h5 {

static_assert(std::is_same_v<hid_t, std::int64_t>);

void check(std::int64_t status, const std::string& subject) {
  if (status >= 0) return;
  const int cause = errno;
  const bool from_disk = cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO;
  throw Failure(subject, from_disk ? std::generic_category().message(cause) : "");
}

Handle::Handle(std::int64_t id, const std::string& subject) : id_(id) { check(id, subject); }

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

std::unique_lock<std::recursive_mutex> File::enter_library() {
  static std::recursive_mutex mutex;
  std::unique_lock lock(mutex);
  // After a failed write HDF5 keeps a half-closed file, on which its exit handler would crash.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  // A thread-safe build keeps this setting for each thread.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  errno = 0;
  return lock;
}

File::File(const std::string& path, Mode mode) : lock_(enter_library()) {
  const std::string subject = "the HDF5 structure";
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), subject);
  // From this layout on, headers and chunk indexes have checksums.
  if (mode != Mode::read) check(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110), subject);
  // No chunk cache: writes come in batches, and should fail at once rather than on closing.
  check(H5Pset_cache(access, 0, 1, 0, 1.0), subject);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // A file that others can see is never written in place, and some cluster file systems have no locks.
  check(H5Pset_file_locking(access, false, true), subject);
#endif
  handle_ = Handle(mode == Mode::create
                       ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                       : H5Fopen(path.c_str(), mode == Mode::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR, access),
                   subject);
}

void File::close() { check(H5Fclose(handle_.release()), "the HDF5 structure"); }

bool File::has_signature(const std::string& path) {
  const auto lock = enter_library();
#if H5_VERSION_GE(1, 12, 0)
  return H5Fis_accessible(path.c_str(), H5P_DEFAULT) > 0;
#else
  return H5Fis_hdf5(path.c_str()) > 0;
#endif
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
  const Handle group(H5Gcreate2(handle_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), name);
}

Dataset File::create_dataset(const std::string& name, Type type, const Extent& extent, const Extent& chunk) const {
  const int rank = static_cast<int>(extent.size());
  const std::vector<hsize_t> sizes(extent.begin(), extent.end());
  std::vector<hsize_t> limits = sizes;
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE), name);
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
  Handle dataset(H5Dcreate2(handle_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), name);
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()), name);
  return {std::move(dataset), name};
}

}  // namespace vlaskew::h5
