// At each point a Maxwellian is a product over the axes, and each factor's series has a closed form.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/total_degree.hpp"
#include "initial/initial_species.hpp"
#include "initial/projection_diagnosis.hpp"
#include "inspection/measures.hpp"
#include "support/constants.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

/// The series of exp(-(xi - centre)^2 / (2 width^2)).
class GaussianSeries {
 public:
  explicit GaussianSeries(int modes) : coefficients(modes) {
    for (int n = 0; n <= 2 * modes + 32; ++n) roots_.push_back(std::sqrt(static_cast<long double>(n)));
  }

  // From the generating function: sqrt(n + 1) c_(n+1) = push c_n + squeeze sqrt(n) c_(n-1).
  void set(double centre, double width) {
    if (centre == centre_ && width == width_) return;
    centre_ = centre;
    width_ = width;
    const long double sum = 1 + static_cast<long double>(width) * width;
    const long double push = std::sqrt(2.0L) * centre / sum, squeeze = (sum - 2) / sum;
    long double current =
        width * std::sqrt(2 * std::sqrt(precise_pi) / sum) * std::exp(-centre / (2 * sum) * centre);
    long double previous = 0, kept = 0, tail = 0;
    for (std::size_t n = 0; n + 1 < roots_.size(); ++n) {
      if (n < coefficients.size())
        coefficients[n] = std::abs(current) > 1e-90L * width ? static_cast<double>(current) : 0.0;
      (n < coefficients.size() ? kept : tail) += current * current;
      const long double next = (push * current + squeeze * roots_[n] * previous) / roots_[n + 1];
      previous = current;
      current = next;
    }
    const long double norm = std::sqrt(precise_pi) * width;
    // A small loss would drown in the round-off of Parseval's difference.
    loss = static_cast<double>(1 - kept / norm > 1e-12L ? 1 - kept / norm : tail / norm);
  }

  std::vector<double> coefficients;
  double loss = 0;  ///< the share of the squared norm that lies beyond them

 private:
  std::vector<long double> roots_;
  double centre_ = NAN;
  double width_ = NAN;
};

/// A parameter of the Maxwellian: one number, or a profile's values at all points.
struct Parameter {
  std::vector<double> values;

  Parameter(const ProjectionTask& task, const char* name, const Function& profile, double number, double least)
      : values{number} {
    if (!profile) return;
    values = values_at(profile, task.grid);
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (values[j] >= least && values[j] <= limits::magnitude) continue;
      throw InputError(task.key + "." + name,
                       fmt::format("is {} at {}, but {}", values[j],
                                   describe(place_of(task.grid, j), task.model.space.dimensions()),
                                   least > 0    ? "it and the temperature must be positive and finite"
                                   : least == 0 ? "must be finite and not negative"
                                                : "must be finite"));
    }
  }

  double operator[](std::size_t point) const { return values[values.size() == 1 ? 0 : point]; }
};

struct Factor {
  Parameter drift;
  Parameter speed;
  Basis basis;
  Basis default_basis;  ///< if no shift or scale were given
};

Factor factor_along(const ProjectionTask& task, std::size_t a, const std::vector<double>& density) {
  const VelocityAxis axis = task.species.axes[a];
  const Profiles& profiles = task.species.profiles;
  Factor factor{{task, "drift", profiles.drift[a], axis.drift, -limits::magnitude},
                {task, "thermal_speed", profiles.thermal_speed[a], axis.thermal_speed, 1 / limits::magnitude},
                {},
                {}};
  const auto average = [&](const auto& quantity) {
    long double sum = 0, total = 0;
    const bool is_empty = largest_size(density) == 0;
    for (std::size_t j = 0; j < density.size(); ++j) {
      total += is_empty ? 1 : density[j];
      sum += (is_empty ? 1 : density[j]) * quantity(j);
    }
    return static_cast<double>(sum / total);
  };
  double mean = axis.drift, spread = axis.thermal_speed;
  if (profiles.drift[a]) mean = average([&](std::size_t j) { return factor.drift[j]; });
  if (profiles.drift[a] || profiles.thermal_speed[a]) {
    spread = std::sqrt(
        average([&](std::size_t j) { return std::pow(factor.speed[j], 2) + std::pow(factor.drift[j] - mean, 2); }));
  }
  // Energy is conserved only at a shift of exactly zero.
  if (profiles.drift[a] && std::abs(mean) < 1e-12 * spread) mean = 0;
  factor.basis = task.basis(axis, mean, spread);
  factor.default_basis = task.basis({axis.modes}, mean, spread);
  return factor;
}

/// The integral over xi at each point, with a power up to 2 along each axis.
std::vector<double> moment_of_maxwellian(const std::vector<Factor>& factors, std::vector<double> density,
                                         const Degrees& powers) {
  for (const Factor& factor : factors) {
    for (double& value : density) value /= factor.basis.scale;
  }
  for (std::size_t a = 0; a < factors.size(); ++a) {
    const auto& [drift, speed, basis, default_basis] = factors[a];
    for (std::size_t j = 0; j < density.size() && powers[a] > 0; ++j) {
      const double centre = (drift[j] - basis.shift) / basis.scale, width = speed[j] / basis.scale;
      density[j] *= powers[a] == 1 ? centre : centre * centre + width * width;
    }
  }
  return density;
}

/// A projection that holds the exact moments of the Maxwellian, and no coefficients yet.
Projection moments_of_maxwellian(const std::vector<Factor>& factors, const std::vector<double>& density) {
  Projection projection{{}, {}, moment_of_maxwellian(factors, density, {})};
  projection.moments = projection.norms;
  for (std::size_t a = 0; a < factors.size(); ++a) {
    for (Degrees powers = {}; ++powers[a] <= 2;) {
      const std::vector<double> moment = moment_of_maxwellian(factors, density, powers);
      projection.moments.insert(projection.moments.end(), moment.begin(), moment.end());
    }
  }
  return projection;
}

}  // namespace

std::vector<double> density_of_maxwellian(const ProjectionTask& task) {
  std::vector<double> density = perturbation_factor(task);
  const Parameter profile(task, "density", task.species.profiles.density, task.species.density, 0);
  for (std::size_t j = 0; j < density.size(); ++j) density[j] *= profile[j];
  if (!(largest_size(density) > 0) && !task.model.may_start_empty(task.species))
    throw InputError(task.key + ".density", "is zero at every point");
  return density;
}

ProjectedSpecies project_maxwellian(const ProjectionTask& task) {
  std::vector<double> density = density_of_maxwellian(task);
  std::vector<Factor> factors;
  std::vector<Basis> bases;
  for (std::size_t a = 0; a < task.species.axes.size(); ++a) {
    bases.push_back(factors.emplace_back(factor_along(task, a, density)).basis);
  }
  Ranks* const ranks = task.partition.ranks();
  density = task.partition.own_values(std::move(density));
  for (Factor& factor : factors) {
    for (std::vector<double>* values : {&factor.drift.values, &factor.speed.values}) {
      if (values->size() > 1) *values = task.partition.own_values(std::move(*values));
    }
  }
  const std::size_t points = density.size(), modes = task.species.mode_count();
  Expansion series{task.species.name, 0, 0, 1, std::vector<double>(modes * points)};
  set_axes(series, bases);

  // A few points at a time, so that the rows of coefficients are written in runs.
  constexpr std::size_t run = 128;
  struct Workspace {
    std::vector<GaussianSeries> series;
    std::vector<std::vector<double>> tables;
  };
  const int threads = task.threads_for(modes * points);
  std::vector<Workspace> workspaces(threads);
  for (Workspace& own : workspaces) {
    for (const Basis& basis : bases) {
      own.series.emplace_back(basis.modes);
      own.tables.emplace_back(basis.modes * run);
    }
  }
  std::vector<double> norms((points + run - 1) / run), losses(norms.size());
  in_parallel(norms.size(), threads, [&](std::size_t piece, int thread) {
    std::vector<std::vector<double>>& tables = workspaces[thread].tables;
    std::array<double, run> heights{};
    const std::size_t first = piece * run;
    if (thread == 0) task.report(static_cast<double>(first) / static_cast<double>(points));
    const std::size_t count = std::min(run, points - first);
    for (std::size_t j = 0; j < count; ++j) {
      double peak = density[first + j], volume = 1, loss = 0;
      for (std::size_t a = 0; a < factors.size(); ++a) {
        const auto& [drift, speed, basis, default_basis] = factors[a];
        GaussianSeries& gaussian = workspaces[thread].series[a];
        const double width = speed[first + j] * (task.square_root() ? std::sqrt(2.0) : 1.0) / basis.scale;
        gaussian.set((drift[first + j] - basis.shift) / basis.scale, width);
        for (int n = 0; n < basis.modes; ++n) tables[a][n * run + j] = gaussian.coefficients[n];
        peak /= std::sqrt(2 * pi) * speed[first + j];
        volume *= std::sqrt(pi) * width;
        loss += (1 - loss) * gaussian.loss;
      }
      heights[j] = task.square_root() ? std::sqrt(peak) : peak;
      norms[piece] += heights[j] * heights[j] * volume;
      losses[piece] += heights[j] * heights[j] * volume * loss;
    }
    for (std::size_t mode = 0; mode < modes; ++mode) {
      double* row = &series.coefficients[mode * points + first];
      std::copy_n(heights.begin(), count, row);
      for (std::size_t a = 0, rest = mode; a < bases.size(); rest /= bases[a++].modes) {
        const double* table = &tables[a][rest % bases[a].modes * run];
        for (std::size_t j = 0; j < count; ++j) row[j] *= table[j];
      }
    }
  });
  const double norm = sum_over(ranks, std::accumulate(norms.begin(), norms.end(), 0.0));
  double lost = sum_over(ranks, std::accumulate(losses.begin(), losses.end(), 0.0));
  if (norm == 0) return {std::move(series)};
  if (task.species.by_degree()) {
    const auto wanted = [&](const Degrees& powers) { return moment_of_maxwellian(factors, density, powers); };
    lost += sum_over(ranks, cut_to_degree(series, wanted));
  } else if (needs_exact_moments(bases, std::sqrt(lost / norm))) {
    Projection projection = moments_of_maxwellian(factors, density);
    projection.coefficients = std::move(series.coefficients);
    lost += sum_over(ranks, correct_series(projection, {}, bases, task.square_root()));
    series.coefficients = std::move(projection.coefficients);
  }
  ProjectedSpecies result{std::move(series), std::sqrt(lost / norm)};
  for (const Factor& factor : factors) result.default_bases.push_back(factor.default_basis);
  return result;
}

}  // namespace vlaskew::input
