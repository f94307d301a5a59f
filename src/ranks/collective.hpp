// What all ranks do together, on the host. With a null `ranks` each does what one process would.
#pragma once

#include <exception>
#include <string>
#include <vector>

#include "vlaskew/errors.hpp"
#include "vlaskew/ranks.hpp"

namespace vlaskew {

/// Gives null if there is only one rank, so that the caller takes the path of a single process.
template <class AnyRanks>
AnyRanks* if_several(AnyRanks* ranks) {
  return ranks != nullptr && ranks->size() > 1 ? ranks : nullptr;
}

inline bool leads(const Ranks* ranks) { return ranks == nullptr || ranks->rank() == 0; }

/// Gathers one trivially copyable value from each rank, on all ranks.
template <class Plain>
std::vector<Plain> from_each(Ranks* ranks, const Plain& own) {
  std::vector<Plain> all(ranks != nullptr ? ranks->size() : 1, own);
  if (ranks != nullptr) ranks->gather(&own, sizeof own, all.data());
  return all;
}

/// Replaces each value by its sum over the ranks; or, from `first_maximum` on, by the largest. The order is fixed,
/// so all ranks get the same bits, and a run repeats.
void reduce(Ranks* ranks, double* values, std::size_t count, std::size_t first_maximum);
double sum_over(Ranks* ranks, double value);
double largest_over(Ranks* ranks, double value);
bool any_of_ranks(Ranks* ranks, bool value);

/// Broadcasts the text of the lowest rank whose text is not empty.
std::string first_text(Ranks* ranks, const std::string& text);

/// If any rank has an error, all throw that of the lowest, as an `InputError` or else a `RunError`, with its
/// notice.
void share_error(Ranks* ranks, const std::exception_ptr& error);

/// Does work that may fail on some ranks only, and that does not communicate. If it fails on any, all throw.
template <class Work>
void fail_together(Ranks* ranks, const Work& work) {
  if (ranks == nullptr) return work();
  std::exception_ptr error;
  try {
    work();
  } catch (...) {
    error = std::current_exception();
  }
  share_error(ranks, error);
}

/// The same for work that only the first rank does.
template <class Work>
void on_leader(Ranks* ranks, const Work& work) {
  fail_together(ranks, [&] {
    if (leads(ranks)) work();
  });
}

}  // namespace vlaskew
