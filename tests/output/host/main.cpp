// A program that uses HDF5 itself, beside vlaskew: hdf5_host RUN.h5 CUT.h5 OWN.h5 SCRATCH.h5
// It exits 0 if all is well, and leaves OWN.h5 for HDF5 to close at exit.
#include <fcntl.h>
#include <hdf5.h>
#include <unistd.h>

#include <cstdio>

#include "io/hdf5/hdf5.hpp"
#include "support/posix.hpp"
#include "vlaskew/output.hpp"

namespace {

int printed_errors = 0;

herr_t count_error(hid_t /*stack*/, void* /*data*/) {
  ++printed_errors;
  return 0;
}

template <class Action>
bool throws(const Action& action) {
  try {
    action();
  } catch (const vlaskew::Error&) {
    return true;
  }
  return false;
}

// The disk fills under HDF5's own descriptor.
void write_to_full_disk(const char* path) {
  using namespace vlaskew;
  h5::File file(path, h5::File::Mode::create);
  file.group().set_text("note", "lost");
  const Descriptor full = open_file("/dev/full", O_RDWR);
  for (int descriptor = 0; descriptor < 64; ++descriptor) {
    if (names_file(path, descriptor)) dup2(full, descriptor);
  }
  file.close();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  int failures = 0;
  const auto expect = [&](bool holds, const char* claim) {
    if (!holds) failures += std::printf("not so: %s\n", claim) != 0;
  };
  vlaskew::check_integrity(argv[1]);
  H5Eset_auto2(H5E_DEFAULT, count_error, nullptr);

  // As h5py and netCDF do: with locks, and their own way of closing.
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
  expect(H5Fopen(argv[1], H5F_ACC_RDONLY, access) >= 0, "the host opens the run");
  expect(!throws([&] { vlaskew::check_integrity(argv[1]); }), "vlaskew reads a file that the host has open");

  expect(throws([&] { vlaskew::check_integrity(argv[2]); }), "a cut file is refused");
  expect(throws([&] { write_to_full_disk(argv[4]); }), "a failed write is reported");
  expect(printed_errors == 0, "vlaskew's errors are not printed");
  H5Fopen("", H5F_ACC_RDONLY, H5P_DEFAULT);
  expect(printed_errors == 1, "the host's errors still are");

  const hid_t run = H5Fopen(argv[1], H5F_ACC_RDONLY, access);
  unsigned links = 0, attributes = 0;
  H5Pget_link_creation_order(H5Gget_create_plist(H5Gopen2(run, "/", H5P_DEFAULT)), &links);
  H5Pget_attr_creation_order(H5Dget_create_plist(H5Dopen2(run, "density", H5P_DEFAULT)), &attributes);
  expect((links & attributes & H5P_CRT_ORDER_TRACKED) != 0, "creation order is tracked, as netCDF-4 needs");

  const hid_t own = H5Fcreate(argv[3], H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  H5Gcreate2(own, "results", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  return failures;
}
