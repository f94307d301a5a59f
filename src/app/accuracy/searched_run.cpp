// A round's run is written to PATH.round, and takes the file's place once its error is known. PATH.search holds the
// laboratory's notes. Both go when the search is over, and losing either costs only time.
#include "app/accuracy/searched_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "app/accuracy/search.hpp"
#include "io/reading.hpp"
#include "io/search_record.hpp"
#include "vlaskew/accuracy.hpp"

namespace vlaskew {
namespace accuracy {
namespace {

namespace fs = std::filesystem;

/// A run of less work takes a fraction of a second, and is simply made again if it turns out to be wanted.
constexpr double work_worth_recording = 1.5e7;

Configuration configuration_of(const Configuration& wanted, const Problem& problem) {
  Configuration chosen = {problem, wanted.output, {}, {}, wanted.constants};
  fill_in_intervals(chosen);
  // The step divides the first interval that was given, but not always the others.
  const double step = std::abs(problem.time.step);
  for (double* interval : {&chosen.output.snapshot_every, &chosen.output.fields_every}) {
    const double steps = std::max(1.0, std::round(*interval / step));
    if (*interval > 0 && std::abs(*interval / step - steps) > 1e-9 * steps) *interval = steps * step;
  }
  return chosen;
}

void tell_of_result(const Round& round, const Callbacks& callbacks) {
  if (!callbacks.notice) return;
  for (const std::string& warning : initial_state(round.problem).warnings) callbacks.notice(warning);
  if (!round.estimate.limit.empty()) callbacks.notice(shortfall(round.estimate));
}

class SearchedRun {
 public:
  SearchedRun(const Configuration& wanted, const std::string& path, const RunOptions& options, bool resumes)
      : wanted_(wanted),
        options_(options),
        laboratory_(options),
        file_(path, resumes || options.overwrite),
        round_path_(path + ".round"),
        notes_path_(path + ".search"),
        has_file_(resumes) {
    if (resumes) {
      laboratory_.take_notes(output::read_arrays(notes_path_));
    } else {
      remove_side_files();
      file_.keep_existing();
    }
    laboratory_.record = [this](const Problem& problem, const SetupProgress& progress) {
      if (work_of(problem) < work_worth_recording) return std::unique_ptr<RecordedRun>();
      fs::remove(round_path_);
      return RecordedRun::start(configuration_of(wanted_, problem), round_path_, quietly({}), progress);
    };
    laboratory_.after_run = [this] {
      if (has_file_ && since_notes_.seconds() > 2) keep_notes();
    };
  }

  RunSummary run() {
    Search search(wanted_, laboratory_);
    std::optional<Round> best;
    try {
      while (!best || !best->is_last) {
        best = search.next_round();
        if (!best->is_last && round_file_holds(best->problem) == Status::complete) adopt(best->estimate, true);
      }
      if (write(*best, options_.callbacks)) {
        remove_side_files();
        file_.discard_existing();
        tell_of_result(*best, options_.callbacks);
        return read_summary(file_.path());
      }
    } catch (const Stopped&) {
      keep_something(best, search.problem());
    } catch (const Error& error) {
      if (!has_file_) {
        remove_side_files();
        throw;
      }
      if (const std::optional<std::string> aside = file_.restore_existing()) {
        remove_side_files();
        throw RunError(fmt::format("{}\n{} is as it was before this run. The best run so far is in {}.",
                                   error.what(), file_.path(), *aside));
      }
      keep_notes();
      throw RunError(fmt::format("{}\nThe best run so far is in {}.", error.what(), file_.path()));
    }
    if (!has_file_ && fs::exists(round_path_)) adopt(std::nullopt, true, true);
    if (!has_file_) {
      RunSummary nothing;
      nothing.status = Status::interrupted;
      nothing.stopped_in_setup = true;
      return nothing;
    }
    keep_notes();
    file_.discard_existing();
    return read_summary(file_.path());
  }

 private:
  [[nodiscard]] RunOptions quietly(Callbacks callbacks) const {
    callbacks.notice = {};
    callbacks.projected = {};
    return {true, options_.execution, callbacks, options_.require_room};
  }

  [[nodiscard]] std::optional<Status> round_file_holds(const Problem& problem) const try {
    if (!fs::exists(round_path_)) return std::nullopt;
    const RunSummary summary = read_summary(round_path_);
    if (summary.configuration != to_toml(configuration_of(wanted_, problem))) return std::nullopt;
    return summary.status;
  } catch (const InputError&) {
    return std::nullopt;
  }

  /// Returns false if it was stopped.
  bool write(const Round& round, const Callbacks& callbacks) {
    const std::optional<Status> status = round_file_holds(round.problem);
    if (status != Status::complete) {
      const bool goes_on = status == Status::interrupted || status == Status::running;
      if (!goes_on) fs::remove(round_path_);
      const RunSummary summary =
          goes_on ? resume(round_path_, {}, quietly(callbacks))
                  : run_consuming(configuration_of(wanted_, round.problem), round_path_, quietly(callbacks));
      if (summary.status != Status::complete) return false;
    }
    adopt(round.estimate, !round.is_last);
    return true;
  }

  /// After a stop, there is time for a short run only.
  void keep_something(const std::optional<Round>& best, const Problem& tried) {
    const Problem& problem = best ? best->problem : tried;
    if (work_of(problem) >= work_worth_recording) return;
    // The round in progress may have been recorded, and is then lost: it has no estimate yet.
    if (best) {
      write(*best, {});
    } else if (!has_file_) {
      fs::remove(round_path_);
      run_consuming(configuration_of(wanted_, problem), round_path_, quietly({}));
    }
  }

  void adopt(const std::optional<ErrorEstimate>& estimate, bool goes_on, bool copies = false) {
    // The output may be a link to another disk, where a rename fails.
    std::error_code error;
    if (!copies) fs::rename(round_path_, file_.draft(), error);
    if (copies || error) fs::copy_file(round_path_, file_.draft(), fs::copy_options::overwrite_existing);
    output::edit_draft(file_, h5::File::Mode::update, 1 << 16, [&](const h5::File& file) {
      output::write_search(file, to_toml(wanted_), estimate, goes_on);
    });
    file_.publish();
    has_file_ = true;
    if (goes_on) keep_notes();
  }

  void keep_notes() {
    output::write_arrays(notes_path_, laboratory_.notes());
    since_notes_.restart();
  }

  void remove_side_files() const {
    std::error_code ignored;
    fs::remove(round_path_, ignored);
    fs::remove(notes_path_, ignored);
  }

  const Configuration& wanted_;
  const RunOptions& options_;
  RunCache laboratory_;
  output::Destination file_;
  std::string round_path_, notes_path_;
  bool has_file_;  ///< of this search
  Stopwatch since_notes_;
};

}  // namespace

Advice advise_on_search(const Configuration& wanted) {
  const Problem first = Chooser(wanted).first_guess();
  return {
      {fmt::format("A run will choose the settings that are left out, for an accuracy of {:g}. Its search starts "
                   "from {}, which take {} of memory.",
                   wanted.problem.request.value_or(Request{}).accuracy, describe_settings(first),
                   format_bytes(static_cast<double>(memory_estimate(first))))},
      advise(configuration_of(wanted, first)).warnings};
}

RunSummary run_search(const Configuration& wanted, const std::string& path, const RunOptions& options) {
  validate(wanted.problem);
  SearchedRun search(wanted, path, options, false);
  for (const std::string& warning : wanted.warnings) {
    if (options.callbacks.notice) options.callbacks.notice(warning);
  }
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
  validate(configuration.problem);
  if (!configuration.problem.request) throw InputError("accuracy", "is not set, so there is nothing to choose");
  RunCache laboratory(options);
  Search search(configuration, laboratory);
  Round round;
  try {
    while (!round.is_last) round = search.next_round();
  } catch (const Stopped&) {
    return {configuration, round.estimate, true};
  }
  if (options.callbacks.notice && !round.estimate.limit.empty())
    options.callbacks.notice(shortfall(round.estimate));
  Choice choice{configuration_of(configuration, round.problem), round.estimate};
  choice.configuration.warnings = configuration.warnings;
  return choice;
}

}  // namespace vlaskew
