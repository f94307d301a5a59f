// What the files of the extension `vlaskew._core` share. python/vlaskew/_core.pyi describes it to Python.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "vlaskew/notice.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew::python {

namespace py = pybind11;

/// Numbers for Python, as a buffer. pybind11's own arrays misread NumPy 2 before version 2.12.
struct Doubles {
  std::vector<double> values;
};

/// Copies a flat, contiguous buffer of doubles.
std::vector<double> to_vector(const py::buffer& buffer);

/// As a `vlaskew._notices.Notice`, which words it in Python's terms.
py::object to_python(const Notice& notice);
py::list to_python(const Notices& notices);

/// A text may hold a path that is not UTF-8. Such bytes are escaped.
py::object decoded(const std::string& text);
py::list decoded(const std::vector<std::string>& texts);

/// Starts on first use. It stops once the interpreter has ended and the last holder is gone.
std::shared_ptr<Runtime> runtime();

/// Raises what a signal handler raises, such as KeyboardInterrupt. The caller need not hold the interpreter lock.
void check_signals();

/// While it lives, this thread has released the interpreter lock and is the only one that may use Kokkos, whose
/// launches must not overlap.
class KokkosLock {
 public:
  KokkosLock();

 private:
  /// Makes the interpreter's exit wait until this lock is released.
  struct Pending {
    Pending();
    ~Pending();
  };

  Pending pending_;
  std::shared_ptr<Runtime> runtime_ = runtime();
  py::gil_scoped_release released_;
  std::unique_lock<std::recursive_timed_mutex> lock_;
};

void bind_configuration(py::module_& module);
void bind_runs(py::module_& module);
void bind_simulation(py::module_& module);
void bind_snapshot(py::module_& module);
void bind_theory(py::module_& module);

}  // namespace vlaskew::python
