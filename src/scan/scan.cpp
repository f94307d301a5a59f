#include "vlaskew/scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "run/recorded_run.hpp"
#include "scan/crew.hpp"
#include "scan/folder.hpp"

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
class Tally {
 public:
  Tally(const Plan& plan, WorkQueue& queue, const Callbacks& callbacks)
      : plan_(plan), queue_(queue), callbacks_(callbacks) {}

  Supervisor supervisor() {
    return {[this] { return next_member(); }, [this] { return should_stop(); },
            [this](std::size_t member, const std::string& text) { notice(member, text); },
            [this](std::size_t member, MemberSummary summary) { summaries_[member] = std::move(summary); }};
  }

  [[nodiscard]] const Summaries& summaries() const { return summaries_; }

 private:
  std::optional<std::size_t> next_member() {
    if (should_stop()) return std::nullopt;
    const std::size_t member = queue_.take();
    handed_out_ = std::min(member + 1, plan_.size());
    if (member >= plan_.size()) return std::nullopt;
    ++taken_;
    return member;
  }

  bool should_stop() {
    queue_.serve();
    if (stopping_ || elapsed_.seconds() < next_callback_) return stopping_;
    next_callback_ = elapsed_.seconds() + 0.02;
    if (callbacks_.progress) callbacks_.progress(progress());
    stopping_ = callbacks_.should_stop && callbacks_.should_stop();
    return stopping_;
  }

  // Other processes are taken to have as many members in hand as this one.
  [[nodiscard]] Progress progress() const {
    const std::size_t in_hand = (taken_ - summaries_.size()) * queue_.processes();
    const std::size_t done = std::max(summaries_.size(), handed_out_ - std::min(in_hand, handed_out_));
    const double fraction = static_cast<double>(done) / static_cast<double>(plan_.size());
    return {fraction, done > 0 ? elapsed_.seconds() * (1 - fraction) / fraction : 0,
            fmt::format("{} of {} members", done, plan_.size())};
  }

  // Members are much alike, so the same sentence would otherwise come once for each.
  void notice(std::size_t member, const std::string& text) {
    if (callbacks_.notice && said_.insert(text).second)
      callbacks_.notice(fmt::format("member {}: {}", member, text));
  }

  const Plan& plan_;
  WorkQueue& queue_;
  const Callbacks& callbacks_;
  Summaries summaries_;
  std::set<std::string> said_;
  std::size_t handed_out_ = 0;  ///< to all processes, as far as this one knows
  std::size_t taken_ = 0;
  bool stopping_ = false;
  Stopwatch elapsed_;
  double next_callback_ = 0;
};

// Only the leader touches the folder, and all processes throw its error.
std::unique_ptr<output::Destination> prepare(const Plan& plan, WorkQueue& queue, std::size_t& member_bytes) {
  std::unique_ptr<output::Destination> summary;
  std::string outcome;
  try {
    if (queue.leads()) {
      const Survey found = survey(plan);
      summary = claim_folder(plan, found);
      outcome = "+" + std::to_string(found.largest_member_bytes);
    }
  } catch (const InputError& error) {
    outcome = std::string("I") + error.what();
  } catch (const std::exception& error) {
    outcome = std::string("R") + error.what();
  }
  for (const std::string& text : queue.exchange(outcome)) {
    if (text.empty()) continue;
    if (text[0] == 'I') throw InputError(text.substr(1));
    if (text[0] == 'R') throw RunError(text.substr(1));
    member_bytes = std::stoull(text);
  }
  return summary;
}

std::size_t choose_jobs(const ScanOptions& options, Shape shape, std::size_t share, std::size_t member_bytes,
                        int processes) {
  // Enough teams to fill a large GPU; each member holds two file descriptors.
  constexpr std::size_t most_teams = 256;
  if (options.jobs > 0) return std::min<std::size_t>(options.jobs, share);
  // Ranks are usually started one to a core.
  const std::size_t threads = processes > 1 || shape == Shape::grid ? 1 : build_info().threads;
  const std::size_t wanted = std::min(shape == Shape::team ? most_teams : threads, share);
  return std::clamp<std::size_t>(available_memory() / 10 * 9 / std::max<std::size_t>(member_bytes, 1), 1, wanted);
}

void run_members(const Plan& plan, const ScanOptions& options, int processes, std::size_t member_bytes,
                 const Supervisor& supervisor) {
  const Shape shape = options.shape == Shape::automatic && build_info().gpu ? Shape::team : options.shape;
  const std::size_t share = (plan.size() + processes - 1) / processes;
  const std::size_t jobs = choose_jobs(options, shape, share, member_bytes, processes);
  if (shape == Shape::team || shape == Shape::grid) {
    work(plan, {shape}, jobs, supervisor);
  } else {
    work_on_threads(plan, {shape, 1}, jobs, supervisor);
  }
}

}  // namespace

std::vector<MemberSummary> run_scan(const Scan& scan, const std::string& folder, const ScanOptions& options) {
  const Plan plan(scan, folder);
  LocalQueue alone;
  WorkQueue& queue = options.queue ? *options.queue : alone;
  std::size_t member_bytes = 0;
  const auto summary_file = prepare(plan, queue, member_bytes);

  Tally tally(plan, queue, options.callbacks);
  std::exception_ptr error;
  try {
    run_members(plan, options, queue.processes(), member_bytes, tally.supervisor());
  } catch (...) {
    // The other processes wait for this one below.
    error = std::current_exception();
  }
  Summaries summaries;
  for (const std::string& text : queue.exchange(pack(tally.summaries()))) unpack(plan, text, summaries);

  std::vector<MemberSummary> members;
  for (std::size_t member = 0; member < plan.size(); ++member) {
    const auto known = summaries.find(member);
    members.push_back(known != summaries.end() ? std::move(known->second) : summarise_unvisited(plan, member));
  }
  if (summary_file) summary_file->publish_text(to_csv(plan, members));
  if (error) std::rethrow_exception(error);
  return members;
}

}  // namespace vlaskew
