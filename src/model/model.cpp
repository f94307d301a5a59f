#include "model/model.hpp"

#include <algorithm>

#include "vlaskew/axes.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

template <class Table, class Row, class Enumeration>
constexpr bool is_in_order(const Table& table, Enumeration Row::*member) {
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (static_cast<std::size_t>(table[i].*member) != i) return false;
  }
  return true;
}

static_assert(is_in_order(integrator_table, &IntegratorTraits::integrator));
static_assert(is_in_order(field_model_table, &FieldTraits::model));
static_assert(is_in_order(rate_table, &RateTraits::kind));

}  // namespace

std::size_t Model::Space::point_count() const { return vlaskew::point_count(axes); }

bool Model::Space::has_walls() const {
  return std::any_of(walls.begin(), walls.end(), [](const std::optional<Wall>& wall) { return wall.has_value(); });
}

bool Model::Space::is_filtered() const {
  bool any = false;
  for (int a = 0; a < dimensions(); ++a) any = any || filter_along(a) != 0;
  return any;
}

std::size_t Model::Species::mode_count() const {
  std::size_t count = 1;
  for (const VelocityAxis& axis : axes) count *= axis.modes;
  return count;
}

std::size_t Model::Species::kept_modes() const {
  if (!by_degree()) return mode_count();
  std::size_t count = 1;
  for (std::size_t a = 0; a < axes.size(); ++a) count = count * (axes[0].modes + a) / (a + 1);
  return count;
}

bool Model::Species::can_damp(std::size_t axis) const {
  return axes.at(axis).modes >=
         (by_degree() ? limits::min_modes_to_damp_by_degree : limits::min_modes_to_restore_moments);
}

bool Model::mixes(const Species& one) const {
  bool found = coulomb && one.charge != 0;
  for (const Species& other : species) {
    for (const CollisionPartner& partner : other.collides)
      found = found || (partner.rate != 0 && (other.name == one.name || partner.species == one.name));
  }
  return found;
}

bool Model::collides(const Species& one) const {
  return mixes(one) || std::any_of(rate_table.begin(), rate_table.end(),
                                   [&](const RateTraits& row) { return row.is_collision && one.rate(row.kind); });
}

bool Model::relaxes(const Species& one) const {
  return mixes(one) ||
         std::any_of(one.rates.begin(), one.rates.end(), [](const Rate& rate) { return static_cast<bool>(rate); });
}

bool Model::has_relaxation() const {
  return std::any_of(species.begin(), species.end(), [&](const Species& one) { return relaxes(one); });
}

int Model::velocity_dimensions() const {
  return species.empty() ? space.dimensions() : static_cast<int>(species[0].axes.size());
}

double Model::unknowns() const {
  double modes = 0;
  for (const Species& one : species) modes += static_cast<double>(one.kept_modes());
  return modes * static_cast<double>(space.point_count());
}

bool Model::is_classic() const { return velocity_dimensions() == 1 && !field_traits().is_electromagnetic(); }

bool Model::has_sources() const {
  return std::any_of(species.begin(), species.end(), [](const Species& one) { return one.source.has_value(); });
}

int Model::index_of(const std::string& name) const {
  const auto found =
      std::find_if(species.begin(), species.end(), [&](const Species& one) { return one.name == name; });
  return found == species.end() ? -1 : static_cast<int>(found - species.begin());
}

bool Model::has_rate(RateKind kind) const {
  return std::any_of(species.begin(), species.end(),
                     [&](const Species& one) { return static_cast<bool>(one.rate(kind)); });
}

}  // namespace vlaskew
