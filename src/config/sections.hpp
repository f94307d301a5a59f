// The steps from a tree with known keys to a configuration.
#pragma once

#include "config/tree.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

std::vector<Species> read_species(const Node& root, const ReadOptions& options);

/// Sets `initial_file` and `problem.initial`. Needs the species.
void read_initial(const Node& root, const std::string& origin, const ReadOptions& options, Configuration& result);

/// Needs a valid problem.
void read_output(const Node& root, Configuration& result);

/// For what is allowed, but perhaps not meant. Needs a valid problem.
void add_warnings(Configuration& result);

/// A sentence if charges of both signs do not cancel; else empty. Takes each species' mean charge density.
std::string net_charge_warning(const std::vector<double>& charge_densities);

/// The wavenumber that the grid's derivative gives a Fourier mode.
double effective_wavenumber(const Space& space, int mode);

}  // namespace vlaskew::config
