#include "solver/fields/external.hpp"

#include <fmt/format.h>

#include <cmath>

#include "expression/formula.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

ExternalRows::ExternalRows(Device& device, const Domain& domain, std::vector<Component> components,
                           const std::vector<double>& shares)
    : device_(device), domain_(domain), components_(std::move(components)) {
  for (const Component& own : components_) steady_ = steady_ && (!*own.function || own.function->steady);
  for (const double share : shares) {
    if (shares_.empty() || (!steady_ && share != shares_.back())) shares_.push_back(share);
    set_of_stage_.push_back(static_cast<int>(shares_.size()) - 1);
  }
  const auto rows = static_cast<Index>(components_.size());
  all_ = device.allocate_constant<Vector>("vlaskew::External::rows", shares_.size() * domain.size_of(rows));
  if (device.dry()) return;
  for (std::size_t set = 0; set < shares_.size(); ++set) {
    sets_.push_back(domain.view(all_.data() + set * domain.size_of(rows), rows));
  }
  const GridPlaces grid(domain.axes());
  const Places all = grid.at();
  for (int a = 0; a < domain.mesh().dimensions; ++a) {
    coordinates_.push_back(domain.partition().own_values({all.position[a], all.position[a] + all.count}));
  }
  values_.resize(domain.points());
  copy_.resize(all_.size());

  // A function that was given as code stays on the caller's thread, and is called once for all points.
  constexpr Index points_worth_a_thread = 256;
  const bool are_expressions = std::all_of(components_.begin(), components_.end(), [](const Component& own) {
    return !*own.function || input::formula_of(*own.function) != nullptr;
  });
  const Index points = domain.points();
  const Index count =
      are_expressions ? std::clamp<Index>(points / points_worth_a_thread, 1, device.execution().threads) : 1;
  for (Index i = 0; i < count; ++i) {
    Piece& piece =
        pieces_.emplace_back(Piece{points * i / count, points * (i + 1) / count - points * i / count, {}});
    for (std::size_t c = 0; i > 0 && c < components_.size(); ++c)
      piece.functions.push_back(*components_[c].function);
  }
}

void ExternalRows::evaluate(const Piece& piece, Index component, Index set, double time) {
  const Mesh& mesh = domain_.mesh();
  Places places{static_cast<std::size_t>(piece.count), {}, {}, time};
  for (int a = 0; a < mesh.dimensions; ++a) places.position[a] = &coordinates_[a][piece.first];
  double* const values = &values_[piece.first];
  (piece.functions.empty() ? *components_[component].function : piece.functions[component]).sample(places, values);
  const double* const bad =
      std::find_if(values, values + piece.count, [](double value) { return !std::isfinite(value); });
  if (bad != values + piece.count) {
    std::string where;
    for (int a = 0; a < mesh.dimensions; ++a) {
      where += fmt::format("{} = {:.6g}, ", static_cast<char>('x' + a), places.position[a][bad - values]);
    }
    const std::string& key = components_[component].key;
    throw RunError(Notice{Notice::Kind::not_finite, key,
                          fmt::format("{} is {} at {}t = {:.6g}; it must be finite everywhere", key,
                                      std::isnan(*bad) ? "NaN" : "infinite", where, time)});
  }
  const auto rows = static_cast<Index>(components_.size());
  for (Index done = 0, l = piece.first / mesh.points(), j = piece.first % mesh.points(); done < piece.count;
       ++l, j = 0) {
    const Index length = smaller(piece.count - done, mesh.points() - j);
    std::copy_n(values + done, length, &copy_[((set * mesh.lines + l) * rows + component) * mesh.pitch + j]);
    done += length;
  }
}

int ExternalRows::sample(double time, double step) {
  if (steady_ && sampled_) return 0;
  const auto evaluate_piece = [&](std::size_t piece, int /*thread*/) {
    for (std::size_t set = 0; set < shares_.size(); ++set) {
      for (std::size_t c = 0; c < components_.size(); ++c) {
        const Function& function = *components_[c].function;
        if (function && !(function.steady && sampled_))
          evaluate(pieces_[piece], c, set, time + shares_[set] * step);
      }
    }
  };
  // By reference, or `std::function` would allocate.
  fail_together(device_.ranks(),
                [&] { in_parallel(pieces_.size(), device_.execution().threads, std::cref(evaluate_piece)); });
  sampled_ = true;
  if (steady_) {
    device_.upload(all_, copy_.data());
  } else {
    device_.send(all_, copy_.data());
  }
  return static_cast<int>(shares_.size());
}

}  // namespace vlaskew
