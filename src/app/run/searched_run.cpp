// Drives a search for `run`, `resume`, `check` and `choose_settings`. The first two keep the best run so far in the
// output file PATH. A round's base run is written to PATH.round, and takes the place of PATH once its error is
// known. PATH.search holds the saved `RunCache`. Both are removed when the search ends, and losing either costs
// only time.
#include "app/run/searched_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "app/accuracy/search.hpp"
#include "initial/start.hpp"
#include "io/reading.hpp"
#include "io/search_record.hpp"
#include "model/validate.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/callbacks.hpp"
#include "vlaskew/accuracy.hpp"

namespace vlaskew {
namespace accuracy {
namespace {

namespace fs = std::filesystem;

/// A run of less work takes a fraction of a second, and is simply made again if it turns out to be wanted.
constexpr double work_worth_recording = 1.5e7;

/// The user's configuration, with the settings of the model.
Configuration configuration_of(const Configuration& wanted, const Model& model) {
  Configuration chosen = {problem_of(model), wanted.output, {}, {}, wanted.constants};
  chosen.problem.accuracy_of.clear();
  fill_in_intervals(chosen);
  // The step divides the first interval that was given, but not always the others.
  const double step = std::abs(model.time.step);
  for (double* interval : {&chosen.output.snapshot_every, &chosen.output.fields_every}) {
    const double steps = std::max(1.0, std::round(*interval / step));
    if (*interval > 0 && std::abs(*interval / step - steps) > 1e-9 * steps) *interval = steps * step;
  }
  return chosen;
}

/// Whether the key is one of the points, the step and the modes, and is left to the search.
bool is_open_key(const std::string& key, const Model& model) {
  const Request request = model.request.value_or(Request{});
  for (std::size_t s = 0; s < request.species.size(); ++s) {
    if (key == model.species[s].key() + ".modes") return request.species[s].modes;
  }
  return (key == "space.points" && request.points) || (key == "time.step" && request.step);
}

void warn_about_result(const Round& round, const Callbacks& callbacks) {
  if (!wants_warnings(callbacks)) return;
  for (const Notice& warning : initial_state(round.model).notices) warn(callbacks, warning);
  for (const Notice& warning : round.warnings) warn(callbacks, warning);
}

/// The same error, with a line added on where the results are.
RunError with_last_line(const Error& error, const std::string& line) {
  return RunError(Notice{error.kind(), error.notice().key, error.what() + ("\n" + line), error.notice().suggested});
}

class SearchedRun {
 public:
  SearchedRun(const Configuration& wanted, const std::string& path, const RunOptions& options, bool resumes)
      : wanted_(wanted),
        options_(options),
        runs_(options),
        file_(path, resumes || options.overwrite),
        round_path_(path + ".round"),
        cache_path_(path + ".search"),
        has_file_(resumes) {
    if (resumes) {
      runs_.restore(output::read_arrays(cache_path_));
    } else {
      remove_side_files();
      file_.keep_existing();
    }
    runs_.start_recorded_run = [this](const Model& model, const SetupProgress& progress) {
      if (work_of(model) < work_worth_recording) return std::unique_ptr<RecordedRun>();
      fs::remove(round_path_);
      return RecordedRun::start(configuration_of(wanted_, model), round_path_, round_options({}), progress);
    };
    runs_.after_run = [this] {
      if (has_file_ && since_cache_saved_.seconds() > 2) save_cache();
    };
  }

  RunSummary run() {
    Search search(model_of(wanted_.problem), wanted_.output, runs_);
    std::optional<Round> best;
    try {
      while (!best || !best->is_last) {
        best = search.next_round();
        if (!best->is_last && round_file_status(best->model) == Status::complete)
          publish_round(best->estimate, true);
      }
      if (write(*best, options_.callbacks)) {
        remove_side_files();
        file_.discard_existing();
        warn_about_result(*best, options_.callbacks);
        return read_summary(file_.path());
      }
    } catch (const Stopped&) {
      write_best_if_cheap(best, search.model());
    } catch (const Error& error) {
      if (!has_file_) {
        remove_side_files();
        throw;
      }
      if (const std::optional<std::string> aside = file_.restore_existing()) {
        remove_side_files();
        throw with_last_line(error, fmt::format("{} is as it was before this run. The best run so far is in {}.",
                                                file_.path(), *aside));
      }
      save_cache();
      throw with_last_line(error, fmt::format("The best run so far is in {}.", file_.path()));
    }
    if (!has_file_ && fs::exists(round_path_)) publish_round(std::nullopt, true, true);
    if (!has_file_) {
      RunSummary nothing;
      nothing.status = Status::interrupted;
      nothing.stopped_in_setup = true;
      return nothing;
    }
    save_cache();
    file_.discard_existing();
    return read_summary(file_.path());
  }

 private:
  /// For the run of one round. Its warnings are dropped, since they may be about settings that are not the last.
  [[nodiscard]] RunOptions round_options(Callbacks callbacks) const {
    callbacks = without_warnings(std::move(callbacks));
    callbacks.projected = {};
    return {true, options_.execution, callbacks, options_.require_room};
  }

  /// The status of PATH.round, if it holds a run of this model.
  [[nodiscard]] std::optional<Status> round_file_status(const Model& model) const try {
    if (!fs::exists(round_path_)) return std::nullopt;
    const RunSummary summary = read_summary(round_path_);
    if (summary.configuration != to_toml(configuration_of(wanted_, model))) return std::nullopt;
    return summary.status;
  } catch (const InputError&) {
    return std::nullopt;
  }

  /// Puts the round's run in the output file, after making or finishing it if need be. Returns false if stopped.
  bool write(const Round& round, const Callbacks& callbacks) {
    const std::optional<Status> status = round_file_status(round.model);
    if (status != Status::complete) {
      const bool goes_on = status == Status::interrupted || status == Status::running;
      if (!goes_on) fs::remove(round_path_);
      const RunSummary summary =
          goes_on ? resume(round_path_, {}, round_options(callbacks))
                  : run_consuming(configuration_of(wanted_, round.model), round_path_, round_options(callbacks));
      if (summary.status != Status::complete) return false;
    }
    publish_round(round.estimate, !round.is_last);
    return true;
  }

  /// After a request to stop, writes the best settings so far to the file, if their run takes only a moment.
  void write_best_if_cheap(const std::optional<Round>& best, const Model& tried) {
    const Model& model = best ? best->model : tried;
    if (work_of(model) >= work_worth_recording) return;
    // This overwrites any recording of the round in progress, which has no error estimate yet.
    if (best) {
      write(*best, {});
    } else if (!has_file_) {
      fs::remove(round_path_);
      run_consuming(configuration_of(wanted_, model), round_path_, round_options({}));
    }
  }

  /// Makes PATH.round the output file. `goes_on` marks the search as unfinished, and `copies` keeps PATH.round too.
  void publish_round(const std::optional<ErrorEstimate>& estimate, bool goes_on, bool copies = false) {
    // The output may be a link to another disk, where a rename fails.
    std::error_code error;
    if (!copies) fs::rename(round_path_, file_.draft(), error);
    if (copies || error) fs::copy_file(round_path_, file_.draft(), fs::copy_options::overwrite_existing);
    output::edit_draft(file_, h5::File::Mode::update, 1 << 16, [&](const h5::File& file) {
      output::write_search(file, to_toml(wanted_), estimate, goes_on);
    });
    file_.publish();
    has_file_ = true;
    if (goes_on) save_cache();
  }

  void save_cache() {
    output::write_arrays(cache_path_, runs_.saved());
    since_cache_saved_.restart();
  }

  void remove_side_files() const {
    std::error_code ignored;
    fs::remove(round_path_, ignored);
    fs::remove(cache_path_, ignored);
  }

  const Configuration& wanted_;
  const RunOptions& options_;
  RunCache runs_;
  output::Destination file_;
  std::string round_path_, cache_path_;
  bool has_file_;  ///< whether PATH holds a run of this search
  Stopwatch since_cache_saved_;
};

}  // namespace

Advice advise_on_search(const Configuration& wanted) {
  const Model model = model_of(wanted.problem);
  const Model first = SettingsChooser(model, wanted.output).first_guess();
  Advice advice;
  try {
    advice = advise(configuration_of(wanted, first));
  } catch (const InputError& error) {
    if (!is_open_key(error.key(), model)) throw;
  }
  // The search will refine what is too coarse at its start.
  const auto is_open = [&](const Notice& notice) { return is_open_key(notice.key, model); };
  advice.notices.erase(std::remove_if(advice.notices.begin(), advice.notices.end(), is_open), advice.notices.end());
  advice.warnings = texts_of(advice.notices);
  advice.notes = {
      fmt::format("A run will choose the settings that are left out, for an accuracy of {:g}. Its search starts "
                  "from {}, which take {} of memory.",
                  model.request.value_or(Request{}).accuracy, describe_settings(first),
                  format_bytes(static_cast<double>(memory_estimate(first))))};
  return advice;
}

RunSummary run_search(const Configuration& wanted, const std::string& path, const RunOptions& options) {
  validate(model_of(wanted.problem));
  SearchedRun search(wanted, path, options, false);
  for (const Notice& warning : warnings_of(wanted)) warn(options.callbacks, warning);
  return search.run();
}

RunSummary resume_search(const std::string& path, const std::vector<std::string>& overrides,
                         const RunOptions& options) {
  const std::string text = output::read_request(path);
  const Configuration wanted = parse_configuration(text, path, overrides);
  if (to_toml(wanted) != to_toml(parse_configuration(text, path))) {
    throw InputError(
        fmt::format("{}: its search for settings is not over, so nothing can be changed yet; resume it "
                    "as it is, or start a new run",
                    path));
  }
  return SearchedRun(wanted, path, options, true).run();
}

}  // namespace accuracy

Choice choose_settings(const Configuration& configuration, const RunOptions& options) {
  using namespace accuracy;
  const Model model = model_of(configuration.problem);
  validate(model);
  if (!model.request)
    throw InputError("accuracy", "is not set, so there is nothing to choose", Notice::Kind::missing_key, "1e-2");
  RunCache runs(options);
  Search search(model, configuration.output, runs);
  Round round;
  try {
    while (!round.is_last) round = search.next_round();
  } catch (const Stopped&) {
    return {configuration, round.estimate, true};
  }
  for (const Notice& warning : round.warnings) warn(options.callbacks, warning);
  Choice choice{configuration_of(configuration, round.model), round.estimate};
  choice.configuration.warnings = configuration.warnings;
  choice.configuration.notices = configuration.notices;
  return choice;
}

}  // namespace vlaskew
