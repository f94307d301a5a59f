// From the rows that have been fetched to maps of the fields and of the fluid's quantities.
#include <cmath>

#include "solver/diagnostics/diagnostics.hpp"
#include "solver/plasma/forms.hpp"

namespace vlaskew {

namespace {

std::vector<double> unpack_maps(const Domain& domain, const std::vector<double>& copy, Index rows, Index first,
                                Index count) {
  std::vector<double> values(count * domain.user_points());
  for (Index c = 0; c < count; ++c) domain.unpack(copy.data(), rows, first + c, &values[c * domain.user_points()]);
  return values;
}

}  // namespace

void DiagnosticsCollector::fetch_maps() {
  host_moments_.resize(moments_.rows.size());
  host_field_.resize(field_.size());
  system_.device.fetch(host_moments_.data(), moments_.rows);
  system_.device.fetch(host_field_.data(), field_);
}

FieldMaps DiagnosticsCollector::fields() {
  [[maybe_unused]] const FlushSubnormals flush;
  plasma_.measure(system_.state, moments_, larger(1, moments_for_field()));
  find_field();
  fetch_maps();
  std::vector<SpeciesData> species(plasma_.species_count);
  system_.device.fetch(species.data(), plasma_.species);
  system_.device.wait();
  FieldMaps maps = collect_fields();
  for (int s = 0; s < plasma_.species_count; ++s) {
    for (const double sum : collect_moments(s, 1)) maps.density.push_back(species[s].volume * sum);
  }
  return maps;
}

FieldMaps DiagnosticsCollector::collect_fields() const {
  FieldMaps maps;
  maps.electric = unpack_maps(system_.domain, host_field_, field_.extent(1), 0, plasma_.dimensions);
  if (field_.extent(1) > 3) maps.magnetic = unpack_maps(system_.domain, host_field_, field_.extent(1), 3, 3);
  for (double& value : maps.magnetic) value /= system_.field->properties.light_speed;
  return maps;
}

std::vector<double> DiagnosticsCollector::collect_moments(int s, int forms) const {
  const Index points = system_.domain.user_points();
  std::vector<double> sums(forms * points);
  std::vector<double> chunk(points);
  for (int k = 0; k < forms; ++k) {
    for (int c = 0; c < moments_.chunks; ++c) {
      system_.domain.unpack(host_moments_.data(), moments_.rows.extent(1), moments_.first_row(s, k) + c,
                            chunk.data());
      for (Index j = 0; j < points; ++j) sums[k * points + j] += chunk[j];
    }
  }
  return sums;
}

void DiagnosticsCollector::collect_maps(Diagnostics& result) const {
  result.potential = unpack_maps(system_.domain, host_potential_, 1, 0, 1);
  FieldMaps maps = collect_fields();
  result.electric_field = std::move(maps.electric);
  result.magnetic_field = std::move(maps.magnetic);
  for (int s = 0; s < plasma_.species_count; ++s) collect_moment_maps(s, result.species[s]);
}

void DiagnosticsCollector::collect_moment_maps(int s, SpeciesDiagnostics& result) const {
  const Index points = system_.domain.user_points();
  const int dimensions = plasma_.dimensions;
  const std::vector<double> sums = collect_moments(s, moments_.forms);
  // The map of the integral of xi_a xi_b^power f.
  const std::vector<Powers> powers = moment_powers(dimensions);
  const auto moment = [&](int a, int b, int power) {
    Powers wanted{};
    wanted[a] = 1;
    wanted[b] += power;
    return &sums[(std::find(powers.begin(), powers.end(), wanted) - powers.begin()) * points];
  };

  // A vacuum has neither a velocity nor a temperature; it gets the shift, and zero.
  const SpeciesData& data = host_totals_[s].species;
  std::vector<double> inverse(points);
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
