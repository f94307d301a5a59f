"""Gravity, runs without a field, and the keys that act on one species."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import vlaskew
from vlaskew import plot
from vlaskew.plot._pictures import PICTURES, figure_of

PLANE = {"space.length": ["4*pi", "4*pi"], "space.points": [8, 6], "species.stars.modes": 7, "time.end": 1}


@pytest.fixture
def stars():
    return {
        "space": {"length": "4*pi", "points": 16, "order": 8},
        "time": {"step": 0.1, "end": 12, "integrator": "midpoint"},
        "field": {"model": "gravity"},
        "species": {"stars": {"charge": 0, "modes": 41, "perturbation": {"amplitude": 1e-6}}},
    }


def test_gravity_is_fitted_and_labelled_as_such(stars):
    run = vlaskew.run(stars)
    assert vlaskew.fit(run).growth_rate == pytest.approx(vlaskew.theory(run).growth_rate, rel=0.01)
    assert (run.field_energy < 0).all()

    axes = plot.field_amplitude(run)
    assert axes.get_title("left") == "Gravitational acceleration"
    assert any(line.get_label().startswith("linear theory") for line in axes.lines)
    np.testing.assert_array_equal(plot.energies(run).lines[0].get_ydata(), -run.field_energy)
    np.testing.assert_array_equal(
        plot.energies(run, change=True).lines[0].get_ydata(), run.field_energy - run.field_energy[0]
    )

    texts = [array.attrs["units"] for array in run.variables.values()]
    texts += [vlaskew.distribution(run, [0]).units, vlaskew.Simulation(stars).distribution([0]).v.units]
    texts += [axes.get_xlabel() + axes.get_ylabel() for axes in plot.overview(run).axes]
    assert not [text for text in texts if any(symbol in text for symbol in ("pe", "te", "_e", "{e}", "lambda"))]


def test_a_scan_under_gravity_has_the_jeans_rates(stars):
    summary = vlaskew.scan(stars, {"space.length": ["4*pi", "5*pi"]})
    np.testing.assert_allclose(summary.growth_rate, summary.theory_growth_rate, rtol=0.01)
    assert (summary.energy_drift < 1e-10).all()
    assert r"\omega_J" in plot.scan(summary).axes[0].get_ylabel()


@pytest.mark.parametrize("model", ["gravity", "none"])
@pytest.mark.parametrize("overrides", [{"time.end": 1}, PLANE])
def test_every_picture_and_the_export_serve_the_model(stars, model, overrides):
    overrides = overrides | {"field.model": model, "species.stars.perturbation.amplitude": 0.1}
    run = vlaskew.run(
        stars, overrides | ({"output.fields_every": 0.1} if "space.points" in overrides else {}), output="a.h5"
    )
    for picture in PICTURES.keys() - {"field_lines", "reconnected_flux", "wall_fluxes"}:
        figure = figure_of(run, picture, {})
        assert all(np.isfinite(axes.get_ylim()).all() for axes in figure.axes)
    vlaskew.export("a.h5", "a.xdmf")
    assert "density_stars" in Path("a.xdmf").read_text()


def test_without_a_field_the_pictures_show_the_particles(stars):
    free = {"field.model": "none", "time.end": 2, "species.stars.perturbation.amplitude": 0.1}
    run = vlaskew.run(stars, free)
    assert not run.electric_field.any()
    assert plot.overview(run).axes[1].get_title("left") == "Density of stars"
    assert [line.get_label() for line in plot.energies(run).lines] == ["stars"]
    # Free streaming damps the wave as exp(-k^2 t^2 / 2).
    np.testing.assert_allclose(
        plot.field_amplitude(run).lines[0].get_ydata(), 0.1 * np.exp(-(run.time**2) / 8), 1e-3
    )
    plot.movie(run, "a.gif", picture="overview", frames=2, dpi=30)

    pushed = vlaskew.run(stars, free | {"species.stars.acceleration": [0.2, 0, 0]})
    assert plot.field_map(pushed).get_title("left") == "Mean velocity of stars"
    np.testing.assert_allclose(pushed.external_impulse, 0.2 * 4 * np.pi * pushed.time, rtol=1e-6)
    np.testing.assert_allclose(pushed.external_work, pushed.total_energy - pushed.total_energy[0], atol=1e-6)


@pytest.mark.parametrize("model", ["gravity", "none", "poisson"])
def test_a_saved_simulation_keeps_the_keys_of_its_species(stars, model):
    stars["velocity"] = {"dimensions": 2}
    stars["field"] = {"model": model, "external_magnetic": [0, 0, 1]}
    keys = {"acceleration": np.array([0.1, 0.2, 0]), "magnetised": np.False_, "hypercollisions": {"rate": 2}}
    stars["species"]["stars"] |= {"charge": -1, "modes": 9} | keys
    simulation = vlaskew.Simulation(stars)
    simulation.advance(2)
    simulation.save("state")
    loaded = vlaskew.Simulation.load("state")
    assert tomllib.loads(loaded.configuration)["species"]["stars"]["magnetised"] is False
    for one in (simulation, loaded):
        one.advance(2)
    assert loaded.diagnostics().identical(simulation.diagnostics())
    momentum = loaded.diagnostics().momentum.values
    np.testing.assert_allclose(momentum, keys["acceleration"] * 4 * np.pi * 0.4, rtol=1e-3)


def test_a_fixed_species_has_its_mass_under_gravity(stars):
    stars["species"]["halo"] = {"fixed": True, "charge": 0, "mass": 3, "density": "1 + 0.1*cos(x/2)"}
    assert vlaskew.run(stars, {"time.end": 0.2}).fixed_mass.values.tolist() == [3]
