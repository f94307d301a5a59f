#include "io/destination.hpp"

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

#include "support/notices.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::output {
namespace {

namespace fs = std::filesystem;

// Endings for the draft's name: the file that a new run replaces, and the one that is to be the next draft.
constexpr const char* kept_ending = ".old";
constexpr const char* next_ending = ".next";

// Below this, copying a file is as quick as bringing an older one up to date.
constexpr off_t bytes_worth_reusing = off_t{4} << 20;

std::string target_of(const std::string& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int hops = 0; hops < 40 && fs::is_symlink(target, error); ++hops) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return target.string();
}

}  // namespace

Destination::Destination(std::string path, Following /*tag*/)
    : path_(std::move(path)), target_(target_of(path_)), draft_(target_ + ".part") {
  if (open_file(target_ + ".lock", O_RDONLY) >= 0 || errno != ENOENT) return;
  throw InputError(unusable_file(
      path_ + ": not all ranks see its folder; choose one on a file system that their machines share"));
}

Destination::Destination(std::string path, bool may_exist)
    : path_(std::move(path)), target_(target_of(path_)), draft_(target_ + ".part") {
  if (path_.empty()) throw InputError(unusable_file("the name of the output file is empty"));
  fill_closed_streams();
  std::error_code error;
  if (fs::exists(target_, error) && !fs::is_regular_file(target_, error)) {
    throw InputError(unusable_file(path_ + ": cannot write the output there, because it is a folder or a device"));
  }
  lock();
  std::optional<Notice> refusal;
  if (!may_exist && fs::exists(target_, error)) {
    refusal = with_path(path_, {Notice::Kind::file_exists, {}, path_ + " already exists"});
  } else if (remove_leftovers(); fs::exists(fs::symlink_status(draft_, error))) {
    refusal =
        unusable_file(fmt::format("{}: cannot remove {}, which an earlier run left; its owner can", path_, draft_));
  }
  has_kept_ = fs::is_regular_file(fs::symlink_status(draft_ + kept_ending, error));
  if (!refusal) return;
  unlink((target_ + ".lock").c_str());
  throw InputError(*refusal);
}

Destination::~Destination() {
  if (lock_ < 0) return;
  remove_leftovers();
  unlink((target_ + ".lock").c_str());
}

void Destination::remove_leftovers() const {
  for (const char* ending : {"", next_ending}) unlink((draft_ + ending).c_str());
}

void Destination::lock() {
  const std::string name = target_ + ".lock";
  for (;;) {
    lock_ = open_file(name, O_RDWR | O_CREAT | O_NOFOLLOW);
    if (const int cause = errno; lock_ < 0) {
      if (is_shortage(cause)) fail(cause);
      struct stat leftover = {};
      if (lstat(name.c_str(), &leftover) != 0) {
        throw InputError(unusable_file(fmt::format("{}: cannot write there: {}", path_, cause_of(cause))));
      }
      // The lock file belongs to another user. Opening it for reading is enough to lock it, except over NFS.
      lock_ = open_file(name, O_RDONLY | O_NOFOLLOW);
    }
    // Any other failure is a file system without locks, where running unguarded beats not running.
    const int refusal = lock_ < 0 ? EBADF : flock(lock_, LOCK_EX | LOCK_NB) != 0 ? errno : 0;
    if (refusal == EWOULDBLOCK) throw InputError(unusable_file(path_ + " is in use: another run is writing it"));
    if (refusal == EBADF) {
      throw InputError(unusable_file(
          fmt::format("{}: cannot take its lock {}, which is not this user's; remove that if no run is "
                      "writing the file",
                      path_, name)));
    }
    // The holder before may have removed the name between our opening and locking it.
    if (names_file(name, lock_)) return;
  }
}

void Destination::fail(int error_number) const {
  throw RunError(unusable_file(fmt::format("cannot write {}: {}", path_, cause_of(error_number))));
}

std::optional<std::size_t> Destination::free_bytes() const {
  struct statvfs disk = {};
  if (fstatvfs(lock_, &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
  return (geteuid() == 0 ? disk.f_bfree : disk.f_bavail) * disk.f_frsize;
}

// HDF5 recovers badly from a failed write, so the usual causes are caught before it meets them.
void Destination::require_room(std::size_t bytes) const {
  std::error_code missing;
  const std::uintmax_t size = fs::file_size(draft_, missing);
  rlimit limit = {};
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
      (missing ? 0 : size) + bytes > limit.rlim_cur) {
    throw RunError(unusable_file(fmt::format("cannot write {}: {} for the file-size limit of {} bytes (ulimit -f)",
                                             path_, cause_of(EFBIG), limit.rlim_cur)));
  }
  if (free_bytes().value_or(bytes) < bytes) fail(ENOSPC);
}

// Copies the existing file's owner, group and mode as far as this user may. Only root can change the owner, and
// only a member can choose a group.
void Destination::copy_permissions(int draft, unsigned added) const {
  struct stat old = {};
  if (stat(target_.c_str(), &old) != 0) return;
  [[maybe_unused]] const bool is_given =
      fchown(draft, old.st_uid, old.st_gid) == 0 || fchown(draft, static_cast<uid_t>(-1), old.st_gid) == 0;
  fchmod(draft, (old.st_mode & 0777) | added);
}

Descriptor Destination::create_draft() const {
  unlink(draft_.c_str());
  Descriptor draft = open_file(draft_, O_WRONLY | O_CREAT | O_EXCL);
  if (draft < 0) fail(errno);
  copy_permissions(draft, S_IRUSR | S_IWUSR);
  return draft;
}

void Destination::publish() {
  Descriptor draft = open_file(draft_, O_RDWR);
  if (draft < 0 || fsync(draft) != 0) fail(errno);
  copy_permissions(draft, 0);
  if (keeps_existing_ && !has_published_ && !has_kept_) {
    has_kept_ = link_or_move(target_, draft_ + kept_ending);
    if (!has_kept_ && errno != ENOENT) fail(errno);
  }
  if (rename(draft_.c_str(), target_.c_str()) != 0) fail(errno);
  published_ = std::move(draft);
  has_published_ = true;
  // Makes the new name last through a power cut. Not every file system offers it, and the old name is whole too.
  const Descriptor folder = open_file(fs::path(target_).parent_path().string(), O_RDONLY);
  if (folder >= 0) fsync(folder);
}

bool Destination::publish_and_reuse() {
  const std::string next = draft_ + next_ending;
  struct stat status = {};
  const bool is_linked = has_published_ && fstat(published_, &status) == 0 &&
                         status.st_size >= bytes_worth_reusing && link(target_.c_str(), next.c_str()) == 0;
  const Descriptor earlier = std::move(published_);
  publish();
  if (is_linked && names_file(next, earlier) && is_unshared(earlier) && access(published().c_str(), R_OK) == 0 &&
      rename(next.c_str(), draft_.c_str()) == 0) {
    copy_permissions(earlier, S_IRUSR | S_IWUSR);
    return true;
  }
  unlink(next.c_str());
  return false;
}

std::string Destination::published() const { return fmt::format("/proc/self/fd/{}", static_cast<int>(published_)); }

void Destination::copy_to_draft() {
  if (published_ < 0) published_ = open_file(target_, O_RDONLY);
  struct stat source = {};
  if (published_ < 0 || fstat(published_, &source) != 0) fail(errno);
  const Descriptor draft = create_draft();
  require_room(source.st_size);
  if (!copy_all(published_, draft)) fail(errno);
}

void Destination::publish_text(const std::string& text) {
  require_room(text.size());
  if (!write_all(create_draft(), text.data(), text.size())) fail(errno);
  publish();
}

void Destination::discard_existing() {
  if (std::exchange(has_kept_, false)) unlink((draft_ + kept_ending).c_str());
}

std::optional<std::string> Destination::restore_existing() {
  if (!std::exchange(has_kept_, false)) return std::nullopt;
  // On a full disk, this makes room for the new name.
  unlink(draft_.c_str());
  const std::string aside = unused_name(path_, "failed", true);
  const std::string kept = draft_ + kept_ending;
  std::error_code absent;
  const bool is_aside = !fs::equivalent(kept, target_, absent) && link_or_move(target_, aside);
  if (rename(kept.c_str(), target_.c_str()) != 0) fail(errno);
  // Renaming does nothing to two names of one file.
  unlink(kept.c_str());
  return is_aside ? aside : "";
}

}  // namespace vlaskew::output
