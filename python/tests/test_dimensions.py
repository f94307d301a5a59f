"""More axes, and Maxwell's equations."""

import numpy as np
import pytest

import vlaskew

V = np.linspace(-2, 2, 5)


def gaussian(v, drift, speed):
    return np.exp(-(((v - drift) / speed) ** 2) / 2) / np.sqrt(2 * np.pi) / speed


def test_stepping_equals_a_run(plane):
    run, simulation = vlaskew.run(plane), vlaskew.Simulation(plane)
    simulation.finish()
    assert {name: len(points) for name, points in simulation.axes.items()} == {"x": 6, "y": 8}
    assert simulation.coefficients["electrons"].shape == (3, 5, 7, 8, 6)
    assert np.array_equal(simulation.coefficients["ions"], run.coefficients[-1, 1, :5, :3, :3])

    now = simulation.diagnostics()
    last = run.isel(time=-1, field_time=-1, snapshot_time=-1).drop_vars(["field_time", "snapshot_time"])
    assert now.magnetic_field.dims == ("component", "y", "x")
    for name in now.data_vars:
        assert now[name].equals(last[name]), name
    f = vlaskew.distribution(last, vx=V, vz=0.5).drop_vars("time")
    assert simulation.distribution(vx=V, vz=0.5).equals(f)


def test_a_resumed_run_equals_a_whole_one(plane):
    vlaskew.run(plane, output="run.h5")
    resumed, whole = vlaskew.resume("run.h5", {"time.end": 0.4}), vlaskew.run(plane, {"time.end": 0.4})
    assert np.array_equal(resumed.coefficients[-1], whole.coefficients[-1])
    assert np.array_equal(resumed.magnetic_field[-1], whole.magnetic_field[-1])


@pytest.mark.parametrize("formulation", ["sw", "sqrt"])
def test_velocity_axes_are_kept_fixed_or_integrated(plane, formulation):
    start = vlaskew.run(plane, {"formulation": formulation}).isel(snapshot_time=0).sel(species="electrons")
    density = 1 + 0.1 * np.cos(start.x - start.y / 2)
    f = vlaskew.distribution(start, vy=V, vz=0.5)
    assert f.dims == ("y", "x", "vy")
    assert abs(f - density * gaussian(f.vy, 0, 0.8) * gaussian(0.5, 0, 1.2)).max() < 1e-13
    assert abs(vlaskew.distribution(start) - density).max() < 1e-13
    line = vlaskew.distribution(start.isel(y=3), V, vz=V[:2])
    assert line.dims == ("x", "vx", "vz")
    assert abs(line - density.isel(y=3) * gaussian(line.vx, 0, 1) * gaussian(line.vz, 0, 1.2)).max() < 1e-13


def test_velocities_that_do_not_fit_are_refused(case):
    run = vlaskew.run(case)
    for arguments, cause in (
        ({"vy": V}, "only v"),
        ({"velocities": V, "vx": V}, "only one"),
        ({"vx": [V]}, "one axis"),
    ):
        with pytest.raises(vlaskew.InputError, match=cause):
            vlaskew.distribution(run, **arguments)


def test_setting_coefficients_keeps_the_magnetic_field(plane):
    simulation = vlaskew.Simulation(plane)
    before = simulation.diagnostics()
    simulation.set_coefficients("ions", 2 * simulation.coefficients["ions"])
    after = simulation.diagnostics()
    assert list((after.particles / before.particles).values) == [1, 2]
    np.testing.assert_allclose(after.magnetic_field, before.magnetic_field, rtol=0, atol=1e-15)
    with pytest.raises(vlaskew.InputError, match=r"expected shape \(5, 3, 3, 8, 6\)"):
        simulation.set_coefficients("ions", np.zeros((3, 3, 5, 6, 8)))


def test_a_function_takes_an_argument_for_each_axis(plane):
    def beam(x, y, vx, vy, vz):
        return (1 + 0.1 * np.cos(x + y)) * gaussian(vx, 0, 1) * gaussian(vy, 0, 0.8) * gaussian(vz, 0, 1.2)

    plane["species"]["electrons"] = {"modes": [5, 5, 3], "distribution": beam}
    f = vlaskew.Simulation(plane).distribution(vx=V, vy=V, vz=V).sel(species="electrons")
    assert abs(f - beam(f.x, f.y, f.vx, f.vy, f.vz)).max() < 1e-9
    with pytest.raises(vlaskew.InputError, match=r"5 arguments \(x, y, vx, vy, vz\)"):
        vlaskew.Simulation(plane, {"species.electrons.distribution": lambda x, v: v})


def test_a_scan_varies_lists_and_fits_a_transverse_wave():
    seed = {"field.initial_magnetic": [0, 0, "1e-8*cos(0.1*x)"], "time.end": 70, "space.points": 10}
    summary = vlaskew.scan("weibel", {"species.electrons.thermal_speed": [[1, 3], [1, 2.5]]}, seed)
    assert summary.theory_growth_rate[0] == pytest.approx(0.1508687)
    np.testing.assert_allclose(summary.growth_rate, summary.theory_growth_rate, rtol=0.01)


def test_a_fit_in_two_dimensions_agrees_with_theory():
    ripple = [{"amplitude": 1e-4, "mode": [1, -1]}]
    linear = {"space.length": ["2*pi/0.3", "2*pi/0.4"], "space.points": 9, "species.electrons.perturbation": ripple}
    run = vlaskew.run("landau_2d", linear | {"time.end": 20})
    assert vlaskew.fit(run) == pytest.approx(vlaskew.theory(run), rel=0.01)
    with pytest.raises(vlaskew.InputError, match="too rare"):
        vlaskew.fit(run.isel(field_time=slice(None, None, 4)))
