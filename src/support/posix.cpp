#include "support/posix.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <system_error>
#include <vector>

namespace vlaskew {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor open_file(const std::string& path, int flags, unsigned mode) {
  return Descriptor(open(path.c_str(), flags | O_CLOEXEC, mode));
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

bool names_file(const std::string& path, int file) {
  struct stat held = {}, named = {};
  return fstat(file, &held) == 0 && stat(path.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

bool is_unshared([[maybe_unused]] int file) {
#ifdef __linux__
  struct stat status = {};
  if (fstat(file, &status) != 0 || status.st_nlink != 1) return false;
  // HDF5's readers hold a lock, which a cluster's file system shows on other machines too.
  if (flock(file, LOCK_EX | LOCK_NB) != 0) return false;
  flock(file, LOCK_UN);
  // A lease is granted only on a file that nobody else has open. Breaking it sends a signal, and this one is
  // harmless.
  if (fcntl(file, F_SETSIG, SIGURG) != 0 || fcntl(file, F_SETLEASE, F_WRLCK) != 0) return false;
  return fcntl(file, F_SETLEASE, F_UNLCK) == 0;
#else
  return false;
#endif
}

bool link_or_move(const std::string& from, const std::string& to) {
  return link(from.c_str(), to.c_str()) == 0 || (errno != EEXIST && rename(from.c_str(), to.c_str()) == 0);
}

std::string unused_name(const std::string& path, const std::string& word, bool keeps_ending) {
  const std::size_t split =
      path.size() - (keeps_ending && std::filesystem::path(path).extension() == ".h5" ? 3 : 0);
  for (int number = 1;; ++number) {
    std::string name = std::string(path).insert(split, "." + word + (number > 1 ? std::to_string(number) : ""));
    if (struct stat status = {}; lstat(name.c_str(), &status) != 0) return name;
  }
}

void fill_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) >= 0) continue;
    const int filler = open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    // Another thread has filled that stream in the meantime.
    if (filler > STDERR_FILENO) close(filler);
  }
}

bool is_shortage(int error_number) {
  for (const int known : {ENOSPC, EDQUOT, EFBIG, EIO, EMFILE, ENFILE, ENOMEM, ESTALE}) {
    if (error_number == known) return true;
  }
  return false;
}

std::string cause_of(int error_number) {
  const char* remedy = error_number == EMFILE ? " (raise `ulimit -n`, or give a scan fewer jobs)" : "";
  return std::generic_category().message(error_number) + remedy;
}

}  // namespace vlaskew
