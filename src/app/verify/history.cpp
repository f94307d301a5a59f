#include "app/verify/history.hpp"

#include <algorithm>
#include <cmath>

#include "vlaskew/axes.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::verification {

Problem example_problem(const std::string& name, const Overrides& overrides) {
  const std::string wildcard = "species.*.";
  const std::string_view text = example(name).text;
  const Problem shipped = parse_configuration(text, name).problem;
  Overrides expanded;
  for (const std::string& change : overrides) {
    if (change.rfind(wildcard, 0) != 0) {
      expanded.push_back(change);
      continue;
    }
    for (const Species& species : shipped.species) {
      expanded.push_back("species." + species.name + "." + change.substr(wildcard.size()));
    }
  }
  return parse_configuration(text, name, expanded).problem;
}

History record(const Problem& problem, double every) {
  Simulation simulation(problem, Execution{Shape::automatic, 1, 0});
  History history{problem, {simulation.diagnostics()}, simulation.snapshot(), {}};
  const std::int64_t stride = std::max<std::int64_t>(1, std::llround(std::abs(every / problem.time.step)));
  for (std::int64_t left = timeline(problem).steps(); left > 0; left -= stride) {
    simulation.advance(std::min(stride, left));
    history.rows.push_back(simulation.diagnostics());
  }
  history.last = simulation.snapshot();
  history.notices = simulation.take_notices();
  return history;
}

std::complex<double> fourier_mode(const std::vector<double>& values, int mode) {
  return vlaskew::fourier_mode({{1, static_cast<int>(values.size())}}, {mode, 0, 0}, values.data());
}

std::vector<std::complex<double>> wave_history(const History& history) {
  const PerturbedWave wave = perturbed_wave(history.problem);
  const std::vector<Axis> axes = axes_of(history.first);
  std::vector<std::complex<double>> values;
  for (const Diagnostics& row : history.rows) {
    const std::vector<double>& field = wave.transverse ? row.magnetic_field : row.electric_field;
    const double* map = wave.variable == "density" ? row.species[wave.index].density.data()
                                                   : &field[wave.index * point_count(axes)];
    values.push_back(vlaskew::fourier_mode(axes, wave.mode, map));
  }
  return values;
}

std::optional<Fit> fit_wave(const History& history) {
  std::vector<double> time;
  for (const Diagnostics& row : history.rows) time.push_back(row.time);
  return fit_run(time, wave_history(history));
}

std::string to_string(Invariant invariant) {
  const char* names[] = {"particles", "momentum", "energy", "L2 norm"};
  return names[static_cast<int>(invariant)];
}

InvariantDrift budget(const History& history, Invariant invariant) {
  InvariantDrift result;
  const auto include = [&](double change, double predicted, double size) {
    result.drift = std::max(result.drift, std::abs(change / size));
    result.unexplained = std::max(result.unexplained, std::abs((change - predicted) / size));
  };
  const Diagnostics& start = history.rows.front();
  double particles = 0;
  for (const SpeciesDiagnostics& species : start.species) particles += species.particles;

  for (const Diagnostics& row : history.rows) {
    if (invariant == Invariant::momentum) {
      include(row.momentum - start.momentum - row.external_impulse, row.predicted_momentum_drift, particles);
    } else if (invariant == Invariant::energy) {
      const double added = row.external_work + row.resistive_energy + row.floor_energy - start.floor_energy;
      include(row.total_energy - start.total_energy - added, row.predicted_energy_drift, start.total_energy);
    }
    for (std::size_t s = 0; s < row.species.size(); ++s) {
      const SpeciesDiagnostics &now = row.species[s], &then = start.species[s];
      if (invariant == Invariant::particles) {
        include(now.particles - then.particles, now.predicted_particles_drift, then.particles);
      } else if (invariant == Invariant::l2_norm) {
        include(now.l2_norm - then.l2_norm, 0, then.l2_norm);
      }
    }
  }
  return result;
}

bool is_conserved(const History& history, Invariant invariant) {
  if (invariant == Invariant::l2_norm) return true;
  if (history.problem.formulation == Formulation::sqrt) return invariant == Invariant::particles;
  return std::all_of(history.first.species.begin(), history.first.species.end(), [&](const Expansion& species) {
    const bool odd = species.modes % 2 == 1;
    if (invariant == Invariant::particles) return odd;
    return species.shift == 0 && odd == (invariant == Invariant::energy);
  });
}

}  // namespace vlaskew::verification
