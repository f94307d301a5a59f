// Each species' perturbation is a series in Hermite polynomials times its Maxwellian, in which the collisions are
// diagonal above the second. So those modes make a continued fraction, and the first three of all species a small
// system.
#include "theory/collisional_waves.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/mixture.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::theory {
namespace {

/// By elimination with pivoting. The last column is the right side, and gets the solution. Returns the determinant.
Complex solve_in_place(std::vector<std::vector<Complex>>& rows) {
  const std::size_t count = rows.size();
  Complex determinant = 1;
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t pivot = i;
    for (std::size_t r = i + 1; r < count; ++r)
      pivot = std::norm(rows[r][i]) > std::norm(rows[pivot][i]) ? r : pivot;
    std::swap(rows[i], rows[pivot]);
    determinant *= pivot == i ? rows[i][i] : -rows[i][i];
    const Complex inverse = 1.0 / rows[i][i];
    for (Complex& entry : rows[i]) entry *= inverse;
    for (std::size_t r = 0; r < count; ++r) {
      const Complex factor = r == i ? 0 : rows[r][i];
      for (std::size_t c = i; c <= count; ++c) rows[r][c] -= factor * rows[i][c];
    }
  }
  return determinant;
}

/// What the modes from the third on add to the diagonal of the second. The last of them absorb, and so stand for
/// all the rest.
Complex higher_modes(const Maxwellian& species, Complex turning, double streaming, int modes) {
  Complex tail = 0;
  for (int n = modes; n >= 3; --n) {
    const double share = static_cast<double>(n) / modes, cube = share * share * share, sixth = cube * cube;
    const Complex diagonal =
        turning + n * species.dougherty + species.bgk + 20 * std::abs(streaming) * sixth * sixth + tail;
    tail = n * streaming * streaming * std::conj(diagonal) / std::norm(diagonal);
  }
  return tail;
}

}  // namespace

void add_collisions(const Model& model, Background& background) {
  const std::vector<int> members = mixture_of(model);
  const Frictions frictions = frictions_of(model);
  std::vector<Maxwellian>& all = background.maxwellians;
  const auto place_of = [&](const Model::Species& species) {
    return static_cast<std::size_t>(
        std::find_if(all.begin(), all.end(), [&](const Maxwellian& own) { return own.key == species.key(); }) -
        all.begin());
  };
  for (const Model::Species& species : model.species) {
    if (!model.relaxes(species) || (model.coupling(species) == 0 && !model.mixes(species))) continue;
    const auto refuse_if = [&](bool holds, const char* key, const char* cause) {
      if (holds) throw InputError(species.key() + key, fmt::format("linear theory has no {}", cause));
    };
    refuse_if(static_cast<bool>(species.rate(RateKind::krook)), ".krook",
              "absorbing layers; set it to 0 for the wave without them");
    refuse_if(background.velocity_dimensions > 1, "",
              "collisions with more than one velocity axis; remove them for the wave without them");
    refuse_if(static_cast<bool>(species.distribution), ".distribution",
              "steady state here, since collisions change all but a Maxwellian");
    refuse_if(static_cast<bool>(species.rate(RateKind::dougherty).profile), ".dougherty",
              "profiles of a frequency; give a number");
    refuse_if(static_cast<bool>(species.rate(RateKind::bgk).profile), ".bgk",
              "profiles of a frequency; give a number");
    Maxwellian& own = all.at(place_of(species));
    own.dougherty = species.rate(RateKind::dougherty).value;
    own.bgk = species.rate(RateKind::bgk).value;
    background.collides = true;
  }
  for (int a = 0; a < frictions.count; ++a) {
    Maxwellian& own = all.at(place_of(model.species[members[a]]));
    for (int b = 0; b < frictions.count; ++b) {
      const std::size_t place = place_of(model.species[members[b]]);
      const Maxwellian& other = all.at(place);
      const double theta = std::pow(own.thermal_speed[0], 2), other_theta = std::pow(other.thermal_speed[0], 2);
      const double rate = other.mass_density / other.mass * frictions.between(a, b, theta + other_theta) / own.mass;
      (model.square_root() ? own.bgk : own.dougherty) += (a == b ? frictions.own_share : 1) * rate;
      if (a == b || rate == 0) continue;
      if (std::abs(own.mass * theta / (other.mass * other_theta) - 1) > 1e-3 ||
          std::abs(own.drift[0] - other.drift[0]) > 1e-3 * own.thermal_speed[0]) {
        throw InputError(own.key,
                         fmt::format("linear theory needs a steady plasma, but its collisions with {} change its "
                                     "temperature or drift; give both the same",
                                     other.key));
      }
      own.partners.push_back({place, rate});
    }
  }
}

Complex collisional_dispersion(const Background& background, double wavenumber, Complex omega, Complex others,
                               int modes) {
  const std::vector<Maxwellian>& all = background.maxwellians;
  const Complex i(0, 1);
  Complex size = 1;
  std::vector<std::vector<Complex>> rows(3 * all.size(), std::vector<Complex>(3 * all.size() + 1));
  for (std::size_t a = 0; a < all.size(); ++a) {
    const Maxwellian& own = all[a];
    const double speed = own.thermal_speed[0], streaming = wavenumber * speed;
    const Complex turning = -i * (omega - wavenumber * own.drift[0]);
    const std::size_t density = 3 * a, flow = density + 1, heat = density + 2;
    size *= std::pow(turning + 4 * std::abs(streaming), 2) *
            (turning + 4 * std::abs(streaming) + own.dougherty + own.bgk);
    rows[density][density] = rows[flow][flow] = turning;
    rows[heat][heat] = turning + higher_modes(own, turning, streaming, modes);
    rows[density][flow] = rows[flow][density] = i * streaming;
    rows[flow][heat] = rows[heat][flow] = i * std::sqrt(2.0) * streaming;
    rows[flow].back() = own.coupling_over_mass / speed;
    for (const auto& [b, rate] : own.partners) {
      const double cooling = 2 * rate * own.mass / (own.mass + all[b].mass);
      rows[flow][flow] += rate;
      rows[flow][3 * b + 1] -= rate * all[b].thermal_speed[0] / speed;
      rows[heat][heat] += cooling;
      rows[heat][3 * b + 2] -= cooling;
    }
  }
  const Complex determinant = solve_in_place(rows);
  Complex sum = others;
  for (std::size_t a = 0; a < all.size(); ++a) {
    if (all[a].strength != 0)
      sum -= all[a].strength / all[a].coupling_over_mass * rows[3 * a].back() / (i * wavenumber);
  }
  return sum * determinant / size;
}

}  // namespace vlaskew::theory
