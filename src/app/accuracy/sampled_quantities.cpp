#include "app/accuracy/sampled_quantities.hpp"

#include <algorithm>
#include <cmath>

#include "support/constants.hpp"

namespace vlaskew::accuracy {
namespace {

/// The weight of point i of `from` at point j of `to`, as [j][i].
std::vector<double> interpolation_matrix(std::size_t from, std::size_t to) {
  const auto count = static_cast<double>(from);
  std::vector<double> matrix;
  matrix.reserve(from * to);
  for (std::size_t j = 0; j < to; ++j) {
    for (std::size_t i = 0; i < from; ++i) {
      const double angle = pi * (static_cast<double>(j) / static_cast<double>(to) - static_cast<double>(i) / count);
      const double divisor = count * (from % 2 == 0 ? std::tan(angle) : std::sin(angle));
      matrix.push_back(i * to == j * from ? 1 : std::sin(count * angle) / divisor);
    }
  }
  return matrix;
}

}  // namespace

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

void SampledQuantities::append(const Diagnostics& row, std::vector<std::vector<double>>& series) const {
  series.resize(all.size());
  std::vector<double> values;
  for (std::size_t q = 0; q < all.size(); ++q) {
    values.clear();
    all[q].variable.append(row, values);
    const auto first = values.begin() + static_cast<std::ptrdiff_t>(all[q].first);
    series[q].insert(series[q].end(), first, first + static_cast<std::ptrdiff_t>(all[q].count));
  }
}

std::vector<double> on_other_grid(std::vector<double> maps, const std::vector<double>& from_points,
                                  const std::vector<double>& to_points) {
  std::size_t inner = 1;
  for (std::size_t a = 0; a < from_points.size(); inner *= static_cast<std::size_t>(to_points[a++])) {
    const auto from = static_cast<std::size_t>(from_points[a]), to = static_cast<std::size_t>(to_points[a]);
    if (from == to) continue;
    const std::vector<double> matrix = interpolation_matrix(from, to);
    std::vector<double> result(maps.size() / from * to);
    for (std::size_t index = 0; index < result.size(); ++index) {
      const double* weights = &matrix[index / inner % to * from];
      const double* line = &maps[index / inner / to * from * inner + index % inner];
      for (std::size_t i = 0; i < from; ++i) result[index] += weights[i] * line[i * inner];
    }
    maps = std::move(result);
  }
  return maps;
}

}  // namespace vlaskew::accuracy
