#include "solver/plasma/forms.hpp"

#include <cmath>

#include "basis/hermite.hpp"

namespace vlaskew {
namespace {

/// Column n of the exact matrix of xi^power, from three modes below to three above.
std::array<double, 7> power_column(int n, int power) {
  std::array<double, 7> column{0, 0, 0, 1};
  for (int p = 0; p < power; ++p) {
    std::array<double, 7> next{};
    for (int i = 0; i < 6; ++i) {
      const double ladder = std::sqrt(std::max(n + i - 2, 0) / 2.0);
      next[i + 1] += ladder * column[i];
      next[i] += ladder * column[i + 1];
    }
    column = next;
  }
  return column;
}

}  // namespace

Factor moment_factor(bool quadratic, int modes, int power) {
  Factor factor;
  if (!quadratic) {
    const std::vector<double> integrals = mode_integrals(modes, power);
    for (int n = power % 2; n < modes; n += 2) factor.push_back({n, 0, integrals[n]});
    return factor;
  }
  for (int n = 0; n < modes; ++n) {
    const std::array<double, 7> column = power_column(n, power);
    for (int m = std::max(n - 3, 0); m < std::min(n + 4, modes); ++m) {
      if (column[m - n + 3] != 0) factor.push_back({n, m, column[m - n + 3]});
    }
  }
  return factor;
}

Factors moment_factors(bool quadratic, const Modes& modes, const Powers& powers) {
  Factors factors;
  for (int a = 0; a < 3; ++a) {
    factors[a] = a < modes.dimensions ? moment_factor(quadratic, modes.count[a], powers[a]) : Factor{{0, 0, 1}};
  }
  return factors;
}

std::vector<Powers> moment_powers(int dimensions) {
  std::vector<Powers> all(1 + 2 * dimensions);
  for (int a = 0; a < dimensions; ++a) {
    all[1 + a][a] = 1;
    all[1 + dimensions + a][a] = 2;
  }
  for (int a = 0; a < dimensions; ++a) {
    for (int b = 0; b < dimensions; ++b) {
      // The pressure needs xi_a xi_b, and the heat flux xi_a xi_b^2.
      for (const int power : {1, 2}) {
        if (power == 1 && b <= a) continue;
        all.emplace_back()[a] = 1;
        all.back()[b] += power;
      }
    }
  }
  return all;
}

template <class Work>
void FormList::each_term(const Form& form, const Work& work) const {
  for (const Term& z : form.factors[2]) {
    for (const Term& y : form.factors[1]) {
      for (const Term& x : form.factors[0]) {
        const int degree = x.row + y.row + z.row;
        if (degree < form.least_degree || (modes_.by_degree && degree >= modes_.count[0])) continue;
        const int row = modes_.row_of(x.row, y.row, z.row), other = modes_.row_of(x.other, y.other, z.other);
        // One half of a symmetric matrix stands for both.
        const double weight = x.weight * y.weight * z.weight;
        if (!quadratic_ || row <= other) work(Term{row, other, quadratic_ && row < other ? 2 * weight : weight});
      }
    }
  }
}

void FormList::add(Factors factors, int least_degree) {
  Index size = 1;
  Index diagonal = 1;
  for (const Factor& factor : factors) {
    size *= static_cast<Index>(factor.size());
    diagonal *=
        std::count_if(factor.begin(), factor.end(), [](const Term& term) { return term.row == term.other; });
  }
  forms_.push_back({std::move(factors), least_degree});
  if (modes_.by_degree) {
    size = 0;
    each_term(forms_.back(), [&](const Term& /*term*/) { ++size; });
  }
  starts_.push_back(starts_.back() + static_cast<int>(quadratic_ ? (size + diagonal) / 2 : size));
}

Forms FormList::build(Device& device, const char* label) const {
  const auto fill = [&](Term* next) {
    for (const Form& form : forms_) each_term(form, [&](const Term& term) { *next++ = term; });
  };
  int longest = 0;
  for (std::size_t k = 0; k < forms_.size(); ++k) longest = larger(longest, starts_[k + 1] - starts_[k]);
  return {quadratic_, device.tabulate<List<const Term>>(label, fill, starts_.back()),
          device.copy_of(label, starts_), longest};
}

}  // namespace vlaskew
