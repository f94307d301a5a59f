// How the vector shape places its large arrays in memory.
#pragma once

#include "kernels/backend/compat.hpp"

namespace vlaskew::cpu {

/// Asks the system for huge pages for a large array, since kernels walk many rows at once, each on another page.
void advise_huge_pages(char* data, Index bytes);

/// Zeroes an array. Each thread zeroes its share of a large one, since a page is placed in the memory next to the
/// thread that touches it first.
void clear_on_threads(char* data, Index bytes, int threads);

}  // namespace vlaskew::cpu
