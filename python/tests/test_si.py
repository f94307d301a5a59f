"""Runs with [units], against values worked out from the constants of nature."""

import numpy as np
import pytest

import vlaskew
from vlaskew import plot

E, M_E, EPSILON_0 = 1.602176634e-19, 9.1093837e-31, 8.8541878e-12
DENSITY, TEMPERATURE = 1e19, 2000 * E
SPEED, FREQUENCY = np.sqrt(TEMPERATURE / M_E), np.sqrt(DENSITY * E**2 / EPSILON_0 / M_E)


@pytest.fixture
def run(case):
    units = {"density": "1e19 m^-3", "temperature": "2 keV"}
    return vlaskew.run(case | {"units": units}, {"species.electrons.drift": 0.5})


def test_a_run_converts_to_si(run):
    si = vlaskew.to_si(run)
    assert (si.x.units, si.time.units, si.density.units) == ("m", "s", "m^-3")
    assert si.x.length == pytest.approx(4 * np.pi * SPEED / FREQUENCY)
    assert si.time[-1].item() * FREQUENCY == pytest.approx(1)
    assert si.density.mean().item() == pytest.approx(DENSITY)
    for use in (vlaskew.to_si, vlaskew.fit, vlaskew.theory, vlaskew.distribution, plot.overview):
        with pytest.raises(vlaskew.InputError, match="to_si"):
            use(si)


@pytest.mark.parametrize("formulation", ["sw", "sqrt"])
def test_f_and_a_simulation_convert_too(plane, formulation):
    plane |= {"units": {"density": "1e19 m^-3", "temperature": "2 keV"}, "formulation": formulation}
    del plane["field"]
    simulation, start = vlaskew.Simulation(plane), vlaskew.run(plane).isel(snapshot_time=0)
    for f in (simulation.distribution(vx=[0, 1]), vlaskew.distribution(start, vx=[0, 1])):
        si = vlaskew.to_si(f)
        assert (si.units, si.vx[1].item()) == ("s/m^4", pytest.approx(SPEED))
        assert si[0, ..., 0].mean().item() == pytest.approx(DENSITY / SPEED / np.sqrt(2 * np.pi))
    assert vlaskew.to_si(simulation.diagnostics()).density.mean().item() == pytest.approx(DENSITY)


def test_pictures_are_labelled_and_scaled_in_si(run):
    axes = plot.phase_space(run, time=0, velocities=(-4, 4), si=True)
    assert "{mm}" in axes.get_xlabel()
    assert axes.get_xlim()[1] == pytest.approx(4e3 * np.pi * SPEED / FREQUENCY)
    assert axes.get_ylim()[1] == pytest.approx(4 * SPEED)
    assert axes.images[0].get_array().max() == pytest.approx(1.1 * DENSITY / SPEED / np.sqrt(2 * np.pi), rel=1e-4)

    axes = plot.field_map(run, variable="current", on="time", at={"x": "mean"}, si=True)
    assert ("{ps}" in axes.get_xlabel(), "A/m^{2}" in axes.get_ylabel()) == (True, True)
    assert axes.lines[0].get_ydata()[0] == pytest.approx(-0.5 * E * DENSITY * SPEED)
    assert plot.wave_spectrum(run, si=True).lines[0].get_xdata()[0] == pytest.approx(0.5e-3 * FREQUENCY / SPEED)
