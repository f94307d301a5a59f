// The attributes that hold a finished run's fitted wave (docs/output.md).
#pragma once

#include <optional>

#include "io/hdf5/hdf5.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::output {

/// Without a wave, it removes them.
void write_wave(const h5::File& file, const std::optional<FittedWave>& wave);
std::optional<FittedWave> read_wave(const h5::File& file);

}  // namespace vlaskew::output
