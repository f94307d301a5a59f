// What fixes the axes of an output file.
#pragma once

#include <string>
#include <vector>

#include "io/hdf5/hdf5.hpp"
#include "vlaskew/variables.hpp"

namespace vlaskew::output {

inline const std::string axis_letters[] = {"x", "y", "z"};

struct Frame {
  std::vector<Axis> space;
  std::vector<std::string> species;
  std::vector<std::vector<int>> modes;  ///< [species][velocity axis]
  bool maxwell = false;
  bool krook = false;

  [[nodiscard]] std::size_t velocity_axes() const { return modes.at(0).size(); }
  /// 1D1V with Poisson's equation, which is format 1.
  [[nodiscard]] bool is_classic() const { return velocity_axes() == 1 && !maxwell; }
  /// The axis along which maps lie.
  [[nodiscard]] std::string map_time() const { return space.size() > 1 ? "field_time" : "time"; }

  // These four have the slowest axis first: z, y, x.
  [[nodiscard]] std::vector<std::string> space_names() const;
  [[nodiscard]] h5::Extent space_extent() const;
  [[nodiscard]] std::vector<std::string> mode_names() const;
  /// The part of `coefficients` that one snapshot of a species fills.
  [[nodiscard]] h5::Extent series_extent(std::size_t species_index) const;
};

Frame frame_of(const Problem& problem);
Frame frame_of(const h5::File& file);

std::vector<Coordinate> coordinates_of(const Frame& frame);

}  // namespace vlaskew::output
