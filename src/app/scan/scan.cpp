#include "vlaskew/scan.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <sstream>

#include "app/recording/recorded_run.hpp"
#include "app/scan/folder.hpp"
#include "app/scan/workers.hpp"
#include "support/callbacks.hpp"
#include "support/serialisation.hpp"

namespace vlaskew {
namespace {

using namespace scan;

class LocalQueue : public WorkQueue {
 public:
  [[nodiscard]] bool leads() const override { return true; }
  [[nodiscard]] int processes() const override { return 1; }
  std::size_t take() override { return next_++; }
  std::vector<std::string> exchange(const std::string& text) override { return {text}; }

 private:
  std::size_t next_ = 0;
};

// Links the workers to the queue and to the caller's callbacks.
class Dispatcher {
 public:
  Dispatcher(const ParameterGrid& grid, const std::vector<std::size_t>& order, WorkQueue& queue,
             const Callbacks& callbacks)
      : grid_(grid), order_(order), queue_(queue), callbacks_(callbacks) {}

  Supervisor supervisor() {
    return {[this] { return next_member(); }, [this] { return should_stop(); },
            [this](std::size_t member, const Notice& warning) { warn_once(member, warning); },
            [this](std::size_t member, MemberSummary summary) { summaries_[member] = std::move(summary); }};
  }

  [[nodiscard]] const Summaries& summaries() const { return summaries_; }

 private:
  std::optional<std::size_t> next_member() {
    if (should_stop()) return std::nullopt;
    const std::size_t turn = queue_.take();
    handed_out_ = std::min(turn + 1, grid_.size());
    if (turn >= grid_.size()) return std::nullopt;
    ++taken_;
    return order_[turn];
  }

  bool should_stop() {
    queue_.serve();
    if (stopping_ || elapsed_.seconds() < next_callback_) return stopping_;
    next_callback_ = elapsed_.seconds() + 0.02;
    if (callbacks_.progress) callbacks_.progress(progress());
    stopping_ = callbacks_.should_stop && callbacks_.should_stop();
    return stopping_;
  }

  // Other processes are taken to have as many members in progress as this one.
  [[nodiscard]] Progress progress() const {
    const std::size_t in_progress = (taken_ - summaries_.size()) * queue_.processes();
    const std::size_t done = std::max(summaries_.size(), handed_out_ - std::min(in_progress, handed_out_));
    const double fraction = static_cast<double>(done) / static_cast<double>(grid_.size());
    return {fraction, done > 0 ? elapsed_.seconds() * (1 - fraction) / fraction : 0,
            fmt::format("{} of {} members", done, grid_.size())};
  }

  // Members are much alike, so the same sentence would otherwise come once for each.
  void warn_once(std::size_t member, const Notice& warning) {
    if (reported_.insert(warning.text).second)
      warn(callbacks_, prefixed(fmt::format("member {}: ", member), warning));
  }

  const ParameterGrid& grid_;
  const std::vector<std::size_t>& order_;
  WorkQueue& queue_;
  const Callbacks& callbacks_;
  Summaries summaries_;
  std::set<std::string> reported_;
  std::size_t handed_out_ = 0;  ///< to all processes, as far as this one knows
  std::size_t taken_ = 0;
  bool stopping_ = false;
  Stopwatch elapsed_;
  double next_callback_ = 0;
};

struct Preparation {
  std::unique_ptr<output::Destination> summary_file;  ///< the leader's only
  std::size_t member_bytes = 0, small_member_bytes = 0;
  std::vector<std::size_t> order;
  Summaries known;
};

// Only the leader touches the folder, and all processes throw its error.
Preparation prepare(const ParameterGrid& grid, WorkQueue& queue) {
  Preparation result;
  std::string outcome, failure;
  try {
    if (queue.leads()) {
      const ScanOutline outline = outline_of(grid);
      result.summary_file = claim_folder(grid, outline);
      const Summaries known = read_complete_rows(grid, result.summary_file->path());
      outcome = fmt::format("{} {} {}\n{}", outline.largest_member_bytes, outline.largest_small_member_bytes,
                            fmt::join(order_of_work(grid, known), " "), pack(known));
    }
  } catch (const std::exception&) {
    failure = serialise(std::current_exception());
  }
  for (const std::string& error : queue.exchange(failure)) {
    if (!error.empty()) std::rethrow_exception(deserialise_error(error));
  }
  for (const std::string& text : queue.exchange(outcome)) {
    if (text.empty()) continue;
    std::istringstream line(text.substr(0, text.find('\n')));
    line.imbue(std::locale::classic());
    line >> result.member_bytes >> result.small_member_bytes;
    result.order.assign(std::istream_iterator<std::size_t>(line), {});
    unpack(grid, text.substr(text.find('\n')), result.known);
  }
  return result;
}

// Each member in progress holds two files open, and up to four more while it writes.
std::size_t most_open_members(Shape shape) {
  constexpr rlim_t kept_free = 24;
  rlimit limit = {};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return max_members;
  const rlim_t each = shape == Shape::team ? 2 : 6;
  return std::clamp<rlim_t>((limit.rlim_cur - std::min(limit.rlim_cur, kept_free)) / each, 1, max_members);
}

std::size_t choose_jobs(const ScanOptions& options, Shape shape, std::size_t member_bytes, int processes) {
  if (options.jobs > 0) return options.jobs;
  // Enough to fill a large GPU.
  constexpr std::size_t largest_batch = 256;
  // Ranks are usually started one to a core.
  const std::size_t threads = processes > 1 || shape == Shape::grid ? 1 : build_info().threads;
  const std::size_t wanted = shape == Shape::team ? largest_batch : threads;
  return std::clamp<std::size_t>(available_memory() / 10 * 9 / std::max<std::size_t>(member_bytes, 1), 1, wanted);
}

void run_members(const ParameterGrid& grid, const ScanOptions& options, int processes, const Preparation& prepared,
                 const Supervisor& supervisor) {
  const bool by_size = options.shape == Shape::automatic && build_info().gpu;
  const Shape shape = by_size ? Shape::team : options.shape;
  const std::size_t share = (grid.size() + processes - 1) / processes;
  const std::size_t wanted = std::min(
      choose_jobs(options, shape, by_size ? prepared.small_member_bytes : prepared.member_bytes, processes), share);
  const std::size_t jobs = std::min(wanted, most_open_members(shape));
  if (jobs < wanted) {
    warn(options.callbacks,
         {Notice::Kind::other,
          {},
          fmt::format("The limit on open files (ulimit -n) lets {} of {} members run at once.", jobs, wanted)});
  }
  if (shape == Shape::team || shape == Shape::grid) {
    work(grid, {{shape}, jobs, by_size}, supervisor);
  } else {
    work_on_threads(grid, {shape, 1}, jobs, supervisor);
  }
}

// A repeated value is often a sign of decimal commas, as in "0,5,1,5" for 0.5 and 1.5.
void warn_of_repeats(const ParameterGrid& grid, const Callbacks& callbacks) {
  for (const Variation& variation : grid.variations()) {
    std::set<std::string> seen;
    const auto repeat = std::find_if(variation.values.begin(), variation.values.end(),
                                     [&](const std::string& value) { return !seen.insert(value).second; });
    if (repeat == variation.values.end()) continue;
    warn(callbacks, {Notice::Kind::doubtful_input, variation.key,
                     fmt::format("{} takes the value {} more than once. A comma separates values; the decimal mark "
                                 "is a point.",
                                 escaped(variation.key), escaped(*repeat))});
  }
}

}  // namespace

std::vector<MemberSummary> run_scan(const Scan& scan, const std::string& folder, const ScanOptions& options) {
  const ParameterGrid grid(scan, folder);
  LocalQueue alone;
  WorkQueue& queue = options.queue ? *options.queue : alone;
  Preparation prepared = prepare(grid, queue);

  Dispatcher dispatcher(grid, prepared.order, queue, options.callbacks);
  std::exception_ptr error;
  try {
    if (queue.leads()) warn_of_repeats(grid, options.callbacks);
    run_members(grid, options, queue.processes(), prepared, dispatcher.supervisor());
  } catch (...) {
    // The other processes wait for this one below.
    error = std::current_exception();
  }
  Summaries& summaries = prepared.known;
  for (const std::string& text : queue.exchange(pack(dispatcher.summaries()))) unpack(grid, text, summaries);

  std::vector<MemberSummary> members;
  for (std::size_t member = 0; member < grid.size(); ++member) {
    const auto known = summaries.find(member);
    members.push_back(known != summaries.end() ? std::move(known->second) : summarise_unvisited(grid, member));
  }
  if (prepared.summary_file) prepared.summary_file->publish_text(to_csv(grid, members));
  if (error) std::rethrow_exception(error);
  return members;
}

}  // namespace vlaskew
