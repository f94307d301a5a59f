#include <exception>

#include "bindings.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/scan.hpp"

namespace vlaskew::python {
namespace {

/// Calls `work(callbacks)` without the interpreter lock. An exception from Python, Ctrl-C among them, stops the
/// work at a checkpoint, and is raised afterwards.
template <class Work>
void with_callbacks(const py::object& warn, const py::object& progress, const Work& work) {
  std::exception_ptr raised;
  const auto in_python = [&](const auto& call) {
    const py::gil_scoped_acquire held;
    try {
      if (!raised) call();
    } catch (const py::error_already_set&) {
      raised = std::current_exception();
    }
  };
  Callbacks callbacks;
  callbacks.warning = [&](const Notice& notice) { in_python([&] { warn(to_python(notice)); }); };
  callbacks.round = [&](const std::string& line) {
    in_python([&] { py::module_::import("vlaskew._notices").attr("log_round")(decoded(line)); });
  };
  callbacks.forecast = callbacks.round;
  if (!progress.is_none()) {
    callbacks.progress = [&](const Progress& now) { in_python([&] { progress(now.fraction); }); };
  }
  callbacks.should_stop = [&] {
    in_python(check_signals);
    return static_cast<bool>(raised);
  };
  {
    const KokkosLock lock;
    work(callbacks);
  }
  if (raised) std::rethrow_exception(raised);
}

using Texts = std::vector<std::string>;

void run_to_file(const Configuration& configuration, const std::string& path, bool overwrite,
                 const py::object& warn, const py::object& progress) {
  with_callbacks(warn, progress, [&](const Callbacks& callbacks) {
    run(configuration, path, {overwrite, {}, callbacks});
  });
}

void resume_file(const std::string& path, const Texts& overrides, const py::object& warn,
                 const py::object& progress) {
  with_callbacks(warn, progress, [&](const Callbacks& callbacks) {
    resume(path, overrides, {false, {}, callbacks});
  });
}

py::tuple converge_settings(const Configuration& configuration, const py::object& warn,
                            const py::object& progress) {
  Convergence result;
  with_callbacks(warn, progress, [&](const Callbacks& callbacks) {
    result = converge(configuration, {false, {}, callbacks});
  });
  if (!result.estimate.limit.empty())
    warn(to_python(Notice{Notice::Kind::accuracy_missed, {}, result.estimate.limit}));
  py::list refinements;
  for (const Refinement& one : result.refinements)
    refinements.append(py::make_tuple(one.key, one.aspect, one.error, one.overrides));
  return py::make_tuple(result.estimate.error, result.refine, result.estimate.holds_until, refinements);
}

// A configuration that leaves no setting to a search comes back as it is.
py::tuple choose(const py::object& given, const py::object& warn) {
  const auto& configuration = given.cast<const Configuration&>();
  if (!configuration.problem.request) return py::make_tuple(given, py::none());
  Choice choice;
  with_callbacks(warn, py::none(), [&](const Callbacks& callbacks) {
    choice = choose_settings(configuration, {false, {}, callbacks});
  });
  if (std::isnan(choice.estimate.error)) return py::make_tuple(std::move(choice.configuration), py::none());
  return py::make_tuple(std::move(choice.configuration), choice.estimate.error);
}

void scan_to_folder(const std::string& text, const std::string& origin, const Texts& overrides,
                    const std::vector<std::pair<std::string, Texts>>& variations, const std::string& folder,
                    int jobs, const py::object& warn, const py::object& progress) {
  Scan scan{text, origin, overrides, {}};
  for (const auto& [key, values] : variations) scan.variations.push_back({key, values});
  with_callbacks(warn, progress, [&](const Callbacks& callbacks) {
    run_scan(scan, folder, {Shape::automatic, jobs, nullptr, callbacks});
  });
}

double convert_file(const std::string& input, const std::string& output, std::optional<int> modes,
                    std::optional<double> scale, bool overwrite) {
  constexpr int max_modes = 2 * limits::max_modes - 1;  // the most that the default can give
  if (modes && (*modes < limits::min_modes || *modes > max_modes)) {
    throw InputError("modes",
                     "must be from " + std::to_string(limits::min_modes) + " to " + std::to_string(max_modes));
  }
  if (scale && !(*scale > 0 && *scale <= limits::magnitude))
    throw InputError("scale", "must be positive and finite");
  const py::gil_scoped_release released;
  return convert_file_to_sw(input, output, {modes, scale, overwrite});
}

}  // namespace

void bind_runs(py::module_& module) {
  module.def("run", &run_to_file);
  module.def("resume", &resume_file);
  module.def("converge", &converge_settings);
  module.def("choose", &choose);
  module.def("convert", &convert_file);
  module.def("scan", &scan_to_folder);
  module.def(
      "require_output", [](const std::string& path) { read_summary(path); },
      py::call_guard<py::gil_scoped_release>());
}

}  // namespace vlaskew::python
