// The properties of a run that decide which axes and variables its output file has.
#pragma once

#include <string>
#include <vector>

#include "io/hdf5/hdf5.hpp"
#include "model/model.hpp"
#include "vlaskew/variables.hpp"

namespace vlaskew::output {

inline const std::string axis_letters[] = {"x", "y", "z"};

struct FileLayout {
  std::vector<Axis> space;
  std::vector<std::string> species;
  std::vector<std::vector<int>> modes;  ///< [species][velocity axis]
  FieldTraits field = traits_of(FieldModel::poisson);
  /// The rates that add or remove particles, momentum or energy. The file has running totals for each.
  std::vector<RateKind> sources = {};
  /// Whether it has the totals of volume sources, and of the filter. A run with walls always has both.
  bool has_volume_sources = false, has_filter = false;
  bool has_charged_walls = false;  ///< whether each snapshot has their charges
  bool has_fluid_electrons = false;

  [[nodiscard]] std::size_t velocity_axes() const { return modes.at(0).size(); }
  /// Whether E and B are part of the state, and therefore of each snapshot.
  [[nodiscard]] bool stores_fields() const { return field.is_electromagnetic(); }
  /// Whether the run is 1D1V with a field that follows from the density. Such a file has format 1.
  [[nodiscard]] bool is_classic() const { return velocity_axes() == 1 && !stores_fields(); }
  [[nodiscard]] std::vector<std::string> walls() const;
  [[nodiscard]] bool has_source(RateKind kind) const;
  /// The name of the time axis of the maps, which are the variables with a value at each point.
  [[nodiscard]] std::string map_time() const { return space.size() > 1 ? "field_time" : "time"; }

  // These four have the slowest axis first: z, y, x.
  [[nodiscard]] std::vector<std::string> space_names() const;
  [[nodiscard]] h5::Extent space_extent() const;
  [[nodiscard]] std::vector<std::string> mode_names() const;
  /// The part of the dataset `coefficients` that one snapshot of a species fills.
  [[nodiscard]] h5::Extent coefficient_extent(std::size_t species_index) const;
};

FileLayout layout_of(const Model& model);
FileLayout layout_of(const h5::File& file);

std::vector<Coordinate> coordinates_of(const FileLayout& layout);

/// The name of the running total that a rate has added to "particles", "momentum" or "energy".
std::string source_total_name(const RateTraits& rate, const std::string& quantity);

}  // namespace vlaskew::output
