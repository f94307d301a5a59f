"""Settings that are chosen, and judged, from Python."""

import logging
import pickle

import numpy as np
import pytest

import vlaskew

LANDAU = {
    "space": {"length": "4*pi"},
    "time": {"end": 20},
    "species": {"electrons": {"perturbation": {"amplitude": 1e-3}}},
}


def test_physics_alone_runs_and_its_configuration_reruns(caplog):
    with caplog.at_level(logging.INFO, "vlaskew"):
        run = vlaskew.run(LANDAU)
    assert caplog.messages[0].startswith("round 1: ")
    assert 0 < run.attrs["estimated_error"] <= run.attrs["accuracy"] == 1e-2
    again = vlaskew.run(run.attrs["configuration"])
    assert "estimated_error" not in again.attrs
    np.testing.assert_array_equal(again.field_energy, run.field_energy)


def test_a_simulation_makes_the_search_first():
    simulation = vlaskew.Simulation(LANDAU)
    assert simulation.estimated_error <= 1e-2
    twin = pickle.loads(pickle.dumps(simulation))
    twin.finish()
    assert twin.diagnostics().field_energy == vlaskew.run(LANDAU).field_energy[-1]


def test_a_function_may_be_the_distribution():
    def f(x, v):
        return (1 + 1e-3 * np.cos(0.5 * x)) * np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)

    run = vlaskew.run(LANDAU | {"species": {"electrons": {"distribution": f}}})
    plain = vlaskew.run(LANDAU).field_energy
    assert abs(run.field_energy - plain).max() < 1e-2 * plain.max()


def test_converge_names_the_key_and_settings_that_help():
    coarse = {"space.points": 8}
    verdict = vlaskew.converge("fast_two_stream", coarse)
    assert verdict.refine[0] == "space.points"
    assert 0.04 < verdict.estimated_error < 0.4
    assert verdict.holds_until < 45
    better = vlaskew.converge("fast_two_stream", coarse | verdict.refinements[0].overrides)
    assert better.estimated_error < verdict.estimated_error / 3
    with pytest.raises(vlaskew.InputError, match="leaves settings open"):
        vlaskew.converge(LANDAU)


def test_a_simulation_warns_without_any_output():
    simulation = vlaskew.Simulation("landau_scan", {"species.electrons.collisions": False, "time.end": 60})
    with pytest.warns(vlaskew.RunWarning, match="recurrence"):
        simulation.finish()


def test_a_fit_follows_the_runs_own_wave_or_a_named_one():
    run = vlaskew.run("noisy_two_stream")
    assert vlaskew.fit(run).growth_rate == pytest.approx(run.attrs["fitted_growth_rate"])
    assert vlaskew.fit(run).wavenumber == vlaskew.theory(run).wavenumber
    named = vlaskew.fit(run, mode=3, variable="electric_field.x")
    expected = vlaskew.theory("noisy_two_stream", {"wave.mode": 3})
    assert named.wavenumber == pytest.approx(expected.wavenumber)
    assert named.growth_rate == pytest.approx(expected.growth_rate, rel=5e-3)
    with pytest.raises(vlaskew.InputError, match=r"wave\.variable"):
        vlaskew.fit(run, variable="magnetic_field")
    with pytest.raises(vlaskew.InputError, match="whole number"):
        vlaskew.fit(run, mode=1.5)


def test_check_forecasts_the_time():
    assert any("steps, in about" in note for note in vlaskew.check("two_stream").notes)
