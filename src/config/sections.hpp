// The steps from a tree with known keys to a configuration.
#pragma once

#include "config/tree.hpp"
#include "model/model.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

struct Dimensions {
  int space = 1;
  int velocity = 1;
};

inline const std::string units_example = R"([units] with, say, density = "1e19 m^-3" and temperature = "2 keV")";

/// Replaces each quantity that has a unit by its normalised value, and gives [units]. It comes before the tree
/// knows its constants.
std::optional<Units> normalise_quantities(Node& root);
/// The first is for what cannot be meant as it stands, and the second for what can.
void refuse_numbers_in_si(const Node& root, const Problem& problem);
void warn_of_numbers_in_si(const Node& root, const Problem& problem, std::vector<std::string>& warnings);

/// All but `problem.initial`. The tree must know its constants.
Problem read_problem(const Node& root, const std::optional<Units>& units, const ReadOptions& options);

/// Nothing if the file gives its own settings.
std::optional<Request> read_request(const Node& root);

/// Sets both lists. With a request, modes that are left out get a count for the time being.
void read_species(const Node& root, Dimensions dimensions, const ReadOptions& options, Problem& problem);
bool is_fixed(const Node& species);
/// The keys of the initial distribution and its basis in which two species differ.
std::vector<std::string> changed_settings(const Species& one, const Species& other);
bool same_function(const Function& one, const Function& other);

/// Needs space and the species.
void read_field(const Node& table, const ReadOptions& options, Problem& problem);

/// Sets `initial_file` and `problem.initial`. Needs the rest of the problem.
void read_initial(const Node& root, const std::string& origin, const ReadOptions& options, Configuration& result);

/// Needs a valid problem.
void read_output(const Node& root, Configuration& result);

/// For what is allowed, but perhaps not meant. Needs a valid problem.
void add_warnings(const Node& root, Configuration& result);

void warn_of_relaxation(const Node& root, const Problem& problem, std::vector<std::string>& warnings);

/// Whether `species.density` is its mean density.
bool has_plain_density(const Problem& problem, const Species& species);
/// A sentence if charges of both signs do not cancel; else empty. Takes each species' mean charge density.
std::string net_charge_warning(const std::vector<double>& charge_densities);

/// The wavenumber that the grid's derivative along an axis gives a Fourier mode.
double effective_wavenumber(const Model::Space& space, int axis, int mode);

}  // namespace vlaskew::config
