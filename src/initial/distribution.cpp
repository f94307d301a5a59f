// The Hermite series of any distribution. First its marginals show where in velocity it lies. Then its moments give
// the basis, and a quadrature that resolves both the distribution and the basis gives the coefficients.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "initial/initial_species.hpp"
#include "initial/marginal_shape.hpp"
#include "initial/projection.hpp"
#include "initial/projection_diagnosis.hpp"
#include "initial/velocity_quadrature.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

/// This rank's part of a box that is the grid with some axes reduced to a single point.
Partition::Spans own_part_of(const std::vector<Axis>& box, const Partition& partition) {
  Partition::Spans own = partition.own();
  for (std::size_t a = 0; a < box.size(); ++a) {
    if (box[a].points == 1) own[a] = {0, 1};
  }
  return own;
}

class DistributionProjector {
 public:
  DistributionProjector(const ProjectionTask& task, const Function& function, const std::vector<Axis>& box)
      : task_(task),
        key_(task.key + ".distribution"),
        axes_(task.species.axes),
        sampler_(function, box, axes_.size(), task.square_root(), [this] { task_.report(done_); }),
        ranks_(task.partition.ranks()),
        own_(points_of(own_part_of(box, task.partition), box)) {
    for (int a = 0; a < static_cast<int>(box.size()); ++a) {
      repeats_ = repeats_ || (box[a].points == 1 && task.partition.place(a) > 0);
    }
  }

  ProjectedSpecies run() {
    find_shapes();
    choose_bases();
    const ProductRule rules = rules_for(bases_, task_.square_root());
    Projection projection = integrate(rules, bases_, task_.square_root(), 0.5);
    check_sign(projection);
    const auto sum_of_squares = std::inner_product(projection.coefficients.begin(), projection.coefficients.end(),
                                                   projection.coefficients.begin(), 0.0L);
    const auto norm = total(std::accumulate(projection.norms.begin(), projection.norms.end(), 0.0L));
    const auto loss = static_cast<double>(1 - total(sum_of_squares) / norm);
    ProjectedSpecies result{{task_.species.name, 0, 0, 1, {}}};
    result.error = loss > 1e-9 ? std::sqrt(loss) : residual_error(rules, projection);
    ProjectionDiagnosis diagnosis;
    if (result.error > 1e-6 && all(&MarginalShape::decays)) diagnosis = diagnose(shapes_, bases_, task_.key);
    projection.moments.resize(kept_moments() * own_.size());
    if (diagnosis.remedy || (all(&MarginalShape::decays) && needs_exact_moments(bases_, result.error))) {
      const double change = total(correct_series(projection, diagnosis, bases_, task_.square_root()));
      result.error = std::hypot(result.error, std::sqrt(change / static_cast<double>(norm)));
      result.remedy = diagnosis.remedy;
    }
    set_axes(result.series, bases_);
    result.series.coefficients = std::move(projection.coefficients);
    return result;
  }

  /// Velocities at which the distribution shows how it varies in space.
  [[nodiscard]] std::vector<Place> sample_velocities() const {
    std::vector<Place> places(4);
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const MarginalShape& one = shapes_[a];
      const std::array velocities = {one.peak, one.median - 1.3 * one.core, one.median + 0.4 * one.core,
                                     one.median + 2.1 * one.core};
      for (std::size_t i = 0; i < places.size(); ++i) places[i][first_velocity + a] = velocities[i];
    }
    return places;
  }

 private:
  /// The sum over all ranks, which counts each point once.
  template <class Number>
  [[nodiscard]] Number total(Number own) const {
    const std::vector<Number> each = from_each(ranks_, repeats_ ? 0 : own);
    return std::accumulate(each.begin(), each.end(), Number{0});
  }

  double residual_error(const ProductRule& rules, const Projection& projection) {
    const Residual own = residual_at(sampler_, own_, rules, bases_, projection.coefficients, sample_points_);
    const double norm = total(own.norm), squared = total(own.squared);
    return norm > 0 ? std::sqrt(squared / norm) : 0.0;
  }

  [[nodiscard]] bool all(bool MarginalShape::*property) const {
    return std::all_of(shapes_.begin(), shapes_.end(), [&](const MarginalShape& one) { return one.*property; });
  }

  /// How many of `moment_powers` the series is made to have. Heavy tails hold much of the pressure, also off the
  /// diagonal. But with one axis there are modes enough to follow a tail far out, and what lies beyond is better
  /// left out than spread over the basis.
  [[nodiscard]] std::size_t kept_moments() const {
    if (std::none_of(shapes_.begin(), shapes_.end(), [](const MarginalShape& one) { return one.has_tails; }))
      return 1 + 2 * axes_.size();
    return axes_.size() > 1 && all(&MarginalShape::has_variance) ? moment_powers(axes_.size()).size() : 1;
  }

  void find_shapes() {
    // The second try is for a distribution that fills little of the box.
    for (const std::size_t most : {std::array<std::size_t, 3>{128, 16, 4}[axes_.size() - 1], std::size_t{512}}) {
      sample_points_ = sampler_.sample_points(most);
      shapes_ = find_marginal_shapes(sampler_, sample_points_, axes_);
      if (std::none_of(shapes_.begin(), shapes_.end(), [](auto& one) { return one.edges.empty(); })) return;
    }
    refuse_empty();
  }

  [[noreturn]] void refuse_empty() const {
    throw EmptyDistribution(
        key_, "is nowhere positive and finite; if it is a very narrow beam, set shift to its velocity");
  }

  [[nodiscard]] ProductRule rules_for(const std::vector<Basis>& bases, bool of_root) const {
    return choose_product_rule(shapes_, bases, of_root, sampler_.grid.count,
                               sample_points_.size() < sampler_.grid.count);
  }

  Projection integrate(const ProductRule& rules, const std::vector<Basis>& bases, bool of_root, double start) {
    Projection result;
    fail_together(ranks_, [&] {
      result = project(sampler_, task_.threads, own_, rules, bases, of_root, key_,
                       [&](double share) { done_ = start + share / 2; });
    });
    result.highest = largest_over(ranks_, result.highest);
    const std::vector<double> lowest = from_each(ranks_, result.lowest);
    const auto least = std::min_element(lowest.begin(), lowest.end());
    result.lowest = *least;
    result.lowest_place = from_each(ranks_, result.lowest_place)[least - lowest.begin()];
    return result;
  }

  void choose_bases() {
    std::vector<Basis> rough;
    bool is_needed = false;
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const MarginalShape& one = shapes_[a];
      rough.push_back({0, one.has_variance ? one.mean : one.median, one.has_variance ? one.spread : one.core});
      is_needed = is_needed || !axes_[a].shift || !axes_[a].scale;
    }
    const std::string unbounded = "has no finite mean velocity and thermal speed; it must fall off at large |v|";
    if (is_needed && !all(&MarginalShape::decays)) throw InputError(key_, unbounded);
    std::vector<double> moments(moment_powers(axes_.size()).size());
    if (is_needed) {
      const Projection totals = integrate(rules_for(rough, false), rough, false, 0);
      if (!(totals.highest > 0)) refuse_empty();
      for (std::size_t i = 0; i < totals.moments.size(); ++i) moments[i / own_.size()] += totals.moments[i];
      for (double& moment : moments) moment = total(moment);
    }
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const double centre = moments[1 + 2 * a] / moments[0],
                   variance = moments[2 + 2 * a] / moments[0] - centre * centre;
      if (is_needed && !(moments[0] > 0 && variance > 0)) throw InputError(key_, unbounded);
      bases_.push_back(
          basis_for(a, rough[a].shift + rough[a].scale * centre, rough[a].scale * std::sqrt(variance)));
    }
  }

  [[nodiscard]] Basis basis_for(std::size_t axis, double mean, double spread) const {
    const MarginalShape& shape = shapes_[axis];
    if (!shape.has_variance) {
      mean = round_to_two_digits(shape.median, shape.core);
      spread = round_to_two_digits(shape.core, shape.core);
    }
    const double noise = shape.jump && axes_.size() > 1 ? 1e-3 : 1e-10;
    // Energy is conserved only at a shift of exactly zero.
    Basis basis = task_.basis(axes_[axis], std::abs(mean) < noise * spread ? 0.0 : mean, spread);
    // A jump in the distribution needs all the resolution that the modes can give.
    if (shape.jump && !axes_[axis].scale) basis.scale = std::min(basis.scale, compact_scale(shape, basis));
    return basis;
  }

  void check_sign(const Projection& projection) const {
    if (projection.lowest >= -1e-14 * projection.highest) return;
    const std::string where =
        fmt::format("is negative ({:.3g}) at {}", projection.lowest,
                    describe(projection.lowest_place, task_.model.space.dimensions(), axes_.size()));
    if (task_.square_root()) throw InputError(key_, where + ", so it has no square root; use formulation = \"sw\"");
    task_.warnings.push_back({Notice::Kind::doubtful_input, key_, key_ + " " + where});
  }

  const ProjectionTask& task_;
  std::string key_;
  std::vector<VelocityAxis> axes_;
  Sampler sampler_;
  Ranks* ranks_;
  std::vector<std::size_t> own_;
  bool repeats_ = false;  ///< another rank has the same points
  std::vector<std::size_t> sample_points_;
  std::vector<MarginalShape> shapes_;
  std::vector<Basis> bases_;
  double done_ = 0;
};

/// If the function is a density times a function of velocity, multiplies `factor` by the first and gives the
/// second.
Function split_off_profile(const Function& function, const Places& grid, std::vector<double>& factor) {
  const Formula* formula = formula_of(function);
  auto parts = formula != nullptr ? formula->factors() : std::nullopt;
  if (!parts) return {};
  std::vector<double> profile(grid.count);
  parts->first(grid, profile.data());
  const auto is_density = [](double value) { return value >= 0 && std::isfinite(value); };
  if (!std::all_of(profile.begin(), profile.end(), is_density) || largest_size(profile) == 0) return {};
  for (std::size_t j = 0; j < grid.count; ++j) factor[j] *= profile[j];
  return {"", {}, parts->second};
}

}  // namespace

ProjectedSpecies project_distribution(const ProjectionTask& task) {
  std::vector<double> factor = perturbation_factor(task);
  // A series is computed only at points between which the shape in velocity may differ. A profile that multiplies
  // the whole distribution is applied afterwards, and an axis that the expression leaves out gets one point.
  const Function* function = &task.species.distribution;
  const Function shape = split_off_profile(*function, task.grid, factor);
  if (shape) function = &shape;
  std::vector<Axis> box = task.model.space.axes;
  for (std::size_t a = 0; a < box.size(); ++a) {
    const Formula* formula = formula_of(*function);
    if (formula != nullptr && !formula->uses(static_cast<int>(a))) box[a].points = 1;
  }
  DistributionProjector projector(task, *function, box);
  ProjectedSpecies result = projector.run();
  inspect_in_space(task.species.distribution, task.key + ".distribution", task.model, projector.sample_velocities(),
                   true, task.warnings);

  factor = task.partition.own_values(std::move(factor));
  const Partition::Spans own = task.partition.own(), projected = own_part_of(box, task.partition);
  std::vector<std::size_t> source(factor.size());
  for (std::size_t j = 0; j < factor.size(); ++j) {
    for (std::size_t a = 0, rest = j, stride = 1; a < box.size();
         rest /= own[a].count, stride *= projected[a++].count) {
      source[j] += rest % projected[a].count * stride;
    }
    if (task.square_root()) factor[j] = std::sqrt(factor[j]);
  }
  std::vector<double>& coefficients = result.series.coefficients;
  const std::size_t modes = task.species.mode_count(), known = Partition::count_in(projected);
  // In place if every point has a series of its own.
  const std::vector<double> fewer = known < factor.size() ? std::exchange(coefficients, {}) : std::vector<double>();
  coefficients.resize(modes * factor.size());
  const double* const from = fewer.empty() ? coefficients.data() : fewer.data();
  in_parallel(modes, task.threads_for(coefficients.size()), [&](std::size_t n, int /*thread*/) {
    for (std::size_t j = 0; j < factor.size(); ++j)
      coefficients[n * factor.size() + j] = factor[j] * from[n * known + source[j]];
  });
  return result;
}

}  // namespace vlaskew::input
