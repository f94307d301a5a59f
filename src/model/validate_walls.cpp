// The checks of walls, of sources, and of the filter.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/validate.hpp"
#include "model/walls.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

void validate_injection(const Model& model, const Injection& maxwellian, const std::string& key) {
  for (int a = 0; a < 3; ++a) {
    require_finite(key + ".drift", maxwellian.drift[a].value);
    if (!maxwellian.temperature[a].profile) require_positive(key + ".temperature", maxwellian.temperature[a].value);
    if (a >= model.velocity_dimensions() && maxwellian.drift[a])
      throw InputError(key + ".drift",
                       fmt::format("has a component along {}, but there is no such velocity axis", "xyz"[a]));
  }
}

void validate_emitter(const Model& model, const PlacedWall& own, const Emitter& emitter) {
  const std::string key = own.key_of(emitter);
  require_moving_species(model, emitter.species, key);
  if (!emitter.from.empty()) require_moving_species(model, emitter.from, key + ".from");
  require_not_negative(key + ".density", emitter.density.value);
  require_not_negative(key + ".yield", emitter.yield);
  validate_injection(model, emitter.maxwellian, key);
  if (own.wall.particles == WallParticles::reflecting) {
    throw InputError(
        key, fmt::format(
                 R"(a reflecting wall returns all that arrives, and cannot emit; set {}.particles = "absorbing", )"
                 "with yield = 1 to return it as a Maxwellian",
                 own.key()));
  }
  if (!model.square_root()) return;
  if (emitter.yield != 0) {
    throw InputError(
        key + ".yield",
        R"(cannot be used with the square root, which gets a recycled flux wrong; set formulation = "sw")");
  }
  if (own.wall.particles == WallParticles::open && !model.species[model.index_of(emitter.species)].starts_empty())
    throw InputError(
        key,
        R"(cannot add to the inflow of an open end under the square root, since roots do not add; set formulation = "sw")");
}

void validate_electrode(const Model& model, const PlacedWall& own) {
  const std::string key = own.key() + ".potential";
  const Wall& wall = own.wall;
  const FieldTraits& field = model.field_traits();
  const WallPotential electrode = wall.electrode.value_or(WallPotential::given);
  require_finite(key, wall.potential.value);
  if (wall.potential && electrode != WallPotential::given)
    throw InputError(key, "is given, and so the wall cannot also float, or be a plane of symmetry");
  if (field.coupling == Coupling::mass && collects_charge(electrode))
    throw InputError(key, R"(a wall collects no charge under gravity; give its potential, or set "symmetric")");
  if (field.coupling == Coupling::none && (wall.potential || collects_charge(electrode)))
    throw InputError(
        key, R"(has nothing to hold it with field.model = "none"; set field.model = "poisson", or remove it)");
  const bool differs = electrode == WallPotential::symmetric && wall.light != WallLight::symmetric;
  if (field.is_electromagnetic() && (wall.potential || collects_charge(electrode) || differs)) {
    throw InputError(
        key, fmt::format("has nothing to hold it with Maxwell's equations, where {}.light says what the wall does "
                         R"(to the field; set field.model = "poisson", or remove it)",
                         own.key()));
  }
}

void validate_light(const Model& model, const PlacedWall& own) {
  const Wall& wall = own.wall;
  const std::string key = own.key() + ".laser";
  if (!model.field_traits().is_electromagnetic() && (wall.light != WallLight::conductor || is_set(wall.laser))) {
    throw InputError(is_set(wall.laser) ? key : own.key() + ".light",
                     fmt::format(R"(has no effect with {}; set field.model = "maxwell", or remove it)",
                                 model.field_traits().description));
  }
  if (is_set(wall.laser) && wall.light != WallLight::open) {
    throw InputError(
        key, fmt::format(R"(cannot enter through a {}; set {}.light = "open")",
                         wall.light == WallLight::conductor ? "conductor" : "plane of symmetry", own.key()));
  }
  for (int a = 0; a < 3; ++a) {
    if (!wall.laser[a]) continue;
    if (a == own.axis())
      throw InputError(
          key, fmt::format("has a component along {}, but light is transverse to its way in; make that entry 0",
                           "xyz"[a]));
    if (a >= model.velocity_dimensions()) {
      throw InputError(
          key, fmt::format(
                   "E_{} cannot act without that velocity axis; set velocity.dimensions = {}, or make that entry 0",
                   "xyz"[a], a + 1));
    }
  }
}

void validate_wall(const Model& model, const PlacedWall& own) {
  const int axis = own.axis();
  if (axis >= model.space.dimensions())
    throw InputError(own.key(), fmt::format("space has no axis {}; space.length gives its axes", "xyz"[axis]));
  if (!model.space.walls[own.place ^ 1]) {
    throw InputError(
        own.key(),
        fmt::format("an axis needs a wall at both ends, or none; add [boundary.{}]", wall_names.at(own.place ^ 1)),
        Notice::Kind::missing_key);
  }
  validate_electrode(model, own);
  validate_light(model, own);
  std::set<std::string> emitted;
  for (const Emitter& emitter : own.wall.emitters) {
    validate_emitter(model, own, emitter);
    if (!emitted.insert(emitter.species).second) throw InputError(own.key_of(emitter), "is given twice");
  }
  if (model.time.step < 0 && (own.wall.particles != WallParticles::reflecting || own.wall.light == WallLight::open))
    throw InputError(
        own.key(), "what leaves through a wall cannot be brought back, so it cannot run with a negative time.step");
  for (const Model::Species& species : model.species) {
    if (own.wall.particles != WallParticles::reflecting || species.axes[axis].shift.value_or(0) == 0) continue;
    throw InputError(
        species.key() + ".shift",
        fmt::format("must be 0 along {}, because {} reflects, and only such a basis holds each velocity's opposite",
                    "xyz"[axis], own.key()));
  }
}

void refuse_beside_walls(const Model& model, const std::string& first_wall) {
  const int order = model.space.order;
  if (order <= 0) {
    throw InputError("space.order", "an exact derivative needs a periodic box; with walls use 2, 4, 6 or 8",
                     Notice::Kind::invalid_input, "4");
  }
  const int least = std::max(order, order / 2 + 2);
  for (const Axis& axis : model.space.axes) {
    if (!axis.bounded || axis.points >= least || (model.request && model.request->points)) continue;
    throw InputError("space.points",
                     fmt::format("a stencil of order {} needs at least {} points between walls, not {}", order,
                                 least, axis.points),
                     Notice::Kind::too_few_points);
  }
  if (model.integrator().splits()) {
    throw InputError(
        "time.integrator",
        "split2 and split4 stream by an FFT, which needs a periodic box; with walls use rk4, or midpoint",
        Notice::Kind::invalid_input, "\"rk4\"");
  }
  if (model.is_hybrid())
    throw InputError(first_wall,
                     "cannot be used with the hybrid model, which is neutral everywhere and so has no sheath");
  for (const Model::Species& species : model.species) {
    if (species.by_degree()) {
      throw InputError(species.key() + ".truncation",
                       R"("total" cannot run with walls, which need whole columns of modes; use "box")",
                       Notice::Kind::invalid_input, R"("box")");
    }
    if (species.adapt)
      throw InputError(species.key() + ".adapt",
                       "cannot run with walls, which sort arriving from leaving particles in a fixed basis");
  }
}

void validate_source(const Model& model, const Model::Species& species, const VolumeSource& source) {
  const std::string key = species.key() + ".source";
  require_not_negative(key + ".rate", source.rate.value);
  validate_injection(model, source.maxwellian, key);
  if (model.time.step < 0)
    throw InputError(key,
                     "cannot run with a negative time.step, which would take away particles that are not there");
  if (species.adapt)
    throw InputError(species.key() + ".adapt",
                     "cannot run with a source, whose Maxwellian the moving basis might leave behind");
}

void validate_filter(const Model& model) {
  for (int a = 0; a < 3; ++a) {
    require_not_negative("space.filter", model.space.filter[a].value_or(0));
    if (a >= model.space.dimensions() && model.space.filter[a].value_or(0) != 0)
      throw InputError("space.filter", fmt::format("is given along {}, but space has no such axis", "xyz"[a]));
  }
  if (!model.space.is_filtered()) return;
  if (model.space.order == fourier_order)
    throw InputError(
        "space.filter",
        R"(cannot run with order = "fourier", which has no waves at the scale of its grid; use "spectral")");
  if (model.time.step < 0) {
    throw InputError("space.filter",
                     "damping cannot be undone, so it cannot run with a negative time.step; set it to 0",
                     Notice::Kind::invalid_input, "0");
  }
}

}  // namespace

void validate_walls(const Model& model) {
  const std::vector<PlacedWall> walls = walls_of(model.space);
  for (const PlacedWall& own : walls) validate_wall(model, own);
  if (!walls.empty()) refuse_beside_walls(model, walls.front().key());
  for (const Model::Species& species : model.species) {
    if (species.source) validate_source(model, species, *species.source);
  }
  validate_filter(model);
}

}  // namespace vlaskew::input
