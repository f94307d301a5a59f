// The response is summed in the species' rest frame, with z along the field and k = (k_x, 0, k_z >= 0). At harmonic
// n a particle's density and current are s = (J_n, n Omega J_n / k_x, -i v_across J_n', v_z J_n), with Bessel
// functions of k_x v_across / Omega. The response of each to the others is the sum over n of
//
//   < (n Omega / across^2 + k_z v_z / along^2) s s^H / (n Omega + k_z v_z - omega) >,
//
// less 1 on the currents' diagonal. That 1 is cancelled by hand, through the sum rule of s s^H, because it would
// swamp a slow wave. The density's row stands for the current along k, which continuity makes small for the same
// waves. A drift u turns s into s + u J_n, since the equations are the same in every Galilean frame.
#include "theory/gyrating_response.hpp"

#include "theory/plasma_dispersion_function.hpp"
#include "theory/vector.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::theory {

// The downward recurrence is stable, and the weights of all n, of either sign, add up to 1.
std::vector<double> harmonic_weights(const Maxwellian& species, double lambda) {
  if (lambda > 4e4) {
    throw InputError(species.key,
                     "its Larmor radius is over 30 wavelengths, which leaves linear theory too many "
                     "harmonics to tell apart; leave the magnetic field out to get the waves without it");
  }
  const int count = 20 + static_cast<int>(9 * std::sqrt(lambda));
  std::vector<double> values(count, 1);
  double ratio = 0, sum = 1;
  for (int n = 2 * count; n > 0; --n) {
    ratio = 1 / (2 * n / lambda + ratio);
    if (n < count) values[n] = ratio;
  }
  for (int n = 1; n < count; ++n) {
    values[n] *= values[n - 1];
    sum += 2 * values[n];
  }
  for (double& value : values) value /= sum;
  return values;
}

GyratingResponse::GyratingResponse(const Maxwellian& species, const Vector3& magnetic_field, double k,
                                   const Frame& frame)
    : strength_(species.strength), k_(k), doppler_(k * dot(species.drift, frame[0])) {
  const double cosine = dot(frame[0], unit(magnetic_field)), sense = cosine < 0 ? -1 : 1;
  const Vector3 z = scaled(unit(magnetic_field), sense), slant = across(frame[0], z);
  const Vector3 x = length(slant) > same_direction ? unit(slant) : normal_to(z), y = cross(z, x);
  gyration_ = sense * species.gyration(length(magnetic_field));
  along_ = std::sqrt(species.covariance(z, z));
  across_ = std::sqrt(species.covariance(x, x));
  width_ = std::abs(cosine) > same_direction ? k * std::abs(cosine) * along_ : 0;
  larmor_ = k * std::max(length(slant), 1e-30) * across_ / gyration_;
  weights_ = harmonic_weights(species, larmor_ * larmor_);
  // The last weight serves only for the slope of the one before.
  while (weights_[weights_.size() - 2] < 1e-17 * weights_[1]) weights_.pop_back();
  for (int i = 0; i < 3; ++i) {
    axes_[i] = {dot(frame[i], x), dot(frame[i], y), dot(frame[i], z)};
    drift_[i] = dot(frame[i], species.drift);
  }
}

std::array<Complex, 4> GyratingResponse::resonant_means(Complex detuning) const {
  if (width_ == 0) {
    const Complex pole = -std::conj(detuning) / std::norm(detuning);
    return {pole, 0, pole, 0};
  }
  const Complex z = detuning / width_;
  const auto [y, w] = response(z);
  return {y / width_, w / width_, z * w / width_, (1.0 + z * z * w) / width_};
}

void GyratingResponse::add(Complex omega, Tensor& tensor) const {
  omega -= doppler_;
  const double b = larmor_, ratio = along_ / across_;
  const double tilt = width_ > 0 ? width_ / (along_ * along_) : 0;
  const double anisotropy = tilt * (across_ * across_ - along_ * along_);
  // The sums that are named by their row and column, where d is the density.
  Complex dd, dx, dy, dz, xx, xy, xz, yy, yz, zz = ratio * ratio - 1;
  const int last = static_cast<int>(weights_.size()) - 2;
  for (int n = -last; n <= last; ++n) {
    const int order = std::abs(n);
    const double weight = weights_[order];
    const double slope = (weights_[std::abs(order - 1)] + weights_[order + 1]) / 2 - weight;
    // Across the field, a wave that stands still would divide zero by zero.
    const bool is_still = width_ == 0 && n == 0;
    const std::array<Complex, 4> mean = is_still ? std::array<Complex, 4>{} : resonant_means(omega - n * gyration_);
    const auto of_density = [&](int j) {
      return n * gyration_ / (across_ * across_) * mean[j] + tilt * mean[j + 1];
    };
    const auto of_current = [&](int j) {
      return is_still ? Complex(j == 1 ? 0 : -1) : omega * mean[j] + anisotropy * mean[j + 1];
    };
    const Complex density = of_density(0), current = of_current(0), skew = ratio * of_current(1);
    dd += weight * density;
    dx += across_ * n * weight / b * density;
    dy += across_ * b * slope * density;
    dz += along_ * weight * of_density(1);
    xx += n * n * weight / (b * b) * current;
    xy += n * slope * current;
    yy -= 2 * b * b * slope * current;
    xz += n * weight / b * skew;
    yz -= b * slope * skew;
    zz += ratio * ratio * weight * of_current(2);
  }
  const Complex i(0, 1);
  const Tensor currents = {{{xx, i * xy, xz}, {-i * xy, xx + yy, i * yz}, {xz, -i * yz, zz}}};
  std::array<Complex, 3> row, column;
  for (int p = 1; p < 3; ++p) {
    const Vector3& axis = axes_[p];
    row[p] = axis[0] * dx + axis[1] * i * dy + axis[2] * dz;
    column[p] = axis[0] * dx - axis[1] * i * dy + axis[2] * dz;
  }
  tensor[0][0] += strength_ * dd / (k_ * k_);
  for (int p = 1; p < 3; ++p) {
    tensor[0][p] += strength_ * (row[p] + drift_[p] * dd) / k_;
    tensor[p][0] += strength_ * (column[p] + drift_[p] * dd) / k_;
    for (int q = 1; q < 3; ++q) {
      Complex sum = drift_[p] * row[q] + column[p] * drift_[q] + drift_[p] * drift_[q] * dd;
      for (int m = 0; m < 9; ++m) sum += axes_[p][m / 3] * axes_[q][m % 3] * currents[m / 3][m % 3];
      tensor[p][q] += strength_ * sum;
    }
  }
}

void GyratingResponse::add_resonances(std::vector<Resonance>& resonances) const {
  const double spacing = std::abs(gyration_), width = std::max(width_, 1e-5 * spacing);
  resonances.push_back({doppler_, width});
  // Resonances that overlap are covered by one in each width.
  const int stride = std::max(1, static_cast<int>(std::min(width / spacing, 1e6)));
  for (int n = stride; n < static_cast<int>(weights_.size()) && weights_[n] > 1e-6 * weights_[1]; n += stride) {
    for (const int sign : {-1, 1}) resonances.push_back({doppler_ + sign * n * spacing, width, spacing / 2});
  }
}

}  // namespace vlaskew::theory
