// What to do, and what to say, when a Hermite series cannot follow a distribution.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "initial/projection.hpp"
#include "initial/survey.hpp"

namespace vlaskew::input {

struct ProjectionDiagnosis {
  std::optional<Notice> remedy;    ///< the cause and its cure, if they are known
  std::array<bool, 3> rings = {};  ///< along each axis: at an edge, or at a beam far too narrow
  bool has_tails = false;
};

/// `key` is the species'.
ProjectionDiagnosis diagnose(const std::vector<Survey>& surveys, const std::vector<Basis>& bases,
                             const std::string& key);

/// A value for a species' `modes` that about doubles them along one axis, or along all.
std::string more_modes(const std::vector<Basis>& bases, std::optional<std::size_t> axis = {});

/// The scale at which the basis reaches twice as far as the distribution.
double compact_scale(const Survey& survey, const Basis& basis);

/// With more than one axis a few modes on each are the rule, and an error of 1e-3 passes without a warning. In the
/// density it would be a charge that swamps a small perturbation.
bool needs_true_moments(const std::vector<Basis>& bases, double error);

/// Tapers the last modes where the series rings, and gives it the true density; under SW and without heavy tails,
/// also the true momentum and energy of each axis. Returns the squared norm of the change.
double mend(Projection& projection, const ProjectionDiagnosis& diagnosis, const std::vector<Basis>& bases,
            bool of_root);

/// For what is known no better: rounded to the second digit of `size`.
double two_digits(double value, double size);

}  // namespace vlaskew::input
