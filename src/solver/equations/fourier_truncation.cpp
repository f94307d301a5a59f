#include "solver/equations/fourier_truncation.hpp"

#include "kernels/algebra/product.hpp"
#include "kernels/algebra/vectors.hpp"

namespace vlaskew {

FourierTruncation::FourierTruncation(const Domain& domain, const StateLayout& layout)
    : domain_(domain),
      input_(layout.allocate("vlaskew::Truncation::input")),
      output_(layout.allocate("vlaskew::Truncation::output")) {
  const int points = domain.mesh().points();
  const auto fill = [&](double* values) {
    const std::vector<double> response = domain.grid().truncation();
    for (int j = 0; j < 2 * points; ++j) values[j] = response[j % points];
  };
  response_ = domain.device().tabulate<List<const double>>("vlaskew::Truncation::response", fill, 2 * points);
}

void FourierTruncation::apply(const State& state) const {
  combine(domain_.device(), {input_.all, state.all});
  truncate_into(state);
}

const State& FourierTruncation::truncate_input() const {
  truncate_into(output_);
  return output_;
}

void FourierTruncation::truncate_into(const State& out) const {
  const Index pitch = domain_.mesh().pitch;
  const Index points = domain_.mesh().points();
  const Index rows = static_cast<Index>(out.all.size()) / pitch;
  multiply(
      domain_.device(),
      {{out.all.data(), pitch}, {input_.all.data(), pitch}, {response_.data() + points, -1}, rows, points, points});
}

}  // namespace vlaskew
