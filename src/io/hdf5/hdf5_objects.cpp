// Attributes and datasets.
#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "io/hdf5/hdf5.hpp"

namespace vlaskew::h5 {
namespace {

Handle open_single_value(hid_t owner, const std::string& name) {
  Handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT), name);
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), name)) != 1) throw Failure(name);
  return attribute;
}

template <class Value>
Value read_attribute(hid_t owner, const std::string& name, hid_t type) {
  Value value{};
  check(H5Aread(open_single_value(owner, name), type, &value), name);
  return value;
}

// In place where the type allows, because the space of a deleted attribute is not always used again.
void write_attribute(hid_t owner, const std::string& name, hid_t type, const void* value) {
  if (H5Aexists(owner, name.c_str()) > 0) {
    if (const Handle old = open_single_value(owner, name); H5Tequal(Handle(H5Aget_type(old), name), type) > 0) {
      check(H5Awrite(old, type, value), name);
      return;
    }
    check(H5Adelete(owner, name.c_str()), name);
  }
  const Handle space(H5Screate(H5S_SCALAR), name);
  const Handle attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT), name);
  check(H5Awrite(attribute, type, value), name);
}

struct Selection {
  Handle in_file, in_memory;

  Selection(hid_t dataset, const std::string& name, const Extent& start, const Extent& count)
      : in_file(H5Dget_space(dataset), name) {
    const int rank = static_cast<int>(count.size());
    if (H5Sget_simple_extent_ndims(in_file) != rank) throw Failure(name);
    const std::vector<hsize_t> first(start.begin(), start.end());
    const std::vector<hsize_t> sizes(count.begin(), count.end());
    check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, first.data(), nullptr, sizes.data(), nullptr), name);
    in_memory = Handle(H5Screate_simple(rank, sizes.data(), nullptr), name);
  }
};

}  // namespace

bool Object::has_attribute(const std::string& name) const {
  const htri_t found = H5Aexists(handle_, name.c_str());
  check(found, name);
  return found > 0;
}

std::string Object::text(const std::string& name) const {
  const Handle attribute = open_single_value(handle_, name);
  const Handle type(H5Aget_type(attribute), name);
  if (H5Tget_class(type) != H5T_STRING) throw Failure(name);
  // This is how h5py stores text that someone has edited.
  if (H5Tis_variable_str(type) > 0) {
    const std::unique_ptr<char, herr_t (*)(void*)> value(read_attribute<char*>(handle_, name, type), H5free_memory);
    return value ? value.get() : "";
  }
  std::string value(H5Tget_size(type), '\0');
  check(H5Aread(attribute, type, value.data()), name);
  value.resize(std::strlen(value.c_str()));
  return value;
}

double Object::number(const std::string& name) const {
  return read_attribute<double>(handle_, name, H5T_NATIVE_DOUBLE);
}

std::int64_t Object::integer(const std::string& name) const {
  return read_attribute<std::int64_t>(handle_, name, H5T_NATIVE_INT64);
}

// Of fixed length, as netCDF has it: such text lies under the header's checksum, while HDF5 keeps text of variable
// length in a heap that has none.
void Object::set_text(const std::string& name, const std::string& value) const {
  const Handle type(H5Tcopy(H5T_C_S1), name);
  check(H5Tset_size(type, std::max<std::size_t>(value.size(), 1)), name);
  check(H5Tset_strpad(type, H5T_STR_NULLPAD), name);
  check(H5Tset_cset(type, H5T_CSET_UTF8), name);
  write_attribute(handle_, name, type, value.c_str());
}

void Object::set_number(const std::string& name, double value) const {
  write_attribute(handle_, name, H5T_NATIVE_DOUBLE, &value);
}

void Object::set_integer(const std::string& name, std::int64_t value) const {
  write_attribute(handle_, name, H5T_NATIVE_INT64, &value);
}

void Object::remove_attribute(const std::string& name) const {
  if (has_attribute(name)) check(H5Adelete(handle_, name.c_str()), name);
}

Extent Dataset::extent() const {
  hsize_t sizes[H5S_MAX_RANK];
  const int rank = H5Sget_simple_extent_dims(Handle(H5Dget_space(handle_), name_), sizes, nullptr);
  if (rank < 1) throw Failure(name_);
  return {sizes, sizes + rank};
}

Extent Dataset::chunk() const {
  const Handle properties(H5Dget_create_plist(handle_), name_);
  if (H5Pget_layout(properties) != H5D_CHUNKED) return extent();
  hsize_t sizes[H5S_MAX_RANK];
  const int rank = H5Pget_chunk(properties, H5S_MAX_RANK, sizes);
  check(rank, name_);
  return {sizes, sizes + rank};
}

void Dataset::set_length(std::size_t length) const {
  const Extent old = extent();
  std::vector<hsize_t> sizes(old.begin(), old.end());
  sizes[0] = length;
  check(H5Dset_extent(handle_, sizes.data()), name_);
}

void Dataset::write(const Extent& start, const Extent& count, const double* values) const {
  if (product(count) == 0) return;
  const Selection part(handle_, name_, start, count);
  check(H5Dwrite(handle_, H5T_NATIVE_DOUBLE, part.in_memory, part.in_file, H5P_DEFAULT, values), name_);
}

void Dataset::read(const Extent& start, const Extent& count, double* values) const {
  if (product(count) == 0) return;
  const Selection part(handle_, name_, start, count);
  check(H5Dread(handle_, H5T_NATIVE_DOUBLE, part.in_memory, part.in_file, H5P_DEFAULT, values), name_);
}

std::vector<double> Dataset::read_all() const {
  const Extent count = extent();
  std::vector<double> values(product(count));
  read(Extent(count.size(), 0), count, values.data());
  return values;
}

void Dataset::make_axis(const std::string& label) const { check(H5DSset_scale(handle_, label.c_str()), name_); }

void Dataset::attach_axis(unsigned index, const Dataset& axis) const {
  check(H5DSattach_scale(handle_, axis.handle_, index), name_);
}

}  // namespace vlaskew::h5
