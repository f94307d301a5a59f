#include "theory/rational.hpp"

namespace vlaskew::theory {

// Each round interpolates the sample that fits worst, and picks the weights that fit the others best.
Rational::Rational(const std::vector<Sample>& samples) {
  constexpr int most_terms = 80;
  std::vector<Sample> others = samples;
  Lapack lapack(static_cast<int>(samples.size()));
  Rational trial;
  double least_misfit = HUGE_VAL;
  for (int terms = 1; terms <= most_terms && terms < static_cast<int>(others.size()); ++terms) {
    std::vector<double> misfits;
    misfits.reserve(others.size());
    for (const Sample& sample : others) misfits.push_back(std::abs(trial(sample.z) - sample.value) / sample.error);
    const auto worst = std::max_element(misfits.begin(), misfits.end());
    if (*worst < least_misfit) {
      least_misfit = *worst;
      *this = trial;
    }
    if (*worst <= 1) return;
    const auto chosen = others.begin() + (worst - misfits.begin());
    trial.support_.push_back(*chosen);
    others.erase(chosen);

    Matrix loewner(static_cast<int>(others.size()), terms);
    std::vector<double> column_sizes(terms);
    for (int j = 0; j < terms; ++j) {
      const Sample& node = trial.support_[j];
      for (int i = 0; i < loewner.rows; ++i) {
        // The denominator falls as the distance from the support, and must not hide the misfit of a far sample.
        const double weight = others[i].z.imag() / others[i].error;
        loewner(i, j) = weight * (others[i].value - node.value) / (others[i].z - node.z);
        column_sizes[j] = std::max(column_sizes[j], std::abs(loewner(i, j)));
      }
      for (int i = 0; i < loewner.rows; ++i) loewner(i, j) /= column_sizes[j];
    }
    if (!lapack.null_vector(loewner, trial.weights_)) return;
    for (int j = 0; j < terms; ++j) trial.weights_[j] /= column_sizes[j];
  }
}

Complex Rational::operator()(Complex z) const {
  Complex above, below;
  for (std::size_t j = 0; j < support_.size(); ++j) {
    const Complex distance = z - support_[j].z;
    if (distance == 0.0) return support_[j].value;
    const Complex term = weights_[j] * std::conj(distance) / std::norm(distance);
    above += term * support_[j].value;
    below += term;
  }
  return support_.empty() ? 0 : above / below;
}

}  // namespace vlaskew::theory
