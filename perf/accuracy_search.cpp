// One search serves every method. It goes through the sizes from the least work up, and at each tries every pair of
// an extent in velocity and a damping: 36 pairs for the baseline, and as many for `split4`. It then refines the
// best pair if that narrowly misses a target, as the error changes threefold between neighbours in these lists.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <random>

#include "accuracy.hpp"
#include "fourier_baseline.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::perf {
namespace {

/// Along each axis.
struct Size {
  int points, velocities;
  double step;
};

struct Method {
  std::vector<double> steps;  ///< as shares of `Case::every`
  std::vector<int> points, velocities;
  std::vector<double> extents;
  std::vector<Filter> dampings;
  std::function<Entry(const Size&, double extent, const Filter&, double limit)> attempt;
};

/// Sets the entry's error, and the seconds that all of its steps take at the speed measured so far.
template <class Advance, class Energy>
void follow(const Case& wanted, double step, double limit, const Advance& advance, const Energy& energy,
            Entry& entry) {
  const double peak = *std::max_element(wanted.exact.begin(), wanted.exact.end());
  double fastest = HUGE_VAL;
  entry.error = std::abs(energy() - wanted.exact[0]) / peak;
  for (std::size_t row = 1; row < wanted.exact.size() && (row < 4 || entry.error <= limit); ++row) {
    fastest = std::min(fastest, seconds_of([&] {
                         for (long i = std::lround(wanted.every / step); i > 0; --i) advance();
                       }));
    const double difference = std::abs(energy() - wanted.exact[row]) / peak;
    entry.error = std::isfinite(difference) ? std::max(entry.error, difference) : HUGE_VAL;
  }
  if (entry.error > limit) entry.error = HUGE_VAL;
  entry.seconds = fastest * wanted.end / wanted.every;
}

Entry baseline_entry(const Case& wanted, const Problem& problem, const BaselineSettings& settings, double limit) {
  const auto make = space_dimensions(problem) == 1 ? baseline_on_line : baseline_on_plane;
  const long steps = std::lround(wanted.end / settings.step);
  Entry entry{baseline_name,
              fmt::format("{} x {}, reach {}, step {}, order {}, filter {} and {}", settings.points,
                          settings.velocities, settings.reach, settings.step, settings.sixth_order ? 6 : 4,
                          settings.filter.rate, settings.filter.power),
              0, 0, [=](long count) {
                double seconds = 0;
                for (long run = 0; run < count; ++run) {
                  const auto fresh = make(problem, settings);
                  seconds += repeated([&] { fresh->advance(); })(steps);
                }
                return seconds;
              }};
  const auto baseline = make(problem, settings);
  follow(
      wanted, settings.step, limit, [&] { baseline->advance(); }, [&] { return baseline->field_energy(); }, entry);
  return entry;
}

/// All species as one, at the scale of the first; they must have the same charge and mass.
Problem merged(Problem problem) {
  const auto f = [all = problem.species, length = problem.space.length](double x, double v) {
    const double two_pi = 2 * std::acos(-1.0);
    double sum = 0;
    for (const Species& s : all) {
      sum += s.density * std::exp(-0.5 * std::pow((v - s.drift) / s.thermal_speed, 2)) / s.thermal_speed *
             (1 + s.perturbation.amplitude * std::cos(two_pi * s.perturbation.mode * x / length));
    }
    return sum / std::sqrt(two_pi);
  };
  problem.species.resize(1);
  problem.species[0].distribution.evaluate = [f](const double* x, const double* v, double* values,
                                                 std::size_t count) { std::transform(x, x + count, v, values, f); };
  return problem;
}

/// `scale` is over the thermal speed.
Problem with_settings(Problem problem, const Size& size, double scale, const Filter& damping) {
  problem.time.step = size.step;
  std::vector<Axis> axes = axes_of(problem.space);
  for (Axis& axis : axes) axis.points = size.points;
  set_axes(problem.space, axes);
  for (Species& species : problem.species) {
    std::vector<VelocityAxis> along = axes_of(species);
    for (VelocityAxis& axis : along) {
      axis.modes = size.velocities;
      axis.scale = scale * axis.thermal_speed;
    }
    set_axes(species, along);
    species.collisions.reset();
    if (damping.rate > 0) species.collisions = Collisions{damping.rate, damping.power};
  }
  return problem;
}

/// The extent, and the damping's rate and power.
using Tuning = std::array<double, 3>;

/// How far from a target a miss is narrow.
constexpr double narrow_miss = 3;

/// The best settings of one size, unless those of another that is clearly faster leave nothing to gain.
std::optional<Entry> best_of_size(const Case& wanted, const Method& method, const Size& size,
                                  const std::vector<Entry>& found) {
  std::optional<Entry> best;
  Tuning place{};
  double beaten = HUGE_VAL;  // the least error of the faster ones
  const auto open_target = [&] {
    const double reached = std::min(beaten, best ? best->error : HUGE_VAL);
    const auto next =
        std::find_if(wanted.targets.begin(), wanted.targets.end(), [&](double t) { return t < reached; });
    return next == wanted.targets.end() ? 0 : *next;
  };
  const auto attempt = [&](const Tuning& at) {
    if (open_target() == 0) return;
    const double limit =
        best ? best->error : std::min(10 * wanted.targets.front(), std::max(beaten, narrow_miss * open_target()));
    const Entry entry = method.attempt(size, at[0], {at[1], at[2]}, limit);
    // These are single timings, so near misses stay in for the race.
    for (const Entry& other : found) {
      if (1.15 * other.seconds < entry.seconds) beaten = std::min(beaten, other.error);
    }
    if (!(entry.error < limit)) return;
    best = entry;
    place = at;
  };
  for (const double extent : method.extents) {
    for (const Filter& damping : method.dampings) attempt({extent, damping.rate, damping.power});
  }
  // The error has creases and several minima, so the strides are random, and of all lengths.
  const Tuning strides{0.12, 1, 0.6};
  std::mt19937 random(1);
  std::uniform_real_distribution<double> either_way(-1, 1);
  for (int draw = 0; draw < 240 && best && best->error < narrow_miss * open_target(); ++draw) {
    Tuning next = place;
    for (std::size_t i = 0; i < next.size(); ++i)
      next[i] = std::round(100 * next[i] * std::exp(strides[i] * either_way(random) / (1 << draw % 4))) / 100;
    attempt(next);
  }
  return best;
}

void search(const Case& wanted, const Method& method, std::vector<Entry>& kept) {
  const int dimensions = space_dimensions(wanted.problem());
  std::vector<Size> sizes;
  for (const double share : method.steps) {
    for (const int points : method.points) {
      for (const int velocities : method.velocities) sizes.push_back({points, velocities, share * wanted.every});
    }
  }
  const auto work = [&](const Size& size) {
    return std::pow(size.points * size.velocities, dimensions) / size.step;
  };
  std::stable_sort(sizes.begin(), sizes.end(), [&](const Size& a, const Size& b) { return work(a) < work(b); });

  std::vector<Entry> found;
  double enough = HUGE_VAL;  // the work that has reached the last target
  for (const Size& size : sizes) {
    if (work(size) > 2 * enough) break;
    const std::optional<Entry> best = best_of_size(wanted, method, size, found);
    if (!best) continue;
    if (best->error <= wanted.targets.back()) enough = std::min(enough, work(size));
    found.push_back(*best);
  }
  for (const Entry& entry : found) {
    const auto beats = [&](const Entry& other) {
      return other.error < entry.error && 1.15 * other.seconds < entry.seconds;
    };
    if (std::none_of(found.begin(), found.end(), beats)) kept.push_back(entry);
  }
}

}  // namespace

Entry own_entry(const Case& wanted, const std::string& method, const Problem& problem, double limit) {
  Simulation simulation(problem, one_core);
  const Species& first = problem.species[0];
  const Collisions collisions = first.collisions.value_or(Collisions{0, 1});
  Entry entry{method,
              fmt::format("{} x {} x {}, scale {:.3g}, step {}, collisions {} and {}", problem.species.size(),
                          first.modes, problem.space.points, simulation.snapshot().species[0].scale,
                          problem.time.step, collisions.rate, collisions.power),
              0, 0, whole_run(problem, one_core)};
  follow(
      wanted, problem.time.step, limit, [&] { simulation.advance(); },
      [&] { return simulation.diagnostics().field_energy; }, entry);
  return entry;
}

std::vector<Entry> search_settings(const Case& wanted) {
  const Problem problem = wanted.problem();
  const bool on_line = space_dimensions(problem) == 1;
  const bool one_mass = problem.species.back().mass == problem.species.front().mass;
  const std::vector<double> steps = on_line ? std::vector{1.0, 0.5} : std::vector{1.0};
  const auto points = on_line ? std::vector{8, 12, 16, 20, 24, 32, 40, 48} : std::vector{6, 8, 10, 12, 16};
  const std::vector<Filter> dampings{{}, {3, 8}, {10, 8}, {5, 12}, {20, 12}, {20, 24}};
  std::vector<Entry> kept;

  // The sixth-order scheme is also the cheaper one, but holds only for a single charge and mass.
  for (const bool sixth_order : {true, false}) {
    if (sixth_order && !(on_line && one_mass)) continue;
    const auto attempt = [&](const Size& size, double reach, const Filter& filter, double limit) {
      return baseline_entry(wanted, problem, {size.points, size.velocities, reach, size.step, sixth_order, filter},
                            limit);
    };
    const auto velocities = on_line ? std::vector{24, 32, 40, 48, 56, 64, 72, 80, 96, 112, 128, 192, 256}
                                    : std::vector{16, 20, 24, 28, 32, 36, 40, 48};
    search(wanted, {steps, points, velocities, {4, 4.5, 5, 5.5, 6, 7}, dampings, attempt}, kept);
  }

  // Projecting a formula takes longer than these runs, so they share their starts.
  std::map<std::tuple<bool, int, int, double>, Snapshot> starts;
  const auto search_own = [&](const std::string& name, Integrator integrator, int order, Method method) {
    for (const bool as_one : {false, true}) {
      if (as_one && !(one_mass && problem.species.size() > 1)) continue;
      Problem base = as_one ? merged(problem) : problem;
      base.space.order = order;
      base.solver.tolerance = 1e-9;
      base.time.integrator = integrator;
      method.attempt = [&](const Size& size, double scale, const Filter& damping, double limit) -> Entry {
        try {
          Problem own = with_settings(base, size, scale, damping);
          const std::tuple key(as_one, size.points, size.velocities, scale);
          if (starts.count(key) == 0) starts[key] = initial_state(own).snapshot;
          own.initial = starts[key];
          return own_entry(wanted, name, own, limit);
        } catch (const Error&) {
          return {name, "", HUGE_VAL, 0, {}};  // unstable, or a basis that cannot hold the start
        }
      };
      search(wanted, method, kept);
    }
  };
  const auto modes = on_line ? std::vector{23, 31, 35, 39, 43, 47, 55, 63, 71, 79, 95, 127, 191}
                             : std::vector{15, 17, 19, 21, 23, 27, 29, 31};
  const Method wide{steps, points, modes, {0.5, 0.6, 0.7, 0.85, 1.05, 1.2}, dampings, {}};
  search_own("split4, spectral", Integrator::split4, spectral_order, wide);
  search_own("split4", Integrator::split4, 8, wide);
  if (!on_line) return kept;
  const auto narrow = [](std::vector<double> shares) {
    return Method{std::move(shares), {16, 32}, {31, 63}, {0.7, 1.1}, {{10, 8}}, {}};
  };
  search_own("split2", Integrator::split2, 8, narrow({0.25, 0.05}));
  search_own("gauss6", Integrator::gauss6, 8, narrow({1, 0.5}));
  search_own("midpoint", Integrator::midpoint, 8, narrow({0.25, 0.05}));
  search_own("rk3", Integrator::rk3, 8, narrow({0.1, 0.025}));
  return kept;
}

}  // namespace vlaskew::perf
