#include "verify/history.hpp"

#include <algorithm>
#include <cmath>

#include "basis/constants.hpp"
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
  return history;
}

std::complex<double> fourier_mode(const std::vector<double>& values, int mode) {
  const auto points = static_cast<double>(values.size());
  std::complex<double> sum;
  for (std::size_t j = 0; j < values.size(); ++j) {
    sum += values[j] * std::polar(1.0, -2 * pi * mode * static_cast<double>(j) / points);
  }
  return 2.0 * sum / points;
}

std::optional<Fit> fit_wave(const History& history) {
  std::vector<double> time;
  std::vector<std::complex<double>> field;
  for (const Diagnostics& row : history.rows) {
    time.push_back(row.time);
    field.push_back(fourier_mode(row.electric_field, perturbed_mode(history.problem)));
  }
  return fit_linear_phase(time, field);
}

std::string to_string(Invariant invariant) {
  const char* names[] = {"particles", "momentum", "energy", "L2 norm"};
  return names[static_cast<int>(invariant)];
}

Budget budget(const History& history, Invariant invariant) {
  Budget result;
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
      include(row.total_energy - start.total_energy - row.external_work, row.predicted_energy_drift,
              start.total_energy);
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
