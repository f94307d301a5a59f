#include <chrono>
#include <optional>
#include <thread>

#include "bindings.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::python {
namespace {

// The interpreter lock guards these.
std::shared_ptr<Runtime> shared_runtime;
int pending_locks = 0;
std::optional<std::thread::id> exiting_thread;

// A daemon thread that asks an ended interpreter for its lock would abort the process, so they all leave before.
void stop_other_threads() {
  exiting_thread = std::this_thread::get_id();
  while (pending_locks > 0) {
    const py::gil_scoped_release released;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

void raise_if_exiting() {
  if (!exiting_thread || exiting_thread == std::this_thread::get_id()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw py::error_already_set();
}

void raise_as(const char* type_name, const Error& error) {
  const py::object type = py::module_::import("vlaskew._errors").attr(type_name);
  PyErr_SetObject(type.ptr(), to_python(error.notice()).attr("as_exception")(type).ptr());
}

void translate_errors() {
  py::register_local_exception_translator([](std::exception_ptr raised) {
    try {
      if (raised) std::rethrow_exception(std::move(raised));
    } catch (const InputError& caught) {
      raise_as("InputError", caught);
    } catch (const RunError& caught) {
      raise_as("RunError", caught);
    } catch (const Error& caught) {
      raise_as("Error", caught);
    }
  });
}

}  // namespace

std::vector<double> to_vector(const py::buffer& buffer) {
  const py::buffer_info view = buffer.request();
  if (view.ndim != 1 || view.format != "d" || (view.size > 1 && view.strides[0] != view.itemsize)) {
    throw py::type_error("expected a flat, contiguous array of float64");
  }
  const auto* first = static_cast<const double*>(view.ptr);
  return {first, first + view.size};
}

py::object decoded(const std::string& text) { return py::bytes(text).attr("decode")("utf-8", "backslashreplace"); }

py::list decoded(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(decoded(text));
  return list;
}

py::object to_python(const Notice& notice) {
  const char* argument = notice.argument == Notice::Argument::overrides    ? "overrides"
                         : notice.argument == Notice::Argument::variations ? "vary"
                                                                           : "";
  const py::object path = py::module_::import("os").attr("fsdecode")(py::bytes(notice.path));
  return py::module_::import("vlaskew._notices")
      .attr("Notice")(name_of(notice.kind), decoded(notice.key), decoded(notice.text), decoded(notice.suggested),
                      path, notice.resumable, argument);
}

py::list to_python(const Notices& notices) {
  py::list list;
  for (const Notice& notice : notices) list.append(to_python(notice));
  return list;
}

std::shared_ptr<Runtime> runtime() {
  if (!shared_runtime) {
    shared_runtime = std::make_shared<Runtime>();
    // Unlike Python's atexit, this comes after all Python code, and Kokkos cannot be started twice.
    Py_AtExit([] { shared_runtime.reset(); });
  }
  return shared_runtime;
}

void check_signals() {
  const py::gil_scoped_acquire held;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  raise_if_exiting();
}

KokkosLock::Pending::Pending() {
  raise_if_exiting();
  ++pending_locks;
}

KokkosLock::Pending::~Pending() { --pending_locks; }

KokkosLock::KokkosLock() {
  // Recursive, since a callback may use the library too.
  static std::recursive_timed_mutex mutex;
  lock_ = std::unique_lock(mutex, std::try_to_lock);
  while (!lock_.owns_lock() && !lock_.try_lock_for(std::chrono::milliseconds(50))) check_signals();
}

}  // namespace vlaskew::python

PYBIND11_MODULE(_core, module) {
  using namespace vlaskew::python;
  module.attr("version") = VLASKEW_VERSION;
  py::class_<Doubles>(module, "Doubles", py::buffer_protocol()).def_buffer([](Doubles& doubles) {
    return py::buffer_info(doubles.values.data(), static_cast<py::ssize_t>(doubles.values.size()));
  });
  py::module_::import("atexit").attr("register")(py::cpp_function(&stop_other_threads));
  translate_errors();
  bind_snapshot(module);
  bind_configuration(module);
  bind_theory(module);
  bind_runs(module);
  bind_simulation(module);
}
