// The table of keys. Reading, writing, units, overrides, spelling hints and the checks on bare numbers all follow
// from it. A row is
//
//     {name, dimension, default, reader and writer, help, options...}
//
// and that of a table has no dimension and no default. syntax/key.hpp describes the defaults and the options,
// codecs.hpp has the readers and writers of plain keys, and irregular_keys.hpp lists the others.
//
// To add a key, add its member and its row, a line in docs/configuration.md, and a sample in tests/input/keys.cpp.
// Keys are read and written in the order of their rows. Scans and resumption compare the written text, so do not
// reorder rows, and do not give a new key a `shown` default unless its table is new too.
#include "config/keys.hpp"

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "model/walls.hpp"

namespace vlaskew::config {
namespace {

using D = Dimension;

bool solves_equations(const Model& model) { return model.integrator().is_implicit(); }

// clang-format off

const Rows<Units>& units_rows() {
  static const Rows<Units> rows = {
      {"density", D::density, mandatory, reference_codec(&Units::density, "m^-3"),
       "the density of the reference electrons"},
      {"temperature", D::temperature, mandatory, reference_codec(&Units::temperature, "eV"),
       "their temperature"},
  };
  return rows;
}

const Rows<Model::Space>& space_rows() {
  static const Rows<Model::Space> rows = {
      {"length", D::length, mandatory, length_codec(),
       "the length of the box along each axis", Hints{"l"}, SiIf::tiny_length},
      {"points", D::number, no_default, points_codec(),
       "the grid points along each axis", Hints{"nx"}, ChosenBy{&Request::points}},
      {"order", D::number, shown("2"), order_codec(),
       "the order of the derivative in space", ChosenBy{&Request::order}},
      {"origin", D::length, no_default, origin_codec(),
       "the coordinate at which each axis begins", Hints{"lower xmin x_min"}},
      {"filter", D::number, no_default, filter_codec(),
       "the strength of the damping of waves at the scale of the grid"},
  };
  return rows;
}

const Rows<Document>& velocity_rows() {
  static const Rows<Document> rows = {
      {"dimensions", D::number, no_default, velocity_dimensions_codec(),
       "the number of velocity axes; by default as many as space has"},
  };
  return rows;
}

const Rows<Time>& time_rows() {
  static const Rows<Time> rows = {
      {"step", D::time, no_default, step_codec(),
       "the time step; a negative one runs backward", Hints{"dt"}, ChosenBy{&Request::step}},
      {"end", D::time, mandatory, plain(&Time::end),
       "the time at which the run ends", Hints{"tmax t_max t_end"}, SiIf::tiny_time},
      {"integrator", D::number, shown(R"("midpoint")"), choice(&Time::integrator, names_of(integrator_table)),
       "the method of integration in time", Hints{"method"}, ChosenBy{&Request::integrator}},
  };
  return rows;
}

const Rows<Model::Perturbation>& perturbation_rows() {
  using Wave = Model::Perturbation;
  static const Rows<Wave> rows = {
      {"amplitude", D::number, shown("0"), plain(&Wave::amplitude),
       "the relative change of the density", Hints{"epsilon"}},
      {"mode", D::number, shown("1"), space_counts(&Wave::mode, Single::along_x),
       "the wavelengths that fit in the box along each axis"},
      {"phase", D::number, "0", plain(&Wave::phase),
       "the phase of the cosine at the origin"},
  };
  return rows;
}

const Rows<Noise>& noise_rows() {
  static const Rows<Noise> rows = {
      {"amplitude", D::number, shown("1e-06"), plain(&Noise::amplitude),
       "the root mean square of the relative change of the density"},
      {"seed", D::number, shown("1"), plain(&Noise::seed),
       "the seed of the random phases"},
      {"modes", D::number, shown("8"), space_counts(&Noise::modes, Single::everywhere),
       "the largest mode number along each axis"},
  };
  return rows;
}

const Rows<Collisions>& hypercollision_rows() {
  static const Rows<Collisions> rows = {
      {"rate", D::rate, shown("10"), plain(&Collisions::rate),
       "the damping rate of the last Hermite mode", Hints{"nu"}},
      {"power", D::number, shown("6"), plain(&Collisions::power),
       "the power of the mode number with which the damping rises"},
  };
  return rows;
}

const Rows<Adaptation>& adaptation_rows() {
  static const Rows<Adaptation> rows = {
      {"tolerance", D::number, shown("0.1"), plain(&Adaptation::tolerance),
       "the change of drift or thermal speed, as a share of the scale, at which the basis moves"},
  };
  return rows;
}

const Rows<FluidElectrons>& fluid_rows() {
  static const Rows<FluidElectrons> rows = {
      {"temperature", D::temperature, "1", plain(&FluidElectrons::temperature),
       "their temperature at the reference density", SiIf::huge_temperature},
      {"gamma", D::number, "1.6666666666666667", plain(&FluidElectrons::gamma),
       "the power of the density in their pressure"},
      {"mass", D::mass, "1", plain(&FluidElectrons::mass),
       "their mass; 0 leaves out their inertia", SiIf::particle_mass},
      {"floor", D::density, "0.02", plain(&FluidElectrons::floor),
       "the least density that Ohm's law takes", SiIf::huge_density},
  };
  return rows;
}

/// Appends the keys of the Maxwellian that enters.
template <class Owner>
Rows<Owner> with_injection(Rows<Owner> rows) {
  rows.push_back({"temperature", D::temperature, "1", per_velocity_axis(&Owner::maxwellian, &Injection::temperature, Single::everywhere),
                  "the temperature of its Maxwellian", SiIf::huge_temperature});
  rows.push_back({"drift", D::speed, "0", per_velocity_axis(&Owner::maxwellian, &Injection::drift, Single::along_x),
                  "the mean velocity of that Maxwellian"});
  return rows;
}

const Rows<VolumeSource>& source_rows() {
  static const Rows<VolumeSource> rows = with_injection<VolumeSource>({
      {"rate", D::density_rate, mandatory, varying(&VolumeSource::rate),
       "the density that is added in unit time", SiIf::huge_density},
  });
  return rows;
}

const Rows<Emitter>& emitter_rows() {
  static const Rows<Emitter> rows = with_injection<Emitter>({
      {"density", D::density, no_default, varying(&Emitter::density),
       "the density of the whole Maxwellian, half of which comes in", SiIf::huge_density},
      {"yield", D::number, "0", plain(&Emitter::yield),
       "the particles that it adds for each that arrives"},
      {"from", D::text, no_default, emitter_from_codec(),
       "the species whose arrivals count; by default its own"},
  });
  return rows;
}

const Rows<Wall>& wall_rows() {
  static const Rows<Wall> rows = {
      {"particles", D::number, mandatory, choice(&Wall::particles, {"absorbing", "reflecting", "open"}),
       "what becomes of the particles that reach it"},
      {"potential", D::potential, no_default, wall_potential_codec(),
       "its potential, or what holds that", Hints{"bias voltage phi"}},
      {"light", D::number, R"("conductor")", choice(&Wall::light, {"conductor", "open", "symmetric"}),
       "what it does to Maxwell's fields"},
      {"laser", D::electric_field, no_default, vector_of(&Wall::laser, Of::position_and_time),
       "the electric field of the light that comes in"},
      {"emit", emitters_codec(emitter_rows()),
       "the particles that it sends in", Hints{"emission"}},
  };
  return rows;
}

const Rows<Model::Space>& boundary_rows() {
  static const Rows<Model::Space> rows = [] {
    Rows<Model::Space> all;
    for (std::size_t place = 0; place < wall_names.size(); ++place)
      all.push_back({wall_names[place], wall_codec(place, wall_rows()), "the wall at this end of its axis"});
    return all;
  }();
  return rows;
}

const Rows<Document>& conservation_rows() {
  static const Rows<Document> rows = {
      {"exact", D::number, shown("false"), plain(&Model::exact_conservation),
       "whether particles, momentum and energy are restored after each step"},
  };
  return rows;
}

const Rows<Document>& initial_rows() {
  static const Rows<Document> rows = {
      {"file", D::text, no_default, initial_file_codec(),
       "an output file, from whose last snapshot the run starts"},
      {"resample", D::number, "false", plain(&Model::resamples_initial),
       "whether that state is interpolated to other points, modes, shifts and scales", Hints{"interpolate regrid"}},
  };
  return rows;
}

const Rows<NamedWave>& wave_rows() {
  static const Rows<NamedWave> rows = {
      {"variable", D::text, no_default, wave_variable_codec(),
       "the field or the density in which the wave is fitted"},
      {"mode", D::number, no_default, wave_mode_codec(),
       "the wavelengths of it that fit in the box along each axis"},
  };
  return rows;
}

const Rows<OutputSettings>& output_rows() {
  static const Rows<OutputSettings> rows = {
      {"every", D::time, no_default, every_codec(),
       "the time between rows of diagnostics"},
      {"snapshot_every", D::time, no_default, snapshot_every_codec(),
       "the time between snapshots of the coefficients"},
      {"checkpoint_seconds", D::wall_time, shown("300"),
       checked(plain(&OutputSettings::checkpoint_seconds), refuse_negative_seconds),
       "the wall time between checkpoints"},
      {"fields_every", D::time, no_default, fields_every_codec(),
       "the time between maps, with more than one space axis", ListedAfter{"every"}},
  };
  return rows;
}

/// What a species is, and how it starts.
Rows<SpeciesTable> particle_rows() {
  using Species = Model::Species;
  return {
      {"fixed", D::number, "false", plain(&SpeciesTable::fixed),
       "whether it is a motionless source of the field", Hints{"static"}, Read::first, IfFixed::counts},
      {"charge", D::charge, shown("-1"), plain(&Species::charge),
       "the charge of a particle", Hints{"q"}, IfFixed::counts_as_source, SiIf::particle_charge},
      {"mass", D::mass, shown("1"), plain(&Species::mass),
       "the mass of a particle", Hints{"m"}, IfFixed::counts_as_source, SiIf::particle_mass},
      {"magnetised", D::number, "true", plain(&Species::magnetised),
       "whether the magnetic field acts on it", NotIfFixed{"feels no force"}},
      {"acceleration", D::acceleration, no_default, acceleration_codec(),
       "an external acceleration of this species alone", NotIfFixed{"feels no force"}},
      {"density", D::density, shown("1"), density_codec(),
       "the density of the Maxwellian", Describes::maxwellian, IfFixed::counts, SiIf::huge_density},
      {"drift", D::speed, shown("0"), drift_codec(),
       "its mean velocity", Describes::maxwellian, Hints{"velocity"}, SiIf::huge_drift,
       NotIfFixed{"is motionless; under Maxwell's equations, field.external_current gives a current"}},
      {"thermal_speed", D::speed, shown("1"), thermal_speed_codec(),
       "its sqrt(temperature / mass)", Describes::maxwellian, Hints{"vth"}, IfFixed::ignored, SiIf::huge_spread},
      {"temperature", D::temperature, no_default, temperature_codec(),
       "its temperature", InsteadOf{"thermal_speed"}, IfFixed::ignored, SiIf::huge_temperature},
      {"perturbation", one_or_more(&Species::perturbations, perturbation_rows()),
       "a wave in its density", Describes::maxwellian, IfFixed::counts},
      {"distribution", D::number, no_default, distribution_codec(),
       "the initial f, in place of the Maxwellian", Describes::state,
       NotIfFixed{"has no velocities; give its profile as density"}},
      {"noise", switched(&Species::noise, noise_rows(), &Noise::amplitude),
       "waves of random phase in the initial density", Describes::state, IfFixed::counts},
      {"source", source_codec(source_rows()),
       "particles that appear within the box"},
  };
}

/// How a species is represented.
Rows<SpeciesTable> basis_rows() {
  return {
      {"truncation", D::number, no_default, truncation_codec(),
       "whether it keeps a box of modes, or those below a total degree", Read::first, IfFixed::ignored},
      {"modes", D::number, shown("101"), modes_codec(),
       "the Hermite functions along each velocity axis", Hints{"nv"}, Read::first, IfFixed::ignored},
      {"shift", D::speed, no_default, basis_codec(&VelocityAxis::shift, Single::along_x),
       "the centre of the basis; by default the mean velocity", Describes::basis, Hints{"u"}, IfFixed::ignored},
      {"scale", D::speed, no_default, basis_codec(&VelocityAxis::scale, Single::everywhere),
       "the width of the basis; by default from the spread", Describes::basis, Hints{"alpha"}, IfFixed::ignored},
      {"collisions", hypercollisions_codec(hypercollision_rows()),
       "numerical damping of the last Hermite modes", Alias{"hypercollisions"}, IfFixed::ignored},
      {"adapt", adapt_codec(adaptation_rows()),
       "moves the basis with the species", IfFixed::ignored},
  };
}

}  // namespace

const Rows<SpeciesTable>& species_rows() {
  static const Rows<SpeciesTable> rows = [] {
    Rows<SpeciesTable> all = particle_rows();
    for (const RateTraits& rate : rate_table) {
      all.push_back({rate.key, D::rate, "0", rate_codec(rate.kind),
                     rate.help, Hints{rate.kind == RateKind::dougherty ? "lbo" : ""}, SiIf::huge_rate});
    }
    all.push_back({"collides", collides_codec({any_species, D::rate, no_default, "the frequency at a unit density of that species"}),
                   "the species with which it exchanges momentum and energy", NotIfFixed{"cannot take up momentum or heat"}});
    for (const Row<SpeciesTable>& row : basis_rows()) all.push_back(row);
    return all;
  }();
  return rows;
}

const Rows<Coulomb>& coulomb_rows() {
  static const Rows<Coulomb> rows = {
      {"logarithm", D::number, shown("15"), plain(&Coulomb::logarithm),
       "the Coulomb logarithm, of every pair"},
  };
  return rows;
}

const Rows<Solver>& solver_rows() {
  static const Rows<Solver> rows = {
      {"tolerance", D::number, shown("1e-13"), plain(&Solver::tolerance),
       "the residual of an implicit step, over the state"},
      {"preconditioner", D::number, shown(R"("auto")"),
       choice(&Solver::preconditioner, {"auto", "none", "streaming", "plasma"}),
       "the preconditioner of the Krylov solver"},
      {"restart", D::number, "12", plain(&Solver::restart),
       "the Krylov vectors that are kept"},
      {"history", D::number, "5", plain(&Solver::history),
       "the past steps from which the first guess is made"},
  };
  return rows;
}

const Rows<BoltzmannElectrons>& boltzmann_rows() {
  static const Rows<BoltzmannElectrons> rows = {
      {"temperature", D::temperature, shown("1"), plain(&BoltzmannElectrons::temperature),
       "their temperature", SiIf::huge_temperature},
      {"density", D::density, "1", plain(&BoltzmannElectrons::density),
       "their density at the potential 0, if a wall has a given potential", SiIf::huge_density},
  };
  return rows;
}

const Rows<Model::Field>& field_rows() {
  using Field = Model::Field;
  static const Rows<Field> rows = {
      {"model", D::number, R"("poisson")", choice(&Field::model, names_of(field_model_table)),
       "the equations of the self-consistent field"},
      {"light_speed", D::speed, no_default, light_speed_codec(),
       "the speed of light; by default that of [units]", Hints{"c"}, SiIf::light_speed},
      {"external", D::electric_field, no_default,
       vector_of(&Field::external_electric, Of::position_and_time, Single::along_x),
       "an external electric field"},
      {"external_magnetic", D::magnetic_field, no_default,
       vector_of(&Field::external_magnetic, Of::position_and_time),
       "an external magnetic field", Hints{"b b0"}},
      {"external_current", D::current_density, no_default,
       vector_of(&Field::external_current, Of::position_and_time),
       "the current of an antenna"},
      {"initial_electric", D::electric_field, no_default, vector_of(&Field::initial_electric, Of::position),
       "the initial electric field, apart from Poisson's", Describes::state},
      {"initial_magnetic", D::magnetic_field, no_default, vector_of(&Field::initial_magnetic, Of::position),
       "the initial magnetic field", Describes::state},
      {"boltzmann", switched(&Field::boltzmann, boltzmann_rows()),
       "electrons in equilibrium with the potential"},
      {"electrons", section(&Field::electrons, fluid_rows()),
       "the fluid electrons of the hybrid model"},
      {"resistivity", D::resistivity, "0", plain(&Field::resistivity),
       "the hybrid model's, which multiplies the current", Hints{"eta"}},
      {"hyper_resistivity", D::hyper_resistivity, "0", plain(&Field::hyper_resistivity),
       "the same for the curl of the current's curl"},
      {"background", D::charge_density, no_default, background_codec(),
       "a uniform charge density, or \"neutralising\""},
  };
  return rows;
}

const Rows<Document>& top_level_rows() {
  static const Rows<Document> rows = {
      {"formulation", D::number, shown(R"("sw")"), choice(&Model::formulation, {"sw", "sqrt"}),
       "whether the series expands f or its square root"},
      {"accuracy", D::number, no_default, accuracy_codec(),
       "the error to which the numerical settings are chosen", Remark{"chooses the settings that are left out"}},
      {"accuracy_of", D::text, no_default, accuracy_of_codec(),
       "the totals and maps that must meet it"},
      {"constants", constants_codec({any_constant, D::any, no_default, "a number that expressions may use"}),
       "named numbers", Hints{"parameters"}, Remark{"for the record: their values are written out below"}},
      {"units", section(&Model::units, units_rows()),
       "the reference plasma, which lets values have units", Remark{"all other numbers here are normalised"}},
      {"space", section(&Model::space, space_rows()),
       "the box and its grid", Hints{"grid"}},
      {"velocity", section(velocity_rows()),
       "the velocity axes"},
      {"time", section(&Model::time, time_rows()),
       "the integration in time"},
      {"solver", checked(section(&Model::solver, solver_rows()), refuse_unused_solver),
       "the solver of the implicit integrators", WrittenIf{solves_equations}},
      {"species", species_codec({any_species, D::number, no_default, "one species", Shape::table,
                                 keys_of(species_rows())}),
       "the particles"},
      {"coulomb", section(&Model::coulomb, coulomb_rows()),
       "collisions within and between all charged species"},
      {"field", checked(section(&Model::field, field_rows()), refuse_fields_without_charges),
       "the self-consistent and the external fields"},
      {"boundary", section(&Model::space, boundary_rows()),
       "the walls; an axis without any is periodic", Hints{"wall walls boundaries"}},
      {"conservation", section(conservation_rows()),
       "corrections after each step"},
      {"initial", section(initial_rows()),
       "a start from an earlier run"},
      {"wave", section(&Model::wave, wave_rows()),
       "the wave that the fit and linear theory are about", Hints{"fit"}},
      {"output", section(&Document::output, output_rows()),
       "what is recorded, and how often", Read::once_valid},
  };
  return rows;
}

// clang-format on

const Key& all_keys() {
  static const Key top = {"", D::number, no_default, "a configuration", Shape::table, keys_of(top_level_rows())};
  return top;
}

bool undoes(const std::string& later, const std::string& earlier) {
  return overrides_overlap(later, earlier, all_keys());
}

}  // namespace vlaskew::config
