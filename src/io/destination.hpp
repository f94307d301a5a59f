// A file that is only ever replaced whole, by one writer at a time.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "support/posix.hpp"

namespace vlaskew::output {

/// The writer works on a draft, PATH.part, and holds a lock on PATH.lock. Both are removed at the end; what a
/// killed process leaves of them is taken over by the next. Failures to write throw a `RunError`.
/// The new file gets the permissions of the one that it replaces.
class Destination {
 public:
  /// Throws an `InputError` if the path cannot be written, another writer has it, or it exists and must not.
  Destination(std::string path, bool may_exist);
  /// For a rank other than the first, which only knows the names. Throws an `InputError` unless it sees the lock.
  struct Following {};
  Destination(std::string path, Following);
  ~Destination();
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& draft() const { return draft_; }
  /// The free space on its disk, if the file system tells.
  [[nodiscard]] std::optional<std::size_t> free_bytes() const;

  /// Throws unless the disk and the process's file-size limit let the draft grow by this much.
  void require_room(std::size_t bytes) const;
  /// Starts an empty draft.
  Descriptor create_draft() const;
  /// Syncs the draft to the disk, and then renames it to the file. No draft remains.
  void publish();
  /// The same, but the file that was published before becomes the draft, if it is large and nobody reads it.
  /// Returns whether it did. If not, there is no draft until `copy_to_draft`.
  bool publish_and_reuse();
  /// Starts a draft as a copy of what was last published, or else of the existing file.
  void copy_to_draft();
  /// After `publish_and_reuse`, a name for what was last published that holds wherever the file is moved.
  [[nodiscard]] std::string published() const;
  void publish_text(const std::string& text);

  /// Once the existing file is replaced, it stays as PATH.part.old until one of the next two is called. If the
  /// process is killed first, that falls to the next writer.
  void keep_existing() { keeps_existing_ = true; }
  void discard_existing();
  /// Puts the kept file back. Gives the path that the published file has from then on, which is empty if that is
  /// lost; or nothing if no file was kept.
  std::optional<std::string> restore_existing();

  [[noreturn]] void fail(int error_number) const;

 private:
  void lock();
  void remove_leftovers() const;
  void copy_permissions(int draft, unsigned added) const;

  std::string path_;    ///< as the user gave it
  std::string target_;  ///< absolute, and past any symbolic link
  std::string draft_;
  Descriptor lock_;
  Descriptor published_;  ///< stays valid if someone moves or deletes the file during the run
  bool has_published_ = false;
  bool keeps_existing_ = false;
  bool has_kept_ = false;
};

}  // namespace vlaskew::output
