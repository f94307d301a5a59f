// The host's cores, for the work that no kernel does: projecting an initial state, and evaluating expressions.
#pragma once

#include <cstddef>
#include <functional>

#include "vlaskew/runtime.hpp"

namespace vlaskew {

/// As many threads as OpenMP allows and `execution` asks for, and no more than this rank's share of the machine.
int threads_for_host_work(const Execution& execution);

/// Calls `work(piece, thread)` for each piece, on up to `threads` threads, of which the caller's is number 0. After
/// an exception no more pieces start, and the exception of the lowest piece that failed is rethrown.
void in_parallel(std::size_t pieces, int threads, const std::function<void(std::size_t, int)>& work);

}  // namespace vlaskew
