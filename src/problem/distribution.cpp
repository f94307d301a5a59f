// The series of any distribution: a survey finds where it lies, its moments give the basis, and a quadrature that
// resolves both gives the coefficients.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/series.hpp"
#include "problem/initial_species.hpp"
#include "problem/inspection.hpp"
#include "problem/measures.hpp"
#include "problem/projection.hpp"
#include "problem/survey.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

/// The survey's panels, cut up where the basis oscillates. `whole_basis` adds those where the survey saw nothing.
Rule resolving_rule(const Survey& survey, const Basis& basis, bool whole_basis) {
  const double reach = reach_of(basis.modes) * basis.scale, low = basis.shift - reach, high = basis.shift + reach;
  std::vector<double> edges = survey.edges;
  for (const double end : {low, high}) {
    if (whole_basis || (end > survey.edges.front() && end < survey.edges.back())) edges.push_back(end);
  }
  std::sort(edges.begin(), edges.end());
  const double widest = 12 * basis.scale / (std::sqrt(2.0 * basis.modes) + 1);
  std::vector<double> finer = {edges.front()};
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const double width = edges[i] - edges[i - 1];
    const int parts = edges[i - 1] >= low && edges[i] <= high ? static_cast<int>(width / widest) + 1 : 1;
    for (int part = parts; part-- > 0;) finer.push_back(edges[i] - width * part / parts);
  }
  return panel_rule(finer);
}

/// The marginal's coefficients, and last its integral.
std::vector<double> marginal_series(const Survey& survey, const Basis& basis, const Rule& rule, bool of_root) {
  const auto values = survey.marginal(rule.nodes);
  std::vector<double> series(basis.modes + 1), psi(basis.modes);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double weight = rule.weights[i] * values[i][of_root ? 1 : 0];
    hermite_row((rule.nodes[i] - basis.shift) / basis.scale, basis.modes, weight, psi.data());
    for (int n = 0; n < basis.modes; ++n) series[n] += psi[n];
    series.back() += weight;
  }
  return series;
}

/// The smallest Gauss-Hermite rule that does as well as the panels, or else the largest that can be afforded.
Rule cheaper_rule(const Survey& survey, const Basis& basis, Rule panels, bool of_root, double affordable) {
  const std::vector<double> wanted = marginal_series(survey, basis, panels, of_root);
  for (int count = 2 * basis.modes + 24; count < static_cast<int>(panels.nodes.size()); count += count / 8 * 2) {
    Rule rule = gauss_hermite<double>(count);
    for (double& node : rule.nodes) node = basis.shift + basis.scale * node;
    for (double& weight : rule.weights) weight *= basis.scale;
    std::vector<double> error = marginal_series(survey, basis, rule, of_root);
    for (std::size_t n = 0; n < error.size(); ++n) error[n] -= wanted[n];
    if (largest_size(error) < 1e-11 * wanted.back() || count > affordable) return rule;
  }
  return panels;
}

class DistributionProjector {
 public:
  /// `grid` may be a single point.
  DistributionProjector(const Task& task, const Function& function, const Places& grid)
      : task_(task),
        key_(task.key + ".distribution"),
        axes_(axes_of(task.species)),
        sampler_(function, grid, axes_.size(), task.is_root(), [this] { task_.report(done_); }) {}

  Projected run() {
    survey();
    choose_bases();
    const Rules rules = rules_for(bases_, task_.is_root());
    Projection projection = integrate(rules, bases_, task_.is_root(), 0.5);
    check_sign(projection);
    const auto sum_of_squares = std::inner_product(projection.coefficients.begin(), projection.coefficients.end(),
                                                   projection.coefficients.begin(), 0.0L);
    const auto norm = std::accumulate(projection.norms.begin(), projection.norms.end(), 0.0L);
    const auto loss = static_cast<double>(1 - sum_of_squares / norm);
    Projected result{{task_.species.name, 0, 0, 1, {}}};
    result.error =
        loss > 1e-9 ? std::sqrt(loss) : residual_error(sampler_, rules, bases_, projection.coefficients, probes_);
    if (result.error > 1e-6 && all(&Survey::decays)) result.remedy = remedy();
    if (!result.remedy.empty()) {
      const bool has_tails = std::any_of(surveys_.begin(), surveys_.end(), [](auto& one) { return one.has_tails; });
      const double change = restore_moments(projection, bases_, task_.is_root(), !has_tails);
      result.error = std::hypot(result.error, std::sqrt(change / static_cast<double>(norm)));
    }
    set_axes(result.series, bases_);
    result.series.coefficients = std::move(projection.coefficients);
    return result;
  }

  /// Velocities at which the distribution shows how it varies in space.
  [[nodiscard]] std::vector<Place> telling_places() const {
    std::vector<Place> places(4);
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const Survey& one = surveys_[a];
      const std::array velocities = {one.peak, one.median - 1.3 * one.core, one.median + 0.4 * one.core,
                                     one.median + 2.1 * one.core};
      for (std::size_t i = 0; i < places.size(); ++i) places[i][first_velocity + a] = velocities[i];
    }
    return places;
  }

 private:
  [[nodiscard]] bool all(bool Survey::*property) const {
    return std::all_of(surveys_.begin(), surveys_.end(), [&](const Survey& one) { return one.*property; });
  }

  void survey() {
    // The second try is for a distribution that fills little of the box.
    for (const std::size_t most : {std::array<std::size_t, 3>{128, 16, 4}[axes_.size() - 1], std::size_t{512}}) {
      probes_ = sampler_.probes(most, axes_of(task_.problem.space));
      surveys_ = survey_distribution(sampler_, probes_, axes_);
      if (std::none_of(surveys_.begin(), surveys_.end(), [](auto& one) { return one.edges.empty(); })) return;
    }
    refuse_nothing();
  }

  [[noreturn]] void refuse_nothing() const {
    throw InputError(key_,
                     "is nowhere positive and finite; if it is a very narrow beam, set shift to its velocity");
  }

  Rules rules_for(const std::vector<Basis>& bases, bool of_root) const {
    Rules rules = single_nodes();
    const auto points = static_cast<double>(sampler_.grid.count);
    double samples = points;
    for (std::size_t a = 0; a < bases.size(); ++a) {
      rules[a] = resolving_rule(surveys_[a], bases[a], bases.size() == 1 || probes_.size() < sampler_.grid.count);
      samples *= static_cast<double>(rules[a].nodes.size());
    }
    const double affordable = std::pow(2e9 / points, 1.0 / static_cast<double>(bases.size()));
    for (std::size_t a = 0; a < bases.size() && bases.size() > 1 && samples > 1e6; ++a) {
      rules[a] = cheaper_rule(surveys_[a], bases[a], rules[a], of_root, affordable);
    }
    return rules;
  }

  Projection integrate(const Rules& rules, const std::vector<Basis>& bases, bool of_root, double start) {
    return project(sampler_, rules, bases, of_root, key_, [&](double share) { done_ = start + share / 2; });
  }

  void choose_bases() {
    std::vector<Basis> rough;
    bool is_needed = false;
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const Survey& one = surveys_[a];
      rough.push_back({0, one.has_variance ? one.mean : one.median, one.has_variance ? one.spread : one.core});
      is_needed = is_needed || !axes_[a].shift || !axes_[a].scale;
    }
    const std::string unbounded = "has no finite mean velocity and thermal speed; it must fall off at large |v|";
    if (is_needed && !all(&Survey::decays)) throw InputError(key_, unbounded);
    std::vector<double> moments(1 + 2 * axes_.size());
    if (is_needed) {
      const Projection totals = integrate(rules_for(rough, false), rough, false, 0);
      if (!(totals.highest > 0)) refuse_nothing();
      for (std::size_t i = 0; i < totals.moments.size(); ++i) moments[i / sampler_.grid.count] += totals.moments[i];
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
    const Survey& survey = surveys_[axis];
    if (!survey.has_variance) {
      // The quartiles are known to about two digits.
      const double digit = std::pow(10, std::floor(std::log10(survey.core * 1.05)) - 1);
      mean = digit * std::round(survey.median / digit);
      spread = digit * std::round(survey.core / digit);
    }
    // Energy is conserved only at a shift of exactly zero.
    Basis basis = task_.basis(axes_[axis], std::abs(mean) < 1e-10 * spread ? 0.0 : mean, spread);
    if (survey.jump && !axes_[axis].scale) {
      // The ripple of a sharp edge fills all that the basis reaches, and would resonate there like particles.
      const double extent = std::max(basis.shift - survey.edges.front(), survey.edges.back() - basis.shift);
      basis.scale = std::min(basis.scale, 1.5 * extent / largest_node(basis.modes));
    }
    return basis;
  }

  void check_sign(const Projection& projection) const {
    if (projection.lowest >= -1e-14 * projection.highest) return;
    const std::string where =
        fmt::format("is negative ({:.3g}) at {}", projection.lowest,
                    describe(projection.lowest_place, space_dimensions(task_.problem), axes_.size()));
    if (task_.is_root()) throw InputError(key_, where + ", so it has no square root; use formulation = \"sw\"");
    task_.warnings.push_back(key_ + " " + where);
  }

  [[nodiscard]] std::string remedy() const {
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      const Survey& survey = surveys_[a];
      const std::string v = axes_.size() > 1 ? std::string{'v', "xyz"[a]} : "v";
      const double finest = 2 * bases_[a].scale / std::sqrt(2.0 * bases_[a].modes);
      const auto beam = finest < 4 * survey.core ? narrow_beam(survey, finest) : std::nullopt;
      if (beam && std::abs(*beam - survey.median) > finest) {
        return fmt::format(
            "{} has a beam near {} = {:.3g} that is narrower than the basis resolves ({:.2g}); give it a "
            "species of its own, with that drift",
            key_, v, *beam, finest);
      }
      if (survey.jump) {
        return fmt::format(
            "{} jumps at {} = {:.4g}, where a series rings and converges slowly; soften the edge with a tanh "
            "of width {:.2g} or more, or raise {}.modes",
            key_, v, *survey.jump + 0.0, 2 * finest, task_.key);
      }
      if (survey.has_tails) {
        return fmt::format(
            "{} has heavy tails along {}, and the basis ends at {:.3g} from its centre; raise {}.modes", key_, v,
            bases_[a].scale * largest_node(bases_[a].modes), task_.key);
      }
    }
    return {};
  }

  const Task& task_;
  std::string key_;
  std::vector<VelocityAxis> axes_;
  Sampler sampler_;
  std::vector<std::size_t> probes_;
  std::vector<Survey> surveys_;
  std::vector<Basis> bases_;
  double done_ = 0;
};

}  // namespace

Projected project_distribution(const Task& task) {
  std::vector<double> factor = density_waves(task);
  const Function* function = &task.species.distribution;
  Places grid = task.grid;
  // A profile times a function of velocity needs the series of only one point.
  Function of_velocity;
  const Formula* formula = formula_of(*function);
  if (auto parts = formula != nullptr ? formula->factors() : std::nullopt) {
    std::vector<double> profile(grid.count);
    parts->first(grid, profile.data());
    const auto is_density = [](double value) { return value >= 0 && std::isfinite(value); };
    if (std::all_of(profile.begin(), profile.end(), is_density) && largest_size(profile) > 0) {
      for (std::size_t j = 0; j < grid.count; ++j) factor[j] *= profile[j];
      of_velocity.evaluate_at = parts->second;
      function = &of_velocity;
      grid.count = 1;
    }
  }
  DistributionProjector projector(task, *function, grid);
  Projected result = projector.run();
  inspect_in_space(task.species.distribution, task.key + ".distribution", task.problem, projector.telling_places(),
                   true, task.warnings);

  std::vector<double>& coefficients = result.series.coefficients;
  const std::vector<double> single = grid.count == 1 ? coefficients : std::vector<double>();
  coefficients.resize(mode_count(task.species) * factor.size());
  for (double& value : factor) value = task.is_root() ? std::sqrt(value) : value;
  for (std::size_t n = 0; n < mode_count(task.species); ++n) {
    double* row = &coefficients[n * factor.size()];
    for (std::size_t j = 0; j < factor.size(); ++j) row[j] = factor[j] * (single.empty() ? row[j] : single[n]);
  }
  return result;
}

}  // namespace vlaskew::input
