// The baseline in 2D2V. What makes it fast: measured plans; complex transforms of packed real data; each flow done
// in pieces that stay in a cache; tabulated streaming phases; force phases by recurrence; the density taken from
// the spectrum; each step's last force stage merged into the next step's first; and the filter within that stage.
#include <algorithm>

#include "fourier_parts.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::perf {
namespace {

using Complex = std::complex<double>;

/// Without the search for infinities that the library's product makes.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Factors for a row of complex numbers, laid out so that a product needs no more than one swap within each.
struct RowFactors {
  std::vector<double> direct, crossed;
  explicit RowFactors(int doubles) : direct(doubles), crossed(doubles) {}
  void set(int i, Complex factor, bool conjugates = false) {
    direct[2 * i] = factor.real();
    direct[2 * i + 1] = conjugates ? -factor.real() : factor.real();
    crossed[2 * i] = conjugates ? factor.imag() : -factor.imag();
    crossed[2 * i + 1] = factor.imag();
  }
};

/// Calls `work(Lanes(), i)` over a row whose length is a multiple of four.
template <class Work>
void along(int length, const Work& work) {
  int i = 0;
#ifdef __AVX512F__
  for (; i + 8 <= length; i += 8) work(Eight{}, i);
#endif
  for (; i < length; i += 4) work(Four{}, i);
}

template <class Lanes>
Lanes read(const double* data) {
  Lanes lanes;
  std::memcpy(&lanes, data, sizeof lanes);
  return lanes;
}
template <class Lanes>
Lanes times(const RowFactors& factors, int i, Lanes z) {
  return read<Lanes>(&factors.direct[i]) * z + read<Lanes>(&factors.crossed[i]) * swapped(z);
}
/// One factor for all of the lanes.
template <class Lanes>
Lanes times(Complex factor, Lanes z, bool conjugates = false) {
  Lanes sign;
  for (std::size_t i = 0; i < sizeof(Lanes) / sizeof(double); ++i) sign[i] = i % 2 == 0 ? 1 : -1;
  return conjugates ? factor.real() * sign * z + factor.imag() * swapped(z)
                    : factor.real() * z - factor.imag() * sign * swapped(z);
}
template <class Lanes>
void write(double* data, Lanes lanes) {
  std::memcpy(data, &lanes, sizeof lanes);
}

/// f as [y][x][v_y][v_x]. Neighbours along v_x are the two parts of a complex number.
class PlaneBaseline : public FourierBaseline {
 public:
  PlaneBaseline(const Problem& problem, const BaselineSettings& settings)
      : settings_(settings),
        species_(problem.species.front()),
        length_(problem.space.length),
        n_(settings.points),
        m_(settings.velocities),
        half_(m_ / 2),
        spacing_(2 * settings.reach * species_.thermal_speed / m_),
        kept_(kept_by_filter(settings)),
        f_(n_ * n_ * pitch()),
        waves_(std::max(n_ * n_, m_) * m_),
        mixed_(std::max(n_ * n_, m_) * m_),
        sums_(8 * n_ * n_),
        field_(2 * n_ * n_),
        to_space_waves_({{n_, n_ * pitch() / 2, n_ * half_}, {n_, pitch() / 2, half_}}, {half_, 1, 1}, f_, waves_,
                        FFTW_FORWARD),
        from_space_waves_({{n_, n_ * half_, n_ * pitch() / 2}, {n_, half_, pitch() / 2}}, {half_, 1, 1}, mixed_, f_,
                          FFTW_BACKWARD),
        to_x_waves_({{half_, 1, m_}}, {m_, half_, 1}, f_, waves_, FFTW_FORWARD),
        from_x_waves_({{half_, m_, 1}}, {m_, 1, half_}, mixed_, f_, FFTW_BACKWARD),
        to_y_waves_({{m_, half_, half_}}, {half_, 1, 1}, f_, waves_, FFTW_FORWARD),
        from_y_waves_({{m_, half_, half_}}, {half_, 1, 1}, waves_, f_, FFTW_BACKWARD),
        to_field_({{n_, n_, n_}, {n_, 1, 1}}, {1, 1, 1}, mixed_, field_, FFTW_BACKWARD),
        powers_(half_ + 1) {
    for (int k = 0; k < half_; ++k) twiddles_.push_back(std::polar(1.0, pi * k / half_));
    for (const double share : fourth_order_streaming) add_phases(share * settings.step);
    fill();
    add_phases(0);
    stream(phases_.back());
  }

  void advance() override {
    for (int stage = 0; stage < 6; ++stage) {
      const double share = stage == 0 ? pending_share_ : fourth_order_force[std::min(stage, 6 - stage)];
      for (int point = 0; point < n_ * n_; ++point)
        accelerate(point, share * settings_.step, stage == 0 && !kept_.empty());
      stream(phases_[std::min(stage, 5 - stage)]);
    }
    pending_share_ = 2 * fourth_order_force[0];
  }

  [[nodiscard]] double field_energy() const override {
    double sum = 0;
    for (int i = 0; i < 2 * n_ * n_; ++i) sum += field_.data[i] * field_.data[i];
    return sum * std::pow(length_ / n_, 2) / 2;
  }

 private:
  struct Phases {
    std::vector<RowFactors> same, mirrored;  ///< for each k_x
    std::vector<Complex> along_y;            ///< for each v_y and k_y
  };

  /// The distance between points. An extra cache line keeps them from competing for the same cache sets.
  [[nodiscard]] int pitch() const { return m_ * m_ + 8; }
  [[nodiscard]] double velocity(int i) const { return (i - half_) * spacing_; }
  /// The highest wave stands still.
  [[nodiscard]] double wavenumber(int k) const {
    return 2 * k == n_ ? 0 : 2 * pi / length_ * (2 * k < n_ ? k : k - n_);
  }

  void fill() const {
    const double variance = std::pow(species_.thermal_speed, 2);
    for (int point = 0; point < n_ * n_; ++point) {
      double density = 1;
      for (const Perturbation& wave : perturbations_of(species_)) {
        const int turns = wave.mode * (point % n_) + wave.transverse[0] * (point / n_);
        density += wave.amplitude * std::cos(2 * pi * turns / n_ + wave.phase);
      }
      for (int i = 0; i < m_ * m_; ++i) {
        const double square = std::pow(velocity(i % m_), 2) + std::pow(velocity(i / m_), 2);
        f_.data[point * pitch() + i] =
            species_.density * density * std::exp(-square / (2 * variance)) / (2 * pi * variance);
      }
    }
  }

  void add_phases(double duration) {
    Phases& phases = phases_.emplace_back();
    for (int k = 0; k < n_; ++k) {
      RowFactors& same = phases.same.emplace_back(m_);
      RowFactors& mirrored = phases.mirrored.emplace_back(m_);
      for (int i = 0; i < half_; ++i) {
        const Complex even = std::polar(0.5, -wavenumber(k) * velocity(2 * i) * duration);
        const Complex odd = std::polar(0.5, -wavenumber(k) * velocity(2 * i + 1) * duration);
        same.set(i, even + odd);
        mirrored.set(i, even - odd, true);
      }
    }
    for (int i = 0; i < m_ * n_; ++i)
      phases.along_y.push_back(std::polar(1.0 / (n_ * n_), -wavenumber(i % n_) * velocity(i / n_) * duration));
  }

  /// Also finds the field.
  void stream(const Phases& phases) const {
    std::fill_n(sums_.data, 8 * n_ * n_, 0.0);
    for (int row = 0; row < m_; ++row) {
      to_space_waves_(f_.data + row * m_, waves_.data);
      for (int ky = 0; ky < n_; ++ky) {
        const Complex along_y = phases.along_y[row * n_ + ky];
        for (int kx = 0; kx < n_; ++kx) {
          const int wave = ky * n_ + kx;
          const double* own = waves_.data + wave * m_;
          const double* mirror = waves_.data + ((ky == 0 ? 0 : n_ - ky) * n_ + (kx == 0 ? 0 : n_ - kx)) * m_;
          double* out = mixed_.data + wave * m_;
          double* sum = sums_.data + 8 * wave;
          const RowFactors& same = phases.same[kx];
          const RowFactors& mirrored = phases.mirrored[kx];
          along(m_, [&](auto lanes, int i) {
            using Lanes = decltype(lanes);
            const Lanes z =
                times(along_y, times(same, i, read<Lanes>(own + i)) + times(mirrored, i, read<Lanes>(mirror + i)));
            write(out + i, z);
            write(sum, read<Lanes>(sum) + z);
          });
        }
      }
      from_space_waves_(mixed_.data, f_.data + row * m_);
    }
    solve_field();
  }

  /// Leaves E_x + i E_y.
  void solve_field() const {
    const auto sum = [&](int ky, int kx) {
      const double* lanes = sums_.data + 8 * (ky % n_ * n_ + kx % n_);
      return Complex(lanes[0] + lanes[2] + lanes[4] + lanes[6], lanes[1] + lanes[3] + lanes[5] + lanes[7]);
    };
    for (int ky = 0; ky < n_; ++ky) {
      for (int kx = 0; kx < n_; ++kx) {
        const Complex density =
            times({0.5, -0.5}, sum(ky, kx)) + times({0.5, 0.5}, std::conj(sum(n_ - ky, n_ - kx)));
        const Complex turned(wavenumber(ky), -wavenumber(kx));
        const double square = std::norm(turned);
        const double gain = square == 0 ? 0 : species_.charge * spacing_ * spacing_ / square;
        reinterpret_cast<Complex*>(mixed_.data)[ky * n_ + kx] = gain * times(turned, density);
      }
    }
    to_field_();
  }

  /// The factors of the velocity wavenumbers from zero up, times `gain`.
  void find_powers(double shift, double gain, bool filters) {
    const Complex step = std::polar(1.0, -2 * pi / (m_ * spacing_) * shift);
    const Complex twice = times(step, step);
    powers_[0] = gain;
    powers_[1] = gain * step;
    for (int k = 2; k < half_; ++k) powers_[k] = times(powers_[k - 2], twice);
    powers_[half_] = gain;
    for (int k = 0; filters && k <= half_; ++k) powers_[k] *= kept_[k];
  }

  void accelerate(int point, double duration, bool filters) {
    double* const f = f_.data + point * pitch();
    const double push = species_.charge / species_.mass * duration;
    find_powers(push * field_.data[2 * point], 0.5 / half_, filters);
    to_x_waves_(f, waves_.data);
    for (int k = 0; k < half_; ++k) {
      const Mixing mixing = mixing_for(powers_[k], std::conj(powers_[half_ - k]), twiddles_[k]);
      const double* own = waves_.data + 2 * k * m_;
      const double* mirror = waves_.data + 2 * (k == 0 ? 0 : half_ - k) * m_;
      double* out = mixed_.data + 2 * k * m_;
      along(2 * m_, [&](auto lanes, int i) {
        using Lanes = decltype(lanes);
        write(out + i,
              times(mixing.same, read<Lanes>(own + i)) + times(mixing.mirrored, read<Lanes>(mirror + i), true));
      });
    }
    from_x_waves_(mixed_.data, f);

    find_powers(push * field_.data[2 * point + 1], 1.0 / m_, filters);
    to_y_waves_(f, waves_.data);
    for (int k = 0; k < m_; ++k) {
      const Complex factor = k <= half_ ? powers_[k] : std::conj(powers_[m_ - k]);
      double* row = waves_.data + k * m_;
      along(m_, [&](auto lanes, int i) { write(row + i, times(factor, read<decltype(lanes)>(row + i))); });
    }
    from_y_waves_(waves_.data, f);
  }

  BaselineSettings settings_;
  Species species_;
  double length_;
  int n_, m_, half_;  ///< points and velocities along an axis
  double spacing_;
  std::vector<double> kept_;
  Buffer f_, waves_, mixed_, sums_, field_;
  Transform to_space_waves_, from_space_waves_, to_x_waves_, from_x_waves_, to_y_waves_, from_y_waves_, to_field_;
  std::vector<Complex> powers_, twiddles_;
  std::vector<Phases> phases_;
  double pending_share_ = fourth_order_force[0];
};

}  // namespace

std::unique_ptr<FourierBaseline> baseline_on_plane(const Problem& problem, const BaselineSettings& settings) {
  return std::make_unique<PlaneBaseline>(problem, settings);
}

}  // namespace vlaskew::perf
