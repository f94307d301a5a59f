// The little of HDF5 that the output format needs. Only hdf5*.cpp see its headers.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "vlaskew/errors.hpp"

namespace vlaskew::h5 {

using Extent = std::vector<std::size_t>;

inline std::size_t product(const Extent& extent, std::size_t first_axis = 0) {
  std::size_t result = 1;
  for (std::size_t axis = first_axis; axis < extent.size(); ++axis) result *= extent[axis];
  return result;
}

template <class Item>
std::vector<Item> joined(std::vector<Item> first, const std::vector<Item>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Names what could not be done. Readers and writers add the file's name, and turn it into an error of theirs.
class Failure : public Error {
 public:
  explicit Failure(const std::string& subject, std::string disk_error = {})
      : Error(subject), disk_error_(std::move(disk_error)) {}

  /// The system's words, if the disk or a limit rather than the file's content was at fault.
  [[nodiscard]] const std::string& disk_error() const { return disk_error_; }

 private:
  std::string disk_error_;
};

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  /// Throws a `Failure` about `subject` if the call that gave `id` failed.
  Handle(std::int64_t id, const std::string& subject);
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  operator std::int64_t() const { return id_; }
  std::int64_t release() { return std::exchange(id_, -1); }

 private:
  std::int64_t id_ = -1;
};

void check(std::int64_t status, const std::string& subject);

/// Something with attributes: a file's root, a group or a dataset.
class Object {
 public:
  Object() = default;
  Object(Handle handle, std::string name) : handle_(std::move(handle)), name_(std::move(name)) {}

  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name) const;

  void set_text(const std::string& name, const std::string& value) const;
  void set_number(const std::string& name, double value) const;
  void set_integer(const std::string& name, std::int64_t value) const;
  void remove_attribute(const std::string& name) const;

 protected:
  Handle handle_;
  std::string name_;
};

/// Values pass as doubles, whatever their type in the file.
class Dataset : public Object {
 public:
  using Object::Object;

  [[nodiscard]] Extent extent() const;
  /// The part that is stored, and checked, as one.
  [[nodiscard]] Extent chunk() const;
  /// Grows or shrinks the first axis.
  void set_length(std::size_t length) const;
  void write(const Extent& start, const Extent& count, const double* values) const;
  void read(const Extent& start, const Extent& count, double* values) const;
  [[nodiscard]] std::vector<double> read_all() const;

  /// Makes this a dimension scale, which netCDF and xarray know as a coordinate.
  void make_axis(const std::string& label) const;
  void attach_axis(unsigned index, const Dataset& axis) const;
};

enum class Type { real, integer };

/// While it lives, HDF5 prints no errors. HDF5 may not be thread-safe, so this also locks out our other threads.
class LibraryGuard {
 public:
  LibraryGuard();
  ~LibraryGuard();
  LibraryGuard(const LibraryGuard&) = delete;
  LibraryGuard& operator=(const LibraryGuard&) = delete;

 private:
  std::unique_lock<std::recursive_mutex> lock_;
  int (*printer_)(std::int64_t, void*) = nullptr;
  void* printer_data_ = nullptr;
  bool silenced_ = false;
};

/// Whether this HDF5 can open a file on several ranks.
bool is_parallel();

/// Objects must not outlive their file.
class File {
 public:
  enum class Mode { read, update, create };
  File(const std::string& path, Mode mode);
  /// For all ranks of a communicator, given as in `Ranks`, to write their own values. All must `close` it.
  File(const std::string& path, int communicator);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  /// Unlike the destructor, this reports a failure to write.
  void close();

  [[nodiscard]] bool contains(const std::string& name) const;
  [[nodiscard]] Object group(const std::string& name = "/") const;
  [[nodiscard]] Dataset dataset(const std::string& name) const;
  void remove(const std::string& name) const;

  void create_group(const std::string& name) const;
  /// With a `chunk`, values carry checksums, and a first axis of length 0 can grow.
  [[nodiscard]] Dataset create_dataset(const std::string& name, Type type, const Extent& extent,
                                       const Extent& chunk = {}) const;
  [[nodiscard]] Dataset create_texts(const std::string& name, const std::vector<std::string>& texts) const;

 private:
  LibraryGuard guard_;
  Handle handle_;
  bool writes_;
};

}  // namespace vlaskew::h5
