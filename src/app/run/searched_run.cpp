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
#include "app/recording/forecast.hpp"
#include "initial/start.hpp"
#include "io/reading.hpp"
#include "io/search_record.hpp"
#include "model/mixture.hpp"
#include "model/validate.hpp"
#include "settings/mixture_course.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/callbacks.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/accuracy.hpp"

namespace vlaskew {
namespace accuracy {
namespace {

namespace fs = std::filesystem;

/// A run of less work takes a fraction of a second, and is simply made again if it turns out to be wanted.
constexpr double work_worth_recording = 1.5e7;

/// The user's configuration, with the settings of the model.
Configuration configuration_of(const Configuration& wanted, const Model& model) {
  Configuration chosen = {problem_of(model), wanted.output, wanted.initial_file, {}, wanted.constants};
  chosen.problem.accuracy_of.clear();
  chosen.problem.wave = wanted.problem.wave;
  fill_in_intervals(chosen);
  // The step divides the first interval that was given, but not always the others.
  const double step = std::abs(model.time.step);
  for (double* interval : {&chosen.output.snapshot_every, &chosen.output.fields_every}) {
    const double steps = std::max(1.0, std::round(*interval / step));
    if (*interval > 0 && std::abs(*interval / step - steps) > 1e-9 * steps) *interval = steps * step;
  }
  return chosen;
}

/// Whether the key is left to the search, so that the user has nothing to change there.
bool is_open_key(const std::string& key, const Model& model) {
  const Request request = model.request.value_or(Request{});
  for (std::size_t s = 0; s < request.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const auto is_key = [&](const char* name) { return key == species.key() + "." + name; };
    if (is_key("modes")) return request.species[s].modes;
    if (is_key("collisions") || is_key("hypercollisions")) return request.species[s].collisions;
    for (const auto& [name, member] : {std::pair{"shift", &VelocityAxis::shift}, {"scale", &VelocityAxis::scale}}) {
      const auto is_given = [member = member](const VelocityAxis& axis) { return (axis.*member).has_value(); };
      if (is_key(name)) return std::none_of(species.axes.begin(), species.axes.end(), is_given);
    }
  }
  return (key == "space.points" && request.points) || (key == "time.step" && request.step);
}

Notices without_open_keys(Notices notices, const Model& wanted) {
  const auto is_open = [&](const Notice& notice) { return is_open_key(notice.key, wanted); };
  notices.erase(std::remove_if(notices.begin(), notices.end(), is_open), notices.end());
  return notices;
}

/// Those about the initial state and from the run itself, where the user can do something about them.
void warn_about_result(const Round& round, const Model& wanted, const RunOptions& options) {
  Ranks* const ranks = if_several(options.execution.ranks);
  if (!any_of_ranks(ranks, wants_warnings(options.callbacks))) return;
  Notices all =
      initial_state(round.model, {}, {round.model.space.axes, ranks}, threads_for_host_work(options.execution))
          .notices;
  all.insert(all.end(), round.warnings.begin(), round.warnings.end());
  fail_together(ranks, [&] {
    for (const Notice& warning : without_open_keys(all, wanted)) warn(options.callbacks, warning);
  });
}

/// The same error, with a line added on where the results are.
RunError with_last_line(const Error& error, const std::string& line) {
  return RunError(Notice{error.kind(), error.notice().key, error.what() + ("\n" + line), error.notice().suggested});
}

/// On several ranks, all make each call. Only the first touches the output and the round's file, apart from what a
/// recorded run does itself.
class SearchedRun {
 public:
  SearchedRun(const Configuration& wanted, const std::string& path, const RunOptions& options, bool resumes)
      : wanted_(wanted),
        options_(options),
        runs_(options),
        ranks_(runs_.ranks()),
        path_(path),
        round_path_(path + ".round"),
        cache_path_(path + ".search"),
        has_file_(resumes) {
    on_leader(ranks_, [&] { file_.emplace(path, resumes || options.overwrite); });
    if (resumes) {
      restore_cache();
    } else {
      remove_side_files();
      on_leader(ranks_, [&] { file_->keep_existing(); });
    }
    runs_.start_recorded_run = [this](const Model& model, const Execution& execution,
                                      const SetupProgress& progress) {
      // A search of many short runs must have a file soon too.
      const bool is_late = !has_file_ && any_of_ranks(ranks_, elapsed_.seconds() > 1);
      if (work_of(model) < work_worth_recording && !is_late) return std::unique_ptr<RecordedRun>();
      remove_round();
      RunOptions own = round_options({});
      own.execution.threads = execution.threads;
      return RecordedRun::start(configuration_of(wanted_, model), round_path_, own, progress);
    };
    runs_.after_run = [this](const Model& model) {
      if (!has_file_ && round_file_status(model) == Status::complete) return publish_round(nullptr, true, true);
      if (has_file_ && any_of_ranks(ranks_, since_cache_saved_.seconds() > 2)) save_cache();
    };
  }

  RunSummary run() {
    const Model wanted = model_of(wanted_.problem);
    Search search(wanted, wanted_.output, runs_);
    std::optional<Round> best;
    try {
      while (!best || !best->is_last) {
        best = search.next_round();
        if (!best->is_last && round_file_status(best->model) == Status::complete) publish_round(&*best, true);
      }
      if (write(*best, options_.callbacks)) {
        remove_side_files();
        warn_about_result(*best, wanted, options_);
        return finish();
      }
    } catch (const Stopped&) {
      write_best_if_cheap(best, search.model());
    } catch (const Error& error) {
      fail(error);
    }
    if (!has_file_ && any_of_ranks(ranks_, leads(ranks_) && fs::exists(round_path_)))
      publish_round(nullptr, true, true);
    if (!has_file_) {
      RunSummary nothing;
      nothing.status = Status::interrupted;
      nothing.stopped_in_setup = true;
      return nothing;
    }
    save_cache();
    return finish();
  }

 private:
  RunSummary finish() {
    on_leader(ranks_, [&] { file_->discard_existing(); });
    RunSummary summary;
    fail_together(ranks_, [&] { summary = read_summary(path_); });
    return summary;
  }

  /// Throws the error that is being handled again, with a line on where the results are.
  [[noreturn]] void fail(const Error& error) {
    if (!has_file_) {
      remove_side_files();
      throw;
    }
    std::string line;
    on_leader(ranks_, [&] {
      if (const std::optional<std::string> aside = file_->restore_existing())
        line = fmt::format("{} is as it was before this run. The best run so far is in {}.", path_, *aside);
    });
    line = first_text(ranks_, line);
    line.empty() ? save_cache() : remove_side_files();
    throw with_last_line(error, line.empty() ? fmt::format("The best run so far is in {}.", path_) : line);
  }

  /// For the run of one round. Its warnings are dropped, since they may be about settings that are not the last.
  [[nodiscard]] RunOptions round_options(Callbacks callbacks) const {
    callbacks = without_warnings(std::move(callbacks));
    callbacks.projected = {};
    callbacks.forecast = {};
    return {true, options_.execution, callbacks, options_.require_room};
  }

  /// The status of PATH.round, if it holds a run of this model.
  [[nodiscard]] std::optional<Status> round_file_status(const Model& model) const {
    std::optional<Status> status;
    on_leader(ranks_, [&] {
      if (!fs::exists(round_path_)) return;
      try {
        const RunSummary summary = read_summary(round_path_);
        if (summary.configuration == to_toml(configuration_of(wanted_, model))) status = summary.status;
      } catch (const InputError&) {
        status.reset();
      }
    });
    return from_each(ranks_, status).front();
  }

  /// Puts the round's run in the output file, after making or finishing it if need be. Returns false if stopped.
  bool write(const Round& round, const Callbacks& callbacks) {
    const std::optional<Status> status = round_file_status(round.model);
    if (status != Status::complete) {
      const bool goes_on = status == Status::interrupted || status == Status::running;
      if (!goes_on) remove_round();
      const RunSummary summary =
          goes_on ? resume(round_path_, {}, round_options(callbacks))
                  : run_consuming(configuration_of(wanted_, round.model), round_path_, round_options(callbacks));
      if (summary.status != Status::complete) return false;
    }
    publish_round(&round, !round.is_last);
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
      remove_round();
      run_consuming(configuration_of(wanted_, model), round_path_, round_options({}));
    }
  }

  /// Makes PATH.round the output file, with what is known of its `round`, if anything. `goes_on` marks the search
  /// as unfinished, and `copies` keeps PATH.round too.
  void publish_round(const Round* round, bool goes_on, bool copies = false) {
    on_leader(ranks_, [&] {
      output::Destination& file = file_.value();
      // The output may be a link to another disk, where a rename fails.
      std::error_code error;
      if (!copies) fs::rename(round_path_, file.draft(), error);
      if (copies || error) fs::copy_file(round_path_, file.draft(), fs::copy_options::overwrite_existing);
      output::edit_draft(file, h5::File::Mode::update, 1 << 16, [&](const h5::File& draft) {
        output::write_search(draft, to_toml(wanted_),
                             round != nullptr ? std::optional(round->estimate) : std::nullopt, goes_on);
        if (round != nullptr && round->wave) output::write_wave(draft, round->wave);
      });
      file.publish();
    });
    has_file_ = true;
    if (goes_on) save_cache();
  }

  /// The first rank's file has the finished runs. Each rank's has its part of the run that was stopped.
  [[nodiscard]] std::string own_cache_path() const {
    return leads(ranks_) ? cache_path_ : fmt::format("{}.{}", cache_path_, ranks_->rank());
  }

  void restore_cache() {
    Checkpoint arrays = output::read_arrays(cache_path_);
    // All ranks must know the same runs.
    const std::vector<std::size_t> sizes = from_each(ranks_, arrays.size());
    if (std::adjacent_find(sizes.begin(), sizes.end(), std::not_equal_to<>()) != sizes.end()) return;
    runs_.restore(arrays, leads(ranks_) ? arrays : output::read_arrays(own_cache_path()));
  }

  void save_cache() {
    fail_together(ranks_, [&] {
      Checkpoint arrays = runs_.unfinished();
      if (leads(ranks_)) arrays.merge(runs_.finished());
      if (!arrays.empty() || leads(ranks_)) output::write_arrays(own_cache_path(), arrays);
    });
    since_cache_saved_.restart();
  }

  void remove_round() const {
    on_leader(ranks_, [&] { fs::remove(round_path_); });
  }

  void remove_side_files() const {
    std::error_code ignored;
    if (leads(ranks_)) fs::remove(round_path_, ignored);
    fs::remove(own_cache_path(), ignored);
  }

  const Configuration& wanted_;
  const RunOptions& options_;
  RunCache runs_;
  Ranks* ranks_;
  std::optional<output::Destination> file_;  ///< on the first rank
  std::string path_, round_path_, cache_path_;
  bool has_file_;  ///< whether PATH holds a run of this search
  Stopwatch elapsed_, since_cache_saved_;
};

}  // namespace

Forecast forecast_search(const Configuration& wanted, const Execution& execution) {
  SettingsChooser chooser(model_of(wanted.problem), wanted.output, nullptr);
  const Model first = chooser.first_guess();
  const double seconds = predicted_seconds(configuration_of(wanted, first), execution);
  return {timeline(first).steps(), seconds,
          describe_cost("On this machine, the search's first run", first, seconds, chooser.step_cause(first)) +
              describe_search_cost(seconds) + chooser.hint()};
}

Advice advise_on_search(const Configuration& wanted) {
  const Model model = model_of(wanted.problem);
  const Model first = SettingsChooser(model, wanted.output, nullptr).first_guess();
  Advice advice;
  try {
    advice = advise(configuration_of(wanted, first));
  } catch (const InputError& error) {
    if (!is_open_key(error.key(), model)) throw;
  }
  // The search will refine what is too coarse at its start.
  advice.notices = without_open_keys(advice.notices, model);
  advice.warnings = texts_of(advice.notices);
  advice.notes = {
      fmt::format("A run will choose the settings that are left out, for an accuracy of {:g}. Its search starts "
                  "from {}, which take {} of memory.",
                  model.request.value_or(Request{}).accuracy, describe_settings(first),
                  format_bytes(static_cast<double>(memory_estimate(first))))};
  if (mixture_of(first).empty()) return advice;
  for (std::string& note : input::describe_mixture(first, initial_state(first).snapshot))
    advice.notes.push_back(std::move(note));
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
  std::string text;
  Configuration wanted;
  fail_together(if_several(options.execution.ranks), [&] {
    text = output::read_request(path);
    wanted = parse_configuration(text, path, overrides);
  });
  if (!overrides.empty() && to_toml(wanted) != to_toml(parse_configuration(text, path))) {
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
  for (const Notice& warning : without_open_keys(round.warnings, model)) warn(options.callbacks, warning);
  Choice choice{configuration_of(configuration, round.model), round.estimate};
  choice.configuration.warnings = configuration.warnings;
  choice.configuration.notices = configuration.notices;
  return choice;
}

}  // namespace vlaskew
