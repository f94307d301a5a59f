#include "expression/formula.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace vlaskew::input {
namespace {

using Kind = Term::Kind;

template <class Operation>
void combine(const std::vector<double>& a, const std::vector<double>& b, std::vector<double>& result,
             const Operation& operation) {
  const std::size_t count = result.size();
  if (a.size() < count) {
    for (std::size_t i = 0; i < count; ++i) result[i] = operation(a[0], b[i]);
  } else if (b.size() < count) {
    for (std::size_t i = 0; i < count; ++i) result[i] = operation(a[i], b[0]);
  } else {
    for (std::size_t i = 0; i < count; ++i) result[i] = operation(a[i], b[i]);
  }
}

double entry(const std::vector<double>& values, std::size_t i) { return values[values.size() == 1 ? 0 : i]; }

bool side_of(const Term& term, double value) { return term.kind == Kind::comparison ? value != 0 : value < 0; }

}  // namespace

Formula::Formula(std::vector<Term> terms, int second_variable) : second_variable_(second_variable) {
  for (Term& term : terms) {
    if (term.kind == Kind::variable) term.uses = 1U << term.variable;
    for (const std::size_t operand : term.operands) term.uses |= terms[operand].uses;
  }
  terms_ = std::make_shared<const std::vector<Term>>(std::move(terms));
}

void Formula::compute(const Term& term, std::vector<double>& result) const {
  std::size_t count = 1;
  for (const std::size_t operand : term.operands) count = std::max(count, values_[operand].size());
  result.resize(count);
  const std::vector<double>& a = values_[term.operands.front()];
  const std::vector<double>& b = values_[term.operands.back()];
  if (term.kind == Kind::add) return combine(a, b, result, std::plus<>());
  if (term.kind == Kind::subtract) return combine(a, b, result, std::minus<>());
  if (term.kind == Kind::multiply) return combine(a, b, result, std::multiplies<>());
  if (term.kind == Kind::divide) return combine(a, b, result, std::divides<>());
  if (term.kind == Kind::choice) {
    for (std::size_t i = 0; i < count; ++i) result[i] = entry(entry(a, i) != 0 ? values_[term.operands[1]] : b, i);
    return;
  }
  // On a grid, all coordinates but the fastest come in runs of equal values.
  double last_a = NAN, last_b = NAN, last = 0;
  combine(a, b, result, [&](double one, double other) {
    if (one != last_a || other != last_b || one == 0 || other == 0)
      last = term.function(last_a = one, last_b = other);
    return last;
  });
}

void Formula::update(const Arguments& arguments, std::size_t count) {
  values_.resize(terms_->size());
  unsigned changed = 0;
  for (std::size_t i = 0; i < terms_->size(); ++i) {
    const Term& term = (*terms_)[i];
    std::vector<double>& values = values_[i];
    if (term.kind == Kind::variable) {
      const Argument& argument = arguments[term.variable];
      const double* given = argument.values != nullptr ? argument.values : &argument.otherwise;
      const bool uniform =
          argument.values == nullptr || std::memcmp(given, given + 1, (count - 1) * sizeof(double)) == 0;
      const std::size_t size = uniform ? 1 : count;
      if (values.size() == size && std::memcmp(values.data(), given, size * sizeof(double)) == 0) continue;
      values.assign(given, given + size);
      changed |= term.uses;
    } else if (term.kind == Kind::constant) {
      values.assign(1, term.value);
    } else if (values.empty() || (term.uses & changed) != 0) {
      compute(term, values);
    }
  }
}

void Formula::evaluate(Arguments arguments, std::size_t count, double* values) {
  // A batch whose terms would take too much memory to keep is evaluated in pieces that fit the cache.
  const std::size_t piece = count * terms_->size() <= std::size_t{1} << 22 ? count : 512;
  for (std::size_t done = 0; done < count; done += piece) {
    const std::size_t size = std::min(piece, count - done);
    update(arguments, size);
    const std::vector<double>& result = values_.back();
    if (result.size() == 1) {
      std::fill_n(values + done, size, result[0]);
    } else {
      std::copy(result.begin(), result.end(), values + done);
    }
    for (Argument& argument : arguments) {
      if (argument.values != nullptr) argument.values += size;
    }
  }
}

void Formula::operator()(const Places& places, double* values) {
  Arguments arguments;
  for (int a = 0; a < 3; ++a) {
    arguments[a].values = places.position[a];
    arguments[first_velocity + a].values = places.velocity[a];
  }
  arguments[time_variable].otherwise = places.time;
  evaluate(arguments, places.count, values);
}

void Formula::operator()(const double* x, const double* second, double* values, std::size_t count) {
  Arguments arguments;
  arguments[0].values = x;
  arguments[second_variable_].values = second;
  evaluate(arguments, count, values);
}

Formula::Arguments Formula::arguments_at(const Place& place) {
  Arguments arguments;
  for (std::size_t i = 0; i < place.size(); ++i) arguments[i].otherwise = place[i];
  return arguments;
}

double Formula::operator()(const Place& place) {
  update(arguments_at(place), 1);
  return values_.back()[0];
}

std::vector<double> Formula::line(const Place& through, int variable, const std::vector<double>& values) {
  Arguments arguments = arguments_at(through);
  arguments[variable].values = values.data();
  std::vector<double> result(values.size());
  evaluate(arguments, values.size(), result.data());
  return result;
}

std::optional<std::pair<Formula, Formula>> Formula::factors() const {
  constexpr unsigned position = (1U << first_velocity) - 1;
  // Each factor is a copy of all terms, followed by a product that starts from 1 and collects some of them.
  std::vector<Term> of_position = *terms_;
  of_position.push_back({Kind::constant, {}, 1});
  std::vector<Term> of_velocity = of_position;
  std::vector<std::pair<std::size_t, Kind>> open = {{terms_->size() - 1, Kind::multiply}};
  while (!open.empty()) {
    const auto [index, role] = open.back();
    open.pop_back();
    const Term& term = (*terms_)[index];
    if ((term.uses & position) == 0 || (term.uses & ~position) == 0) {
      std::vector<Term>& factor = (term.uses & position) == 0 ? of_velocity : of_position;
      factor.push_back({role, {factor.size() - 1, index}});
    } else if (term.kind == Kind::multiply || term.kind == Kind::divide) {
      open.emplace_back(term.operands[1], term.kind == role ? Kind::multiply : Kind::divide);
      open.emplace_back(term.operands[0], role);
    } else {
      return std::nullopt;
    }
  }
  return std::pair(Formula(of_position, second_variable_), Formula(of_velocity, second_variable_));
}

std::vector<double> Formula::sign_changes(const Place& through, int variable, std::vector<double> samples) {
  constexpr std::size_t most = 64;
  constexpr int most_of_one_term = 6;
  std::vector<double> found;
  if (!uses(variable)) return found;
  Formula probe = *this;
  Arguments arguments = arguments_at(through);
  // The second round adds what the first found to the samples, and so finds the edges of abs(v - 5) < 0.001.
  for (int round = 0; round < 2; ++round) {
    samples.insert(samples.end(), found.begin(), found.end());
    std::sort(samples.begin(), samples.end());
    arguments[variable].values = samples.data();
    update(arguments, samples.size());
    for (std::size_t i = 0; i < terms_->size(); ++i) {
      const Term& term = (*terms_)[i];
      const std::vector<double>& values = values_[i];
      // A product changes sign only where a factor does.
      if (term.kind == Kind::multiply || term.kind == Kind::divide) continue;
      int taken = 0;
      for (std::size_t j = 1; j < values.size() && taken < most_of_one_term && found.size() < most; ++j) {
        const bool side = side_of(term, values[j - 1]);
        if (side == side_of(term, values[j]) || std::isnan(values[j - 1] + values[j])) continue;
        ++taken;
        double low = samples[j - 1], high = samples[j];
        const double close = 1e-14 * std::max(std::abs(low), std::abs(high));
        const auto is_known = [&](double known) { return known >= low && known <= high && round == 1; };
        if (term.kind != Kind::comparison && std::any_of(found.begin(), found.end(), is_known)) continue;
        Place place = through;
        if (term.kind != Kind::comparison && values[j - 1] == 0) high = low;
        if (term.kind != Kind::comparison && values[j] == 0) low = high;
        for (int halving = 0; halving < 60 && low < high; ++halving) {
          place[variable] = (low + high) / 2;
          probe(place);
          (side_of(term, probe.values_[i][0]) == side ? low : high) = place[variable];
        }
        const auto is_same = [&](double known) { return std::abs(known - high) <= close; };
        if (std::none_of(found.begin(), found.end(), is_same)) found.push_back(high);
      }
    }
  }
  return found;
}

const Formula* formula_of(const Function& function) {
  return function.evaluate_at ? function.evaluate_at.target<Formula>() : function.evaluate.target<Formula>();
}

}  // namespace vlaskew::input
