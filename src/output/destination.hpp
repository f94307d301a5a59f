// A file that is only ever replaced whole, by one writer at a time.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

namespace vlaskew::output {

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

/// The writer works on a draft, PATH.part, and holds a lock on PATH.lock. Both are removed at the end; what a
/// killed process leaves of them is taken over by the next. Failures to write throw a `RunError`.
class Destination {
 public:
  /// Throws an `InputError` if the path cannot be written, another writer has it, or it exists and must not.
  Destination(std::string path, bool may_exist);
  ~Destination();
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& draft() const { return draft_; }

  /// Throws unless the disk and the process's file-size limit let the draft grow by this much.
  void require_room(std::size_t bytes) const;
  /// Puts the draft on the disk, and then in the file's place. No draft remains.
  void publish();
  /// Starts a draft as a copy of what was last published, or else of the existing file.
  void copy_to_draft();
  void publish_text(const std::string& text);

 private:
  void lock();
  [[noreturn]] void fail(int error_number) const;

  std::string path_;    ///< as the user gave it
  std::string target_;  ///< absolute, and past any symbolic link
  std::string draft_;
  Descriptor lock_;
  Descriptor published_;  ///< stays valid if someone moves or deletes the file during the run
};

}  // namespace vlaskew::output
