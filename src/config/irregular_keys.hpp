// The readers and writers of the keys that codecs.hpp does not serve. Each is named after its key, and the two of a
// key are defined next to each other.
#pragma once

#include <optional>

#include "config/rows.hpp"

namespace vlaskew::config {

// numerical_keys.cpp
Codec<Document> accuracy_codec();
Codec<Document> accuracy_of_codec();
Codec<Model::Space> length_codec();
Codec<Model::Space> points_codec();
Codec<Model::Space> order_codec();
Codec<Model::Space> origin_codec();
Codec<Model::Space> filter_codec();
Codec<Document> velocity_dimensions_codec();
Codec<Time> step_codec();
Reader<Document> refuse_unused_solver;

// physical_keys.cpp
Codec<Document> constants_codec(const Key& constant);
Codec<Units> reference_codec(double Units::*member, const char* unit);
Codec<Model::Field> light_speed_codec();
Reader<Document> refuse_fields_without_charges;

// species_keys.cpp
Codec<Document> species_codec(Key one_species);
Codec<SpeciesTable> density_codec();
Codec<SpeciesTable> drift_codec();
Codec<SpeciesTable> thermal_speed_codec();
Codec<SpeciesTable> temperature_codec();
Codec<SpeciesTable> distribution_codec();
Codec<SpeciesTable> acceleration_codec();
Codec<SpeciesTable> rate_codec(RateKind kind);
Codec<SpeciesTable> truncation_codec();
Codec<SpeciesTable> modes_codec();
Codec<SpeciesTable> basis_codec(std::optional<double> VelocityAxis::*member, Single single);
Codec<SpeciesTable> hypercollisions_codec(const Rows<Collisions>& rows);
Codec<SpeciesTable> adapt_codec(const Rows<Adaptation>& rows);

// mixture_keys.cpp
Codec<SpeciesTable> collides_codec(const Key& partner);

// wall_keys.cpp
Codec<Model::Space> wall_codec(std::size_t place, const Rows<Wall>& rows);
Codec<Wall> wall_potential_codec();
Codec<Wall> emitters_codec(const Rows<Emitter>& rows);
Codec<Emitter> emitter_from_codec();
Codec<SpeciesTable> source_codec(const Rows<VolumeSource>& rows);
Codec<Model::Field> background_codec();

// initial_file.cpp
Codec<Document> initial_file_codec();

// output_keys.cpp
Codec<NamedWave> wave_variable_codec();
Codec<NamedWave> wave_mode_codec();
Codec<OutputSettings> every_codec();
Codec<OutputSettings> snapshot_every_codec();
Codec<OutputSettings> fields_every_codec();
Reader<OutputSettings> refuse_negative_seconds;

}  // namespace vlaskew::config
