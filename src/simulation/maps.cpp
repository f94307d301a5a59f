// From the rows that the monitor has fetched to maps of the fields and of the fluid's quantities.
#include <cmath>

#include "physics/forms.hpp"
#include "simulation/monitor.hpp"

namespace vlaskew {

void Monitor::collect_maps(Diagnostics& result) const {
  const Domain& domain = system_.domain;
  const Index points = domain.user_points();
  const auto maps = [&](const std::vector<double>& copy, Index rows, Index first, Index count) {
    std::vector<double> values(count * points);
    for (Index c = 0; c < count; ++c) domain.unpack(copy.data(), rows, first + c, &values[c * points]);
    return values;
  };
  result.potential = maps(host_potential_, 1, 0, 1);
  result.electric_field = maps(host_field_, field_.extent(1), 0, system_.dimensions);
  if (system_.maxwell) result.magnetic_field = maps(host_field_, 6, 3, 3);
  for (double& value : result.magnetic_field) value /= system_.problem.field.light_speed;
  for (int s = 0; s < system_.species_count; ++s) collect_moment_maps(s, result.species[s]);
}

void Monitor::collect_moment_maps(int s, SpeciesDiagnostics& result) const {
  const Index points = system_.domain.user_points();
  const int dimensions = system_.dimensions;
  std::vector<double> sums(moments_.forms * points);
  std::vector<double> chunk(points);
  for (int k = 0; k < moments_.forms; ++k) {
    for (int c = 0; c < moments_.chunks; ++c) {
      system_.domain.unpack(host_moments_.data(), moments_.rows.extent(1), moments_.first_row(s, k) + c,
                            chunk.data());
      for (Index j = 0; j < points; ++j) sums[k * points + j] += chunk[j];
    }
  }
  // The map of the integral of xi_a xi_b^power f.
  const std::vector<Powers> powers = moment_powers(dimensions);
  const auto moment = [&](int a, int b, int power) {
    Powers wanted{};
    wanted[a] = 1;
    wanted[b] += power;
    return &sums[(std::find(powers.begin(), powers.end(), wanted) - powers.begin()) * points];
  };

  // A vacuum has neither a velocity nor a temperature; it gets the shift, and zero.
  const SpeciesData& data = host_species_[s];
  std::vector<double>& inverse = chunk;
  result.density.resize(points);
  for (Index j = 0; j < points; ++j) {
    inverse[j] = std::abs(sums[j]) > 1e-280 ? 1 / sums[j] : 0.0;
    result.density[j] = data.volume * sums[j];
  }
  result.temperature.resize(points);
  result.mean_velocity.resize(dimensions * points);
  result.heat_flux.resize(dimensions * points);
  result.pressure.resize(Index{dimensions} * dimensions * points);
  for (int a = 0; a < dimensions; ++a) {
    const Frame& along = data.along[a];
    const double* const first_a = moment(a, a, 0);
    for (Index j = 0; j < points; ++j)
      result.mean_velocity[a * points + j] = along.shift + along.scale * first_a[j] * inverse[j];
    for (int b = 0; b < dimensions; ++b) {
      const double *first_b = moment(b, b, 0), *both = moment(a, b, 1), *second_b = moment(b, b, 1),
                   *third = moment(a, b, 2);
      const double unit = data.mass * along.scale * data.along[b].scale;
      for (Index j = 0; j < points; ++j) {
        const double mean_a = first_a[j] * inverse[j];
        const double mean_b = first_b[j] * inverse[j];
        const double spread = both[j] - mean_a * first_b[j];
        const double skew = third[j] - mean_a * second_b[j] - 2 * mean_b * spread;
        result.pressure[(a * dimensions + b) * points + j] = unit * data.volume * spread;
        result.heat_flux[a * points + j] += unit / 2 * data.along[b].scale * data.volume * skew;
        if (a == b) result.temperature[j] += unit / dimensions * spread * inverse[j];
      }
    }
  }
}

}  // namespace vlaskew
