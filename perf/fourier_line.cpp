// The baseline in 1D1V. What makes it fast: measured plans; complex transforms of packed real data, which FFTW
// vectorises far better than its real ones; tabulated streaming phases; force phases by recurrence; the density for
// free from the transform in v; each step's last force stage merged into the next step's first; and the filter
// within that stage.
#include "fourier_baseline.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstring>

#include "fourier_parts.hpp"

namespace vlaskew::perf {
namespace {

/// Shifts some columns in v. Neighbouring columns were transformed together, as real and imaginary parts.
template <class Lanes>
void shift_columns(double* spectrum, int rows, int columns, const double* angles, const double* kept) {
  constexpr int lanes = sizeof(Lanes) / sizeof(double);
  Lanes step_cosine, step_sine, sign;
  for (int i = 0; i < lanes; ++i) {
    step_cosine[i] = std::cos(angles[i]);
    step_sine[i] = std::sin(angles[i]);
    sign[i] = i % 2 == 0 ? 1 : -1;
  }
  Lanes cosine = Lanes{} + 0.5;
  Lanes sine{};
  for (int k = 1; 2 * k < rows; ++k) {
    const Lanes next = cosine * step_cosine - sine * step_sine;
    sine = sine * step_cosine + cosine * step_sine;
    cosine = next;
    Lanes plus, minus;
    std::memcpy(&plus, spectrum + k * columns, sizeof plus);
    std::memcpy(&minus, spectrum + (rows - k) * columns, sizeof minus);
    const Lanes re = plus + minus;
    const Lanes im = sign * swapped(plus - minus);
    const Lanes new_re = cosine * re - sine * im;
    const Lanes new_im = swapped(cosine * im + sine * re);
    plus = new_re - sign * new_im;
    minus = new_re + sign * new_im;
    if (kept != nullptr) plus *= kept[k], minus *= kept[k];
    std::memcpy(spectrum + k * columns, &plus, sizeof plus);
    std::memcpy(spectrum + (rows - k) * columns, &minus, sizeof minus);
  }
  for (int i = 0; kept != nullptr && i < lanes; ++i) spectrum[rows / 2 * columns + i] *= kept[rows / 2];
}

class LineBaseline : public FourierBaseline {
 public:
  LineBaseline(const Problem& problem, const BaselineSettings& settings);
  void advance() override;
  [[nodiscard]] double field_energy() const override;

 private:
  struct Population;
  void solve_field();

  BaselineSettings settings_;
  double length_;
  std::vector<double> force_shares_, streaming_shares_;
  double pending_share_;
  std::vector<std::unique_ptr<Population>> populations_;
  std::vector<double> green_, field_;
  std::vector<double> kept_;  ///< by the filter, of each velocity wavenumber
};

/// f as [velocity][point]. Between steps it is in `spectrum`, transformed along v.
struct LineBaseline::Population {
  int points, velocities;
  double charge, mass, lowest = 0, spacing = 0;
  Buffer values, spectrum, streamed;
  Transform to_velocity_waves, from_velocity_waves, to_space_waves, from_space_waves;
  /// For each share, wavenumber and velocity, the parts of A and B in Z(k) <- A Z(k) + B conj Z(-k).
  std::vector<std::vector<double>> phases;
  std::vector<double> angles;

  Population(int points, int velocities, const Species& species)
      : points(points),
        velocities(velocities),
        charge(species.charge),
        mass(species.mass),
        values(points * velocities),
        spectrum(points * velocities),
        streamed(points * velocities),
        to_velocity_waves({{velocities, points / 2, points / 2}}, {points / 2, 1, 1}, values, spectrum,
                          FFTW_FORWARD),
        from_velocity_waves({{velocities, points / 2, points / 2}}, {points / 2, 1, 1}, spectrum, values,
                            FFTW_BACKWARD),
        to_space_waves({{points / 2, 1, velocities}}, {velocities, points / 2, 1}, values, spectrum, FFTW_FORWARD),
        from_space_waves({{points / 2, velocities, 1}}, {velocities, 1, points / 2}, streamed, values,
                         FFTW_BACKWARD),
        angles(points) {}

  /// The even and odd points of a row are transformed as one complex row of half the length.
  void add_phases(double duration, double length) {
    const int half = points / 2;
    std::vector<double>& table = phases.emplace_back(4 * half * velocities);
    for (int k = 0; k < half; ++k) {
      for (int i = 0; i < velocities; ++i) {
        const double angle = -2 * pi / length * (lowest + i * spacing) * duration;
        const auto low = std::polar(0.5 / (half * velocities), angle * k);
        const auto high = std::polar(0.5 / (half * velocities), k == 0 ? 0.0 : angle * (k - half));
        const auto [a, b] = mixing_for(low, high, std::polar(1.0, 2 * pi * k / points));
        const double parts[] = {a.real(), a.imag(), b.real(), b.imag()};
        for (int p = 0; p < 4; ++p) table[(4 * k + p) * velocities + i] = parts[p];
      }
    }
  }

  void stream(int share) {
    const int half = points / 2;
    const int n = velocities;
    to_space_waves();
    for (int k = 0; k < half; ++k) {
      const double* z = spectrum.data + 2 * k * n;
      const double* mirror = spectrum.data + 2 * ((half - k) % half) * n;
      const double* t = phases[share].data() + 4 * k * n;
      double* out = streamed.data + 2 * k * n;
#pragma omp simd
      for (int i = 0; i < n; ++i) {
        out[2 * i] = t[i] * z[2 * i] - t[n + i] * z[2 * i + 1] + t[2 * n + i] * mirror[2 * i] +
                     t[3 * n + i] * mirror[2 * i + 1];
        out[2 * i + 1] = t[i] * z[2 * i + 1] + t[n + i] * z[2 * i] + t[3 * n + i] * mirror[2 * i] -
                         t[2 * n + i] * mirror[2 * i + 1];
      }
    }
    from_space_waves();
    to_velocity_waves();
  }

  void accelerate(const std::vector<double>& field, double duration, const double* kept) {
    for (int j = 0; j < points; ++j)
      angles[j] = -2 * pi / (velocities * spacing) * charge / mass * field[j] * duration;
    int j = 0;
#ifdef __AVX512F__
    for (; j + 8 <= points; j += 8) shift_columns<Eight>(spectrum.data + j, velocities, points, &angles[j], kept);
#endif
    for (; j < points; j += 4) shift_columns<Four>(spectrum.data + j, velocities, points, &angles[j], kept);
    from_velocity_waves();
  }
};

LineBaseline::LineBaseline(const Problem& problem, const BaselineSettings& settings)
    : settings_(settings), length_(problem.space.length), green_(2 * settings.points), field_(settings.points) {
  double frequency = 0;  // the plasma frequency, squared, times the step squared
  for (const Species& s : problem.species) frequency += std::pow(s.charge * settings.step, 2) * s.density / s.mass;
  if (settings.sixth_order) {
    const double w = frequency;
    streaming_shares_ = {0.168735950563437422, 0.377851589220928304, -0.0931750795687314527};
    force_shares_ = {0.0490864609761162455 - 2 * w * 0.0000697287150553050841,
                     0.264177609888976700 - 2 * w * 0.000625704827430047189 - 4 * w * w * 2.91660045768984782e-6,
                     0.186735929134907054 - 2 * w * 0.00221308512404532556 + 4 * w * w * 3.04848026170003879e-5 -
                         8 * w * w * w * 4.98554938787506812e-7};
  } else {
    streaming_shares_ = fourth_order_streaming;
    force_shares_ = fourth_order_force;
  }
  pending_share_ = force_shares_[0];
  kept_ = kept_by_filter(settings);

  const int points = settings.points;
  for (int j = 0; j < 2 * points; ++j) {
    for (int k = 1; 2 * k < points; ++k)
      green_[j] += length_ / (pi * k * points) * std::sin(2 * pi * k * j / points);
  }
  for (const Species& first : problem.species) {
    const auto alike = [&](const auto& other) { return other.charge == first.charge && other.mass == first.mass; };
    if (std::any_of(populations_.begin(), populations_.end(), [&](const auto& known) { return alike(*known); }))
      continue;
    Population& own = *populations_.emplace_back(std::make_unique<Population>(points, settings.velocities, first));
    own.lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (const Species& s : problem.species) {
      if (!alike(s)) continue;
      own.lowest = std::min(own.lowest, s.drift - settings.reach * s.thermal_speed);
      highest = std::max(highest, s.drift + settings.reach * s.thermal_speed);
    }
    own.spacing = (highest - own.lowest) / settings.velocities;
    std::fill_n(own.values.data, points * settings.velocities, 0.0);
    for (const Species& s : problem.species) {
      for (int i = 0; alike(s) && i < points * settings.velocities; ++i) {
        const int row = i / points;
        const double w = (own.lowest + row * own.spacing - s.drift) / s.thermal_speed;
        own.values.data[i] +=
            s.density / (std::sqrt(2 * pi) * s.thermal_speed) * std::exp(-w * w / 2) *
            (1 + s.perturbation.amplitude * std::cos(2 * pi * s.perturbation.mode * (i % points) / points));
      }
    }
    for (const double share : streaming_shares_) own.add_phases(share * settings.step, length_);
    own.to_velocity_waves();
  }
  solve_field();
}

void LineBaseline::solve_field() {
  const int points = settings_.points;
  std::fill(field_.begin(), field_.end(), 0.0);
  for (const auto& own : populations_) {
    for (int i = 0; i < points; ++i) {
      const double charge = own->charge * own->spacing * own->spectrum.data[i];
      const double* response = green_.data() + points - i;
#pragma omp simd
      for (int j = 0; j < points; ++j) field_[j] += charge * response[j];
    }
  }
}

void LineBaseline::advance() {
  const int streams = settings_.sixth_order ? 5 : 6;
  for (int stage = 0; stage < streams; ++stage) {
    const double share = stage == 0 ? pending_share_ : force_shares_[std::min(stage, streams - stage)];
    for (const auto& own : populations_) {
      own->accelerate(field_, share * settings_.step, stage == 0 && !kept_.empty() ? kept_.data() : nullptr);
      own->stream(std::min(stage, streams - 1 - stage));
    }
    solve_field();
  }
  pending_share_ = 2 * force_shares_[0];
}

double LineBaseline::field_energy() const {
  double sum = 0;
  for (const double value : field_) sum += value * value;
  return sum * length_ / (2 * settings_.points);
}

}  // namespace

std::unique_ptr<FourierBaseline> baseline_on_line(const Problem& problem, const BaselineSettings& settings) {
  return std::make_unique<LineBaseline>(problem, settings);
}

}  // namespace vlaskew::perf
