// Many simulations in lockstep. Each queues its own kernels, and the queues are merged: members of the same kind
// share every launch, and the kernels of one that has converged do nothing.
#include "solver/engine/simulation_state.hpp"

namespace vlaskew {
namespace {

using Member = Simulation::Implementation;

bool is_batched(const Member& member) {
  const Device& device = member.engine.device;
  return device.execution().shape == Shape::team && device.ranks() == nullptr;
}

/// While it lasts, the members queue their kernels, and all go to the execution space of the first.
class Membership {
 public:
  explicit Membership(std::vector<Member*> members) : members_(std::move(members)) {
    for (Member* member : members_) member->engine.device.join_batch(members_.front()->engine.device);
  }
  ~Membership() {
    if (!members_.empty()) members_.front()->engine.device.executor().wait();
    for (Member* member : members_) member->engine.device.leave_batch();
  }
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;

 private:
  std::vector<Member*> members_;
};

void submit_together(const std::vector<Member*>& members, bool waits) {
  if (members.empty()) return;
  std::vector<Queue*> queues;
  queues.reserve(members.size());
  for (Member* member : members) queues.push_back(&member->engine.device.queue());
  Executor& executor = members.front()->engine.device.executor();
  queues.front()->submit(executor, queues.data(), queues.size());
  if (waits) executor.wait();
}

class Batch {
 public:
  struct Entry {
    Member* member;
    std::exception_ptr* error;
    Outcome outcome = Outcome::done;
    bool awaits_results = false;
  };
  std::vector<Entry> entries;

  void step() {
    each([](Entry& own) {
      own.member->open_step();
      own.outcome = own.member->engine.begin(own.member->time_at(own.member->steps), own.member->next_step());
    });
    // A member that is done has queued the end of its step. That is held back, to share its launches with the rest.
    const auto is_waiting = [](const Entry& own) { return own.outcome == Outcome::waiting; };
    while (submit(is_waiting, true)) {
      each([&](Entry& own) {
        if (is_waiting(own)) own.outcome = own.member->engine.proceed();
      });
    }
    submit([](const Entry& /*any*/) { return true; }, false);
    each([](Entry& own) { own.awaits_results = own.member->close_step(own.outcome); });
    if (!submit([](const Entry& own) { return own.awaits_results; }, true)) return;
    each([](Entry& own) {
      if (own.awaits_results) own.member->check_health();
    });
  }

 private:
  /// A member that throws stops alone.
  template <class Action>
  void each(const Action& action) {
    for (Entry& own : entries) {
      try {
        if (!*own.error) action(own);
      } catch (...) {
        *own.error = std::current_exception();
      }
    }
  }

  template <class Filter>
  bool submit(const Filter& wanted, bool waits) {
    std::vector<Member*> members;
    for (const Entry& own : entries) {
      if (!*own.error && wanted(own)) members.push_back(own.member);
    }
    submit_together(members, waits);
    return !members.empty();
  }
};

}  // namespace

std::vector<std::exception_ptr> advance_together(const std::vector<Simulation*>& members, std::int64_t steps) {
  std::vector<std::exception_ptr> errors(members.size());
  Batch batch;
  std::vector<Member*> batched;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (is_batched(*members[i]->implementation_)) {
      batch.entries.push_back({batched.emplace_back(members[i]->implementation_.get()), &errors[i]});
      continue;
    }
    try {
      members[i]->advance(steps);
    } catch (...) {
      errors[i] = std::current_exception();
    }
  }
  const Membership membership(batched);
  const auto goes_on = [](const Batch::Entry& own) { return !*own.error; };
  for (std::int64_t step = 0; step < steps && std::any_of(batch.entries.begin(), batch.entries.end(), goes_on);
       ++step) {
    batch.step();
  }
  submit_together(batched, false);
  return errors;
}

void measure_together(const std::vector<Simulation*>& members, bool maps) {
  std::vector<Member*> batch;
  for (Simulation* simulation : members) {
    if (is_batched(*simulation->implementation_)) batch.push_back(simulation->implementation_.get());
  }
  const Membership membership(batch);
  for (Member* member : batch) member->request_measurement(maps);
  submit_together(batch, true);
  for (Member* member : batch) member->measurement = Member::Measurement::arrived;
}

}  // namespace vlaskew
