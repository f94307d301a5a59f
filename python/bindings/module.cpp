#include <chrono>
#include <optional>
#include <thread>

#include "bindings.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::python {
namespace {

// The interpreter lock guards these.
std::shared_ptr<Runtime> shared_runtime;
int pending_turns = 0;
std::optional<std::thread::id> exiting_thread;

// A daemon thread that asks an ended interpreter for its lock would abort the process, so they all leave before.
void recall_threads() {
  exiting_thread = std::this_thread::get_id();
  while (pending_turns > 0) {
    const py::gil_scoped_release released;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

void leave_if_recalled() {
  if (!exiting_thread || exiting_thread == std::this_thread::get_id()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw py::error_already_set();
}

void raise_as(const char* type, const Error& error) {
  PyErr_SetObject(py::module_::import("vlaskew._core").attr(type).ptr(), reworded(error.what()).ptr());
}

void bind_errors(py::module_& module) {
  const py::exception<Error> error(module, "Error");
  const py::exception<InputError> input(module, "InputError", py::make_tuple(error, py::handle(PyExc_ValueError)));
  const py::exception<RunError> run(module, "RunError", py::make_tuple(error, py::handle(PyExc_RuntimeError)));
  for (const char* name : {"Error", "InputError", "RunError"}) module.attr(name).attr("__module__") = "vlaskew";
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

py::object reworded(const std::string& message) {
  return py::module_::import("vlaskew._notices").attr("reword")(py::bytes(message));
}

py::list reworded(const std::vector<std::string>& messages) {
  py::list texts;
  for (const std::string& message : messages) texts.append(reworded(message));
  return texts;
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
  leave_if_recalled();
}

Turn::Pending::Pending() {
  leave_if_recalled();
  ++pending_turns;
}

Turn::Pending::~Pending() { --pending_turns; }

Turn::Turn() {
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
  py::module_::import("atexit").attr("register")(py::cpp_function(&recall_threads));
  bind_errors(module);
  bind_snapshot(module);
  bind_configuration(module);
  bind_theory(module);
  bind_runs(module);
  bind_simulation(module);
}
