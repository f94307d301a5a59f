// Files by descriptor.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

namespace vlaskew {

/// Owns a POSIX file descriptor, or -1.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();
  operator int() const { return number_; }

 private:
  int number_;
};

// A function that fails leaves the cause in errno.

Descriptor open_file(const std::string& path, int flags, unsigned mode = 0666);
bool write_all(int file, const char* bytes, std::size_t count);
bool copy_all(int from, int to);
/// Whether this name leads to that open file.
bool names_file(const std::string& path, int file);
/// Whether the system vouches that the file has one name, and that nobody else has it open.
bool is_unshared(int file);
/// Makes a hard link to a file. Where the file system has no hard links, it renames the file instead.
bool link_or_move(const std::string& from, const std::string& to);
/// The first of "PATH.WORD", "PATH.WORD2", ... that does not exist. An ending ".h5" stays last if `keeps_ending`.
std::string unused_name(const std::string& path, const std::string& word, bool keeps_ending);

/// A closed standard stream's number would go to the next file opened, and what is printed then into that file.
/// This opens /dev/null on each closed stream, in the wrong direction, so that using it still fails.
void fill_closed_streams();

/// Whether the machine is at fault, rather than a file or its name: a full disk, too many open files.
bool is_shortage(int error_number);
/// The system's text for an errno, with a remedy where one is known.
std::string cause_of(int error_number);

}  // namespace vlaskew
