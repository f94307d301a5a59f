// A pulse unwinds the filaments that an earlier one left. Two runs that have both absorbed them agree on no echo.
#include <algorithm>
#include <cmath>

#include "app/accuracy/chooser.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"

namespace vlaskew::accuracy {
namespace {

struct Pulse {
  double begin, end, impulse;
};

std::vector<Pulse> pulses_of(const Problem& problem) {
  const double step = std::abs(problem.time.step);
  std::vector<double> times(std::min<std::int64_t>(timeline(problem).steps(), 1 << 18) + 1), sizes(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = static_cast<double>(i) * problem.time.step;
  for (const Function& component : external_electric(problem)) {
    const std::vector<double> own = input::range_over_space(component, axes_of(problem.space), times);
    std::transform(own.begin(), own.end(), sizes.begin(), sizes.begin(), std::plus<>());
  }
  std::vector<Pulse> pulses;
  const double faint = 1e-3 * input::largest_size(sizes);
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!(sizes[i] > faint)) continue;
    const double now = std::abs(times[i]);
    // A shorter pause is a node of a standing wave.
    if (pulses.empty() || now - pulses.back().end > 2.5 * step) pulses.push_back({now, now, 0});
    pulses.back().end = now;
    pulses.back().impulse += sizes[i] / 2 * step;
  }
  return pulses;
}

bool starts_with_waves(Problem problem) {
  problem.external_field = {};
  problem.field.external_transverse = {};
  const std::vector<input::WaveContent> content = input::spatial_content(problem);
  return std::any_of(content.begin(), content.end(),
                     [](const input::WaveContent& one) { return one.shortest > 0; });
}

}  // namespace

void Chooser::keep_filaments(Problem& problem) const {
  const std::vector<Pulse> pulses = pulses_of(problem);
  if (pulses.empty()) return;
  const Pulse& last = pulses.back();
  const double first = starts_with_waves(problem) ? 0 : (pulses.front().begin + pulses.front().end) / 2;
  const double wait = (last.begin + last.end) / 2 - first;
  if (wait <= last.end - last.begin) return;
  for (std::size_t s = 0; s < populations.size(); ++s) {
    for (std::size_t a = 0; a < content.size(); ++a) {
      // The filaments' wavenumber in velocity. Times the pulse's kick, it is about the echo's share of the first
      // wave.
      const double fineness = wavenumber(a) * wait;
      const double kick = std::abs(problem.species[s].charge / problem.species[s].mass) * last.impulse;
      Knob knob{Knob::Kind::resolution, s, a};
      if (fineness * kick < 0.1 * std::sqrt(request_.accuracy) || !may_turn(knob)) continue;
      for (Basis basis = basis_of(problem, s, a);
           0.75 * std::sqrt(2.0 * basis.modes) / basis.scale < fineness && basis.modes < 4096;
           basis = basis_of(problem, s, a)) {
        turn(problem, knob, 1.25);
      }
    }
  }
}

}  // namespace vlaskew::accuracy
