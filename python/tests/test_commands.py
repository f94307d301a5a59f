"""What the program's other commands do, and the wording of messages."""

import numpy as np
import pytest

import vlaskew


def test_check_says_what_the_program_does(program):
    printed, report = program("check", "nonlinear_landau"), vlaskew.check("nonlinear_landau")
    assert report.configuration == printed.stdout
    assert len(report.notes) + len(report.warnings) == len(printed.stderr.strip().splitlines())
    assert report.notes[0] in printed.stderr
    assert report.notes[0] in str(report)
    with pytest.raises(vlaskew.InputError, match=r"time\.step"):
        vlaskew.check("two_stream", {"time.integrator": "rk3", "time.step": 1})


def test_an_example_is_text_that_runs(program):
    text = vlaskew.example("two_stream")
    assert text == program("example", "two_stream").stdout
    assert vlaskew.example()["two_stream"] in text
    assert vlaskew.theory(text) == vlaskew.theory("two_stream")
    with pytest.raises(vlaskew.InputError, match="two_stream"):
        vlaskew.example("two_steam")


def test_convert_keeps_f_or_warns(case):
    run = vlaskew.run(case, {"formulation": "sqrt"}, output="root.h5")
    converted, v = vlaskew.convert("root.h5", "sw.h5"), np.linspace(-4, 4, 9)
    assert converted.attrs["formulation"] == "sw"
    assert abs(vlaskew.distribution(converted, v) - vlaskew.distribution(run, v)).max() < 1e-13
    with pytest.warns(vlaskew.RunWarning, match="loses up to"):
        vlaskew.convert("root.h5", "sw.h5", modes=3, overwrite=True)
    for arguments in ({"modes": 1}, {"scale": np.nan}):
        with pytest.raises(vlaskew.InputError, match=f"^{next(iter(arguments))}: must be"):
            vlaskew.convert("root.h5", "other.h5", **arguments)


def test_a_fit_is_that_of_a_scan(two_stream):
    assert vlaskew.fit(two_stream) == pytest.approx(vlaskew.theory(two_stream), rel=0.01)
    summary = vlaskew.scan("landau_scan", {"space.length": ["4*pi"]})
    wave = vlaskew.fit(vlaskew.run("landau_scan", {"space.length": "4*pi"}))
    assert (wave.frequency, wave.growth_rate) == pytest.approx(
        (summary.frequency.item(), summary.growth_rate.item())
    )
    with pytest.raises(vlaskew.InputError, match="no single wave"):
        vlaskew.fit(two_stream.isel(time=slice(5)))


def test_a_fit_waits_for_the_drive_to_cease():
    drive = {"field.external": "1e-4 * exp(-((t - 12)/4)^2) * sin(x/2 - t)", "time.end": 50}
    run = vlaskew.run("landau_scan", drive | {"species.electrons.perturbation.amplitude": 0})
    assert vlaskew.fit(run) == pytest.approx((0.5, 1.4157, -0.1534), rel=0.01)


def test_a_fit_finds_the_mode_of_a_function():
    def ripple(x, v):
        return (1 + 1e-4 * np.cos(x / 2)) * np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)

    case = {
        "space": {"length": "12*pi", "points": 32, "order": 8},
        "time": {"step": 0.1, "end": 20, "integrator": "split4"},
        "species": {"electrons": {"distribution": ripple}},
    }
    assert vlaskew.theory(case) == pytest.approx((0.5, 1.4156618886, -0.1533594669))
    assert vlaskew.fit(vlaskew.run(case)) == pytest.approx(vlaskew.theory(case), rel=0.01)


def test_theory_gives_the_branch_asked_for():
    langmuir = vlaskew.theory("ion_acoustic", near=1.5)
    assert langmuir.frequency > 1
    assert vlaskew.theory("ion_acoustic", near=vlaskew.Wave(0.6, 0.015, 0)).frequency == pytest.approx(0.0155741)


def test_messages_name_arguments_and_not_flags(case):
    vlaskew.run(case, output="my run.h5")
    vlaskew.scan(case, {"time.end": [1]}, output="scan")
    for mistake, argument in (
        (lambda: vlaskew.run(case, output="my run.h5"), "overwrite=True"),
        (lambda: vlaskew.run(case, {"space.points": 0}), "overrides"),
        (lambda: vlaskew.resume("my run.h5", {"time.step": 1}), "overrides={'initial.file': 'my run.h5'}"),
        (lambda: vlaskew.run("my run.h5"), "vlaskew.resume('my run.h5')"),
        (lambda: vlaskew.run("missing"), "vlaskew.example()"),
        (lambda: vlaskew.scan(case, {}), "vary={"),
        (lambda: vlaskew.scan(case, {"time.end": [2]}, output="scan"), "`output`"),
    ):
        with pytest.raises(vlaskew.InputError) as caught:
            mistake()
        assert argument in str(caught.value)
        assert " -" not in str(caught.value)


def test_a_scan_compares_its_fit_with_the_branch_that_it_measured():
    overrides = {"space": {"points": 16, "order": 8}, "time": {"step": 0.1, "end": 20}}
    # So short a run shows the Langmuir wave, though the ion wave is less damped.
    overrides |= {"species.ions.perturbation.amplitude": 0}
    summary = vlaskew.scan("ion_acoustic", {"space.length": [15]}, overrides)
    assert vlaskew.theory("ion_acoustic", {"space.length": 15}).frequency < 0.1
    assert summary.frequency.item() == pytest.approx(summary.theory_frequency.item(), rel=0.01)
    assert summary.frequency.item() > 1
