#include "solver/fields/external.hpp"

#include <fmt/format.h>

#include <cmath>

#include "expression/formula.hpp"
#include "model/given_fields.hpp"
#include "model/walls.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

ExternalRows::ExternalRows(Device& device, const Domain& domain, std::vector<Component> components,
                           const std::vector<double>& shares, std::optional<int> wall)
    : device_(device),
      lines_(wall ? 1 : domain.mesh().lines),
      row_length_(wall ? domain.faces(*wall / 2).points : domain.mesh().points()),
      pitch_(pitch_for(row_length_)),
      components_(std::move(components)) {
  for (const Component& own : components_) steady_ = steady_ && (!*own.function || own.function->steady);
  for (const double share : shares) {
    if (shares_.empty() || (!steady_ && share != shares_.back())) shares_.push_back(share);
    set_of_stage_.push_back(static_cast<int>(shares_.size()) - 1);
  }
  const auto rows = static_cast<Index>(components_.size());
  all_ = device.allocate_constant<Vector>("vlaskew::External::rows", shares_.size() * lines_ * rows * pitch_);
  if (device.dry()) return;
  for (std::size_t set = 0; set < shares_.size(); ++set) {
    sets_.push_back(view_of<Rows>(all_.data() + set * lines_ * rows * pitch_, lines_, rows, pitch_));
  }
  const std::vector<Axis> axes = wall ? face_of(domain.axes(), *wall) : domain.axes();
  Partition::Spans own_part = domain.partition().own();
  // The Fourier variant computes on more points than it shows.
  own_part[0].count = domain.mesh().points();
  if (wall) own_part[*wall / 2] = {0, 1};
  const GridPlaces grid(axes);
  const Places all = grid.at();
  coordinates_.resize(axes.size());
  for (const std::size_t point : points_of(own_part, axes)) {
    for (std::size_t a = 0; a < axes.size(); ++a) coordinates_[a].push_back(all.position[a][point]);
  }
  values_.resize(lines_ * row_length_);
  copy_.resize(all_.size());
  for (std::size_t row = 0; row < copy_.size() / pitch_; ++row)
    std::fill_n(&copy_[row * pitch_], row_length_, components_[row % rows].otherwise);

  // A function that was given as code stays on the caller's thread, and is called once for all points.
  constexpr Index points_worth_a_thread = 256;
  const bool are_expressions = std::all_of(components_.begin(), components_.end(), [](const Component& own) {
    return !*own.function || input::formula_of(*own.function) != nullptr;
  });
  const Index points = lines_ * row_length_;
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
  const auto dimensions = static_cast<int>(coordinates_.size());
  Places places{static_cast<std::size_t>(piece.count), {}, {}, time};
  for (int a = 0; a < dimensions; ++a) places.position[a] = &coordinates_[a][piece.first];
  double* const values = &values_[piece.first];
  (piece.functions.empty() ? *components_[component].function : piece.functions[component]).sample(places, values);
  const double least = components_[component].is_density ? input::least_density : -HUGE_VAL;
  const double* const bad = std::find_if(values, values + piece.count,
                                         [&](double value) { return !std::isfinite(value) || value < least; });
  if (bad != values + piece.count) {
    std::string where;
    for (int a = 0; a < dimensions; ++a) {
      where += fmt::format("{} = {:.6g}, ", static_cast<char>('x' + a), places.position[a][bad - values]);
    }
    const std::string& key = components_[component].key;
    throw RunError(Notice{Notice::Kind::not_finite, key,
                          fmt::format("{} is {} at {}t = {:.6g}; it must be finite{} everywhere", key,
                                      std::isnan(*bad)   ? "NaN"
                                      : std::isinf(*bad) ? "infinite"
                                                         : "negative",
                                      where, time, std::isfinite(*bad) ? " and not negative" : "")});
  }
  const auto rows = static_cast<Index>(components_.size());
  for (Index done = 0, l = piece.first / row_length_, j = piece.first % row_length_; done < piece.count;
       ++l, j = 0) {
    const Index length = smaller(piece.count - done, row_length_ - j);
    std::copy_n(values + done, length, &copy_[((set * lines_ + l) * rows + component) * pitch_ + j]);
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
