// What the warnings about a configuration share with the advice on it.
#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::config {

/// Whether `species.density` is the species' mean density, which is so for a uniform Maxwellian.
bool has_plain_density(const Model& model, const Model::Species& species);

/// A warning if there are charges of both signs that do not cancel. It takes each species' mean charge density.
std::optional<Notice> net_charge_warning(const std::vector<double>& charge_densities);

/// The wavenumber that the grid's derivative along an axis gives a Fourier mode.
double effective_wavenumber(const Model::Space& space, int axis, int mode);

}  // namespace vlaskew::config
