// What to do, and what to say, when a Hermite series cannot follow a distribution.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "initial/marginal_shape.hpp"
#include "initial/projection.hpp"

namespace vlaskew::input {

struct ProjectionDiagnosis {
  std::optional<Notice> remedy;    ///< the cause and its cure, if they are known
  std::array<bool, 3> rings = {};  ///< whether the series oscillates along each axis, at a jump or a narrow beam
};

/// Looks for the cause of a large projection error. `key` is the species' table.
ProjectionDiagnosis diagnose(const std::vector<MarginalShape>& shapes, const std::vector<Basis>& bases,
                             const std::string& key);

/// A value for a species' `modes` that about doubles them along one axis, or along all.
std::string more_modes(const std::vector<Basis>& bases, std::optional<std::size_t> axis = {});

/// The scale at which the basis reaches twice as far as the distribution.
double compact_scale(const MarginalShape& shape, const Basis& basis);

/// Whether to give the series its exact low moments. With several axes it is usual to have few modes on each, and
/// an error of 1e-3 passes without a warning. An error of that size in the density would be a charge that swamps a
/// small perturbation.
bool needs_exact_moments(const std::vector<Basis>& bases, double error);

/// Tapers the last modes where the series rings, and gives it the true density; under SW, all the moments that
/// the projection has. Returns the squared norm of the change.
double correct_series(Projection& projection, const ProjectionDiagnosis& diagnosis, const std::vector<Basis>& bases,
                      bool of_root);

/// Rounds the value to the place of the second significant digit of `size`.
double round_to_two_digits(double value, double size);

}  // namespace vlaskew::input
