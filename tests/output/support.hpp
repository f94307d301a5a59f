// Scratch folders, small cases, and the real program as a child process.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "vlaskew/errors.hpp"
#include "vlaskew/scan.hpp"

namespace vlaskew::testing {

using Words = std::vector<std::string>;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Removed, with its contents, at the end.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string operator/(const std::string& name) const { return (path_ / name).string(); }
  /// Sorted.
  [[nodiscard]] Words names() const;

 private:
  std::filesystem::path path_;
};

std::string read_bytes(const std::string& path);
void write_bytes(const std::string& path, const std::string& bytes);

/// Two species of unequal modes; 40 steps, with a row every 3 and a snapshot every 7.
extern const char* const small_case;
Configuration small(const Words& overrides = {});
/// Asks to stop at the first chance after the set-up.
RunOptions stopping();

/// Checks that two files agree in every variable: bit for bit, or to `tolerance` of max(1, its largest value).
/// With a tolerance, iteration counts are left out.
void check_same(const std::string& first, const std::string& second, double tolerance = 0);

struct Outcome {
  int status = 0;  ///< minus the signal, if one killed it
  std::string out, err;
};

/// The program, at work in a folder. It is killed if nobody waits for it.
class Program {
 public:
  /// `launcher` comes before the program's name.
  Program(const Folder& folder, const Words& arguments, const Words& launcher = {});
  ~Program();
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  void signal(int number) const;
  /// Returns once `path` exists and is newer than `than`, or the program has ended.
  void await(const std::string& path,
             std::filesystem::file_time_type than = std::filesystem::file_time_type::min()) const;
  Outcome wait();

 private:
  Folder streams_;
  pid_t process_ = 0;
};

#ifdef VLASKEW_MPIEXEC
/// For Open MPI: allows root and more ranks than cores, which yield while they wait, and uses shared memory and
/// loopback only.
inline Words mpi_launcher(const std::string& ranks) {
  return {"env",
          "OMPI_ALLOW_RUN_AS_ROOT=1",
          "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
          "OMPI_MCA_rmaps_base_oversubscribe=1",
          "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
          "OMPI_MCA_mpi_yield_when_idle=1",
          "OMPI_MCA_pml=ob1",
          "OMPI_MCA_btl=self,vader",
          "OMPI_MCA_oob_tcp_if_include=lo",
          "OMPI_MCA_odls_base_sigkill_timeout=0",
          "ASAN_OPTIONS=detect_leaks=0",
          VLASKEW_MPIEXEC,
          "-n",
          ranks};
}
#endif

inline Outcome program(const Folder& folder, const Words& arguments, const Words& launcher = {}) {
  return Program(folder, arguments, launcher).wait();
}

}  // namespace vlaskew::testing
