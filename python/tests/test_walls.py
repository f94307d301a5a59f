"""Walls, sources and origins in Python and in pictures."""

import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import vlaskew
from vlaskew import plot


@pytest.fixture
def sheath():
    return {
        "space": {"length": 8, "origin": -3, "points": 16, "order": 4},
        "time": {"step": 0.05, "end": 1},
        "boundary": {
            "x_low": {"particles": "open", "potential": "sin(2*t)"},
            "x_high": {"particles": "absorbing", "potential": "floating", "emit": {"electrons": {"yield": 0.5}}},
        },
        "species": {
            "electrons": {"modes": 21, "source": {"rate": "0.1*exp(-x^2)"}},
            "ions": {"modes": 15, "charge": 1, "mass": 4, "temperature": 1},
        },
    }


def test_the_recorded_budgets_close(sheath):
    run = vlaskew.run(sheath)
    assert list(run.wall.values) == ["x_low", "x_high"]
    assert run.x[0] == -2.75
    particles = run.particles + run.wall_particles.sum("wall") - run.source_particles
    np.testing.assert_allclose(particles, 8, rtol=1e-12)
    given = run.wall_work.sum("wall") + run.source_energy.sum("species") + run.filter_energy
    energy = run.total_energy + run.wall_energy.sum(["species", "wall"]) - given
    np.testing.assert_allclose(energy, float(energy[0]), rtol=1e-12)
    np.testing.assert_allclose(run.wall_potential.sel(wall="x_low"), np.sin(2 * run.time), atol=1e-14)
    drawn = {line.get_label(): line.get_ydata() for line in plot.drifts(run).lines}
    assert "momentum" not in drawn
    assert max(np.nanmax(drawn["energy"]), np.nanmax(drawn["particles"])) < 1e-12


def test_a_copy_keeps_the_charge_of_a_wall_and_the_inflow_of_a_function(sheath):
    sheath["species"]["ions"] = {
        "modes": 15,
        "charge": 1,
        "mass": 4,
        "distribution": lambda x, v: np.exp(-2 * v**2 + 0 * x) / np.sqrt(np.pi / 2),
    }
    simulation = vlaskew.Simulation(sheath)
    simulation.advance(5)
    twin = pickle.loads(pickle.dumps(simulation))
    for own in (simulation, twin):
        own.finish()
    assert abs(simulation.diagnostics().wall_charge[1]) > 1e-3
    assert twin.diagnostics().identical(simulation.diagnostics())


def test_the_overview_shows_densities_potential_and_fluxes(sheath):
    run = vlaskew.run(sheath)
    densities, potential, fluxes = plot.overview(run).axes[:3]
    for line, name in zip(densities.lines, ("electrons", "ions"), strict=True):
        np.testing.assert_array_equal(line.get_xydata().T, [run.x, run.density.sel(species=name)[-1]])
    np.testing.assert_array_equal(potential.lines[0].get_ydata(), run.potential[-1])
    assert fluxes.lines[3].get_label() == "ions, x_high"
    # At first the ions arrive with the flux of their Maxwellian.
    assert fluxes.lines[3].get_ydata()[0] == pytest.approx(0.5 / np.sqrt(2 * np.pi), rel=0.05)
    with pytest.raises(vlaskew.InputError, match="no Fourier modes"):
        plot.field_amplitude(run)
    for refused in (vlaskew.theory, vlaskew.fit):
        with pytest.raises(vlaskew.InputError, match=r"wall|periodic"):
            refused(run)


def test_pictures_and_exports_of_a_plane_follow_its_origin(plane):
    plane["space"] |= {"origin": [1, -5]}
    plane["boundary"] = {"x_low": {"particles": "absorbing"}, "x_high": {"particles": "absorbing", "light": "open"}}
    plane["field"]["external_magnetic"] = ["0.1", "0.1*x", 0]
    plane["units"] = {"density": "1e19 m^-3", "temperature": "20 keV"}
    run = vlaskew.run(plane, output="plane.h5")
    image = plot.field_lines(run)
    assert image.get_xlim() == pytest.approx(run.x.values[[0, -1]])
    assert image.get_ylim() == pytest.approx((-5, 4 * np.pi - 5))
    assert "$x$ = 6.76" in plot.field_map(run, variable="density", on="y", at={"x": 1 + 2 * np.pi}).get_title(
        "left"
    )
    with pytest.raises(vlaskew.InputError, match=r"from 1 to 7\.28"):
        plot.field_map(run, on="y", at={"x": 0})
    assert len(plot.overview(run, si=True).axes) >= 6
    assert vlaskew.to_si(run).y.attrs["origin"] == pytest.approx(-5 * run.y.attrs["unit_si"])
    vlaskew.export("plane.h5", "plane.xdmf")
    corner = ElementTree.fromstring(Path("plane.xdmf").read_text()).find(".//Geometry/DataItem").text
    assert [float(word) for word in corner.split()] == [0, -5, run.x[0]]


def test_a_periodic_run_has_no_wall_fluxes(case):
    with pytest.raises(vlaskew.InputError, match="no walls"):
        plot.wall_fluxes(vlaskew.run(case))
