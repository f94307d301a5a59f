#include "app/accuracy/sampled_quantities.hpp"

#include <algorithm>

namespace vlaskew::accuracy {

namespace {

void gather_maps(Diagnostics& row, const Partition& partition) {
  std::vector<std::vector<double>*> maps = {&row.electric_field, &row.potential, &row.magnetic_field};
  for (SpeciesDiagnostics& own : row.species)
    maps.insert(maps.end(), {&own.density, &own.mean_velocity, &own.temperature, &own.pressure, &own.heat_flux});
  for (std::vector<double>* own : maps) {
    if (!own->empty()) *own = partition.whole_values(std::move(*own));
  }
}

}  // namespace

bool is_energy_of_field(const output::Quantity& quantity) {
  const std::string_view name = quantity.variable.name;
  return name == "field_energy" || name == "electric_energy" || name == "magnetic_energy";
}

SampledQuantities::SampledQuantities(const Model& model)
    : all(output::total_entries(model)), requires_field_energy(model.accuracy_of.empty()) {
  std::size_t map_values = 0;
  for (const output::Quantity& named : output::quantities_named(model.accuracy_of, model)) {
    if (named.name == "field_energy") {
      requires_field_energy = true;
      continue;
    }
    const auto is_it = [&](const output::Quantity& one) { return one.name == named.name; };
    required.push_back(std::find_if(all.begin(), all.end(), is_it) - all.begin());
    if (required.back() < all.size()) continue;
    all.push_back(named);
    map_values += named.count;
  }
  // An estimate that only informs may cost little. One that decides is bounded by the memory of its maps.
  const std::size_t most = required.empty() ? 64 : std::clamp<std::size_t>((1 << 21) / (map_values + 1), 16, 1024);
  while (static_cast<std::size_t>(timeline(model).steps() / stride_) > most) stride_ *= 2;
}

void SampledQuantities::append(Diagnostics row, const Partition& partition,
                               std::vector<std::vector<double>>& series) const {
  if (partition.ranks() != nullptr && has_maps()) gather_maps(row, partition);
  series.resize(all.size());
  std::vector<double> values;
  for (std::size_t q = 0; q < all.size(); ++q) {
    values.clear();
    all[q].variable.append(row, values);
    const auto first = values.begin() + static_cast<std::ptrdiff_t>(all[q].first);
    series[q].insert(series[q].end(), first, first + static_cast<std::ptrdiff_t>(all[q].count));
  }
}

}  // namespace vlaskew::accuracy
