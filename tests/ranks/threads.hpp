// Ranks that are threads of one process, which start at no cost, and need no MPI.
#pragma once

#include <condition_variable>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <iostream>
#include <map>
#include <mutex>
#include <thread>

#include "vlaskew/ranks.hpp"

namespace vlaskew::test {

/// A message is read only when its receiver waits, so a buffer that is touched too early shows.
class ThreadRank : public Ranks {
 public:
  struct Shared {
    int size;
    std::mutex mutex = {};
    std::condition_variable changed = {};
    std::map<std::pair<int, int>, std::deque<Message>> mail = {};  ///< by sender and receiver
    std::map<int, const void*> offered = {};
    long arrivals = 0;
  };

  ThreadRank(Shared& shared, int rank) : shared_(shared), rank_(rank) {}

  long exchanges = 0;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return shared_.size; }
  [[nodiscard]] int on_this_machine() const override { return shared_.size; }

  void gather(const void* own, std::size_t bytes, void* all) override {
    std::unique_lock lock(shared_.mutex);
    shared_.offered[rank_] = own;
    meet(lock);
    for (int r = 0; r < size(); ++r) std::memcpy(static_cast<char*>(all) + r * bytes, shared_.offered[r], bytes);
    meet(lock);
  }

  void post(const std::vector<Message>& sent, const std::vector<Message>& received) override {
    ++exchanges;
    const std::lock_guard lock(shared_.mutex);
    for (const Message& message : sent) shared_.mail[{rank_, message.peer}].push_back(message);
    expected_.insert(expected_.end(), received.begin(), received.end());
    shared_.changed.notify_all();
  }

  void wait() override {
    std::unique_lock lock(shared_.mutex);
    for (const Message& message : expected_) {
      std::deque<Message>& box = shared_.mail[{message.peer, rank_}];
      until(lock, [&] { return !box.empty(); });
      if (box.front().count != message.count) give_up("two messages that should match differ in size");
      std::copy_n(box.front().values, message.count, message.values);
      box.pop_front();
    }
    expected_.clear();
    shared_.changed.notify_all();
    for (int peer = 0; peer < size(); ++peer) until(lock, [&] { return shared_.mail[{rank_, peer}].empty(); });
  }

  void meet_after_failure(const std::string& /*message*/) override {
    std::unique_lock lock(shared_.mutex);
    meet(lock);
  }
  [[noreturn]] void abort(const std::string& message) override { give_up(message.c_str()); }

 private:
  [[noreturn]] static void give_up(const char* cause) {
    std::cerr << cause << '\n';
    std::abort();
  }

  template <class Condition>
  void until(std::unique_lock<std::mutex>& lock, const Condition& holds) {
    if (!shared_.changed.wait_for(lock, std::chrono::minutes(2), holds)) give_up("the ranks wait for each other");
  }

  void meet(std::unique_lock<std::mutex>& lock) {
    const long all = (shared_.arrivals++ / size() + 1) * size();
    if (shared_.arrivals == all) shared_.changed.notify_all();
    until(lock, [&] { return shared_.arrivals >= all; });
  }

  Shared& shared_;
  int rank_;
  std::vector<Message> expected_;
};

/// The result of `work(ranks)` on each. It may use no macro of Catch2's, and must throw nothing.
template <class Work>
auto on_threads(int count, const Work& work) {
  ThreadRank::Shared shared{count};
  std::vector<std::invoke_result_t<Work, Ranks&>> results(count);
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int rank = 0; rank < count; ++rank) {
    threads.emplace_back([&, rank] {
      ThreadRank own(shared, rank);
      results[rank] = work(own);
    });
  }
  for (std::thread& thread : threads) thread.join();
  return results;
}

/// Only the vector shape on one thread may run beside others.
inline Execution on_thread(Ranks& ranks) { return {Shape::vector, 1, 0, &ranks}; }

}  // namespace vlaskew::test
