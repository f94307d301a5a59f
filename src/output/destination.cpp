#include "output/destination.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <vector>

#include "vlaskew/errors.hpp"

namespace vlaskew::output {
namespace {

namespace fs = std::filesystem;

std::string cause(int error_number) { return std::generic_category().message(error_number); }

Descriptor open_file(const std::string& path, int flags) {
  return Descriptor(open(path.c_str(), flags | O_CLOEXEC, 0666));
}

bool write_all(int file, const char* bytes, std::size_t count) {
  while (count > 0) {
    const ssize_t written = write(file, bytes, count);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return false;
    bytes += written;
    count -= written;
  }
  return true;
}

bool copy_all(int from, int to) {
  off_t offset = 0;
#ifdef __linux__
  // Shares the blocks where the file system can. If it stops for any reason, plain copying takes over.
  while (copy_file_range(from, &offset, to, nullptr, std::size_t{1} << 30, 0) > 0) {
  }
#endif
  std::vector<char> block(std::size_t{1} << 18);
  for (;;) {
    const ssize_t count = pread(from, block.data(), block.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return count == 0;
    if (!write_all(to, block.data(), count)) return false;
    offset += count;
  }
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Destination::Destination(std::string path, bool may_exist) : path_(std::move(path)) {
  if (path_.empty()) throw InputError("the name of the output file is empty");
  std::error_code error;
  fs::path target = fs::absolute(path_, error);
  for (int hops = 0; hops < 40 && fs::is_symlink(target, error); ++hops) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  target_ = target.string();
  draft_ = target_ + ".part";
  if (fs::exists(target, error) && !fs::is_regular_file(target, error)) {
    throw InputError(path_ + ": cannot write the output there, because it is a folder or a device");
  }
  lock();
  unlink(draft_.c_str());
  if (!may_exist && fs::exists(target, error)) {
    unlink((target_ + ".lock").c_str());
    throw InputError(path_ + " already exists; choose another name with -o, or replace it with --force");
  }
}

Destination::~Destination() {
  unlink(draft_.c_str());
  unlink((target_ + ".lock").c_str());
}

void Destination::lock() {
  const std::string name = target_ + ".lock";
  for (;;) {
    lock_ = open_file(name, O_RDWR | O_CREAT | O_NOFOLLOW);
    if (lock_ < 0 && (errno == ENOSPC || errno == EDQUOT)) fail(errno);
    if (lock_ < 0) throw InputError(fmt::format("{}: cannot write there: {}", path_, cause(errno)));
    // Any other failure is a file system without locks, where running unguarded beats not running.
    if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      throw InputError(path_ + " is in use: another run is writing it");
    }
    // The holder before may have removed the name between our opening and locking it.
    struct stat held = {}, named = {};
    if (fstat(lock_, &held) != 0) fail(errno);
    if (stat(name.c_str(), &named) == 0 && held.st_ino == named.st_ino) return;
  }
}

void Destination::fail(int error_number) const {
  throw RunError(fmt::format("cannot write {}: {}", path_, cause(error_number)));
}

// HDF5 recovers badly from a failed write, so the usual causes are caught before it meets them.
void Destination::require_room(std::size_t bytes) const {
  std::error_code missing;
  const std::uintmax_t size = fs::file_size(draft_, missing);
  rlimit limit = {};
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
      (missing ? 0 : size) + bytes > limit.rlim_cur) {
    throw RunError(fmt::format("cannot write {}: {} for the file-size limit of {} bytes (ulimit -f)", path_,
                               cause(EFBIG), limit.rlim_cur));
  }
  struct statvfs disk = {};
  if (fstatvfs(lock_, &disk) == 0 && disk.f_blocks > 0 &&
      (geteuid() == 0 ? disk.f_bfree : disk.f_bavail) * disk.f_frsize < bytes) {
    fail(ENOSPC);
  }
}

void Destination::publish() {
  Descriptor draft = open_file(draft_, O_RDWR);
  if (draft < 0 || fsync(draft) != 0 || rename(draft_.c_str(), target_.c_str()) != 0) fail(errno);
  published_ = std::move(draft);
  // Makes the new name last through a power cut. Not every file system offers it, and the old name is whole too.
  const Descriptor folder = open_file(fs::path(target_).parent_path().string(), O_RDONLY);
  if (folder >= 0) fsync(folder);
}

void Destination::copy_to_draft() {
  if (published_ < 0) published_ = open_file(target_, O_RDONLY);
  struct stat source = {};
  if (published_ < 0 || fstat(published_, &source) != 0) fail(errno);
  require_room(source.st_size);
  const Descriptor draft = open_file(draft_, O_WRONLY | O_CREAT | O_EXCL);
  if (draft < 0) fail(errno);
  fchmod(draft, (source.st_mode & 0777) | S_IWUSR);
  if (!copy_all(published_, draft)) fail(errno);
}

void Destination::publish_text(const std::string& text) {
  require_room(text.size());
  const Descriptor draft = open_file(draft_, O_WRONLY | O_CREAT | O_EXCL);
  if (draft < 0 || !write_all(draft, text.data(), text.size())) fail(errno);
  publish();
}

}  // namespace vlaskew::output
