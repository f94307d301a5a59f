// Many simulations in lockstep. Each queues its own kernels, and the queues are merged: members of the same kind
// share every launch, and one that has converged leaves its gate shut.
#include "simulation/simulation_state.hpp"

namespace vlaskew {
namespace {

using Member = Simulation::Implementation;

bool is_batched(const Member& member) {
  const Device& device = member.engine.device;
  return device.execution().shape == Shape::team && device.ranks() == nullptr;
}

void submit_together(const std::vector<Member*>& members, bool waits) {
  if (members.empty()) return;
  std::vector<Queue*> queues;
  queues.reserve(members.size());
  for (Member* member : members) queues.push_back(&member->engine.device.queue());
  queues.front()->submit(queues.data(), queues.size());
  if (waits) queues.front()->wait();
}

class Batch {
 public:
  struct Entry {
    Member* member;
    std::exception_ptr* error;
    Outcome outcome = Outcome::done;
    bool looks = false;
  };
  std::vector<Entry> entries;

  void step() {
    each([](Entry& own) {
      own.member->open_step();
      own.outcome = own.member->engine.begin(own.member->time_at(own.member->steps), own.member->next_step());
    });
    // What those that are done have queued since then is held back, to share its launches with the rest.
    const auto is_waiting = [](const Entry& own) { return own.outcome == Outcome::waiting; };
    while (submit(is_waiting, true)) {
      each([&](Entry& own) {
        if (is_waiting(own)) own.outcome = own.member->engine.proceed();
      });
    }
    submit([](const Entry& /*any*/) { return true; }, false);
    each([](Entry& own) { own.looks = own.member->close_step(own.outcome); });
    if (!submit([](const Entry& own) { return own.looks; }, true)) return;
    each([](Entry& own) {
      if (own.looks) own.member->check_health();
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
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (is_batched(*members[i]->implementation_)) {
      batch.entries.push_back({members[i]->implementation_.get(), &errors[i]});
      continue;
    }
    try {
      members[i]->advance(steps);
    } catch (...) {
      errors[i] = std::current_exception();
    }
  }
  const auto goes_on = [](const Batch::Entry& own) { return !*own.error; };
  for (std::int64_t step = 0; step < steps && std::any_of(batch.entries.begin(), batch.entries.end(), goes_on);
       ++step) {
    batch.step();
  }
  return errors;
}

void measure_together(const std::vector<Simulation*>& members, bool maps) {
  std::vector<Member*> batch;
  for (Simulation* simulation : members) {
    if (!is_batched(*simulation->implementation_)) continue;
    batch.push_back(simulation->implementation_.get());
    batch.back()->request_measurement(maps);
  }
  submit_together(batch, true);
  for (Member* member : batch) member->measurement = Member::Measurement::arrived;
}

}  // namespace vlaskew
