import os
from pathlib import Path

import numpy as np
import pytest

import vlaskew
from vlaskew import plot
from vlaskew.__main__ import main


def lines(axes):
    return {line.get_label(): line for line in axes.lines}


def redness(image, values):
    red, _, blue, _ = np.moveaxis(image.to_rgba(np.array(values)), -1, 0)
    return red - blue


def test_negative_values_are_as_red_as_they_are_large(case):
    run = vlaskew.run(case, {"species.electrons.perturbation.amplitude": 0.5, "time.end": 8})
    image = plot.phase_space(run).images[0]
    f = image.get_array()
    assert f.min() < -0.03 * f.max()
    assert redness(image, [f.min()]) > 0.1
    assert (redness(image, np.linspace(-1e-3, 1, 100) * f.max()) < 0.03).all()


@pytest.mark.parametrize("apart", [True, False])
def test_a_weak_beam_is_neither_cropped_nor_hidden(case, apart):
    beam = {"density": 1e-3, "drift": 10, "thermal_speed": 0.5, "modes": 5}
    both = {"distribution": "exp(-v^2/2) + 2e-3*exp(-2*(v - 10)^2)", "modes": 161, "shift": 4, "scale": 0.8}
    case["species"] = case["species"] | {"beam": beam} if apart else {"electrons": both}
    run = vlaskew.run(case, {"time.end": 0.05})
    image = plot.phase_space(run, time=0).images[0]
    f, v = image.get_array(), np.linspace(*image.get_extent()[2:], 400)
    assert -7 < v[0] < -3
    assert 11 < v[-1] < 14
    assert image.norm(f[v > 8].max()) > 0.3
    assert plot.phase_space(run, velocities=(8, 12), log=False).get_ylim() == (8, 12)


def test_a_linear_wave_is_shown_as_its_departure_from_the_start(case):
    run = vlaskew.run(case, {"species.electrons.perturbation.amplitude": 1e-6, "species.electrons.charge": 0})
    image = plot.phase_space(run).images[0]
    f = image.get_array()
    x, v = np.linspace(0, 4 * np.pi, f.shape[1]), np.linspace(*image.get_extent()[2:], f.shape[0])[:, None]
    streamed = 1e-6 * (np.cos((x - v) / 2) - np.cos(x / 2)) * np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)
    assert abs(f - streamed).max() < 2e-3 * streamed.max()
    assert image.norm.vmax == pytest.approx(streamed.max(), rel=2e-3)
    assert plot.phase_space(run, change=False).images[0].get_array().max() > 0.39


def test_a_coarse_grid_is_refined_exactly(case):
    image = plot.phase_space(vlaskew.run(case), time=0).images[0]
    f = image.get_array()
    x, v = np.linspace(0, 4 * np.pi, f.shape[1]), np.linspace(*image.get_extent()[2:], f.shape[0])[:, None]
    assert abs(f - (1 + 0.1 * np.cos(x / 2)) * np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)).max() < 1e-13


def test_the_theory_line_lies_on_the_linear_phase(two_stream):
    _, mode, theory = plot.field_amplitude(two_stream).lines
    time, height = theory.get_data()
    assert np.polyfit(time, np.log(height), 1)[0] == pytest.approx(vlaskew.theory("two_stream").growth_rate)
    assert np.interp(28, time, height) == pytest.approx(np.interp(28, *mode.get_data()), rel=0.05)


def test_drawn_drifts_agree_with_their_prediction(two_stream):
    *_, predicted, actual = plot.drifts(two_stream).lines
    assert actual.get_label() == "energy"
    assert actual.get_ydata()[-1] > 1e-6
    assert actual.get_ydata()[-1] == pytest.approx(predicted.get_ydata()[-1], rel=1e-6)


def test_exact_conservation_draws_its_correction(case):
    run = vlaskew.run(case, {"conservation.exact": True, "time.integrator": "split2"})
    axes = plot.drifts(run)
    added = abs(run.energy_correction / run.total_energy[0])
    assert lines(axes)["_energy correction"].get_ydata()[-1] == pytest.approx(added[-1].item())
    assert added[-1] > 1e-9
    assert [text.get_text() for text in axes.get_legend().texts][-1] == "correction"


def test_what_a_layer_absorbs_is_no_drift(case):
    run = vlaskew.run(case, {"species.electrons.krook": "1 + cos(x/2)"})
    assert abs(run.total_energy[-1] / run.total_energy[0] - 1) > 1e-3
    assert all(np.nanmax(lines(plot.drifts(run))[name].get_ydata()) < 1e-10 for name in ("particles", "energy"))


def test_a_selection_draws_as_the_arguments_do(two_stream):
    chosen = plot.phase_space(two_stream, species="left_beam", time=27, velocities=(-3, 3))
    selection = two_stream.sel(species="left_beam").sel(snapshot_time=27, method="nearest")
    selected = plot.phase_space(selection, velocities=(-3, 3))
    assert np.array_equal(selected.images[0].get_array(), chosen.images[0].get_array())
    assert selected.get_title("left") == chosen.get_title("left")
    for part in (selection.sel(time=slice(10, 30)), two_stream.isel(x=slice(20), time=-1), two_stream.isel(x=3)):
        assert all(axes.has_data() for axes in plot.overview(part).axes)


@pytest.mark.parametrize(
    "overrides",
    [
        {"species.electrons.charge": 0},
        {"species.electrons.perturbation.amplitude": 0},
        {"field.external": "0.1*sin(x/2 - t)", "conservation.exact": True},
        {"time.step": -0.05, "time.end": -1, "formulation": "sqrt"},
        {"time.end": 0.05, "species.ions": {"charge": 1, "mass": 100, "modes": 5}},
    ],
)
def test_odd_runs_draw_without_warnings(case, overrides):
    figure = plot.overview(vlaskew.run(case, overrides))
    figure.set_layout_engine(None)
    figure.draw_without_rendering()
    assert all(axes.has_data() for axes in figure.axes[:4])


def test_the_overview_says_when_a_run_fell_short(two_stream):
    short = two_stream.assign_attrs(status="interrupted", estimated_error=0.1, accuracy=0.01, holds_until=30.0)
    caveats = plot.overview(short).texts[0].get_text()
    assert caveats == "Status: interrupted, at $t$ = 45. The accuracy of 0.01 holds only until $t$ = 30"


def test_a_file_of_the_first_release_is_drawn_and_exported():
    path = Path(__file__).parents[2] / "tests/data/format_1/interrupted.h5"
    run = vlaskew.open(path)
    assert all(axes.has_data() for axes in plot.overview(run).axes)
    assert list(lines(plot.energies(run))) == ["$E$", "particles"]
    assert plot.field_map(run, variable="current").has_data()
    vlaskew.export(path, "run.xdmf")
    assert Path("run.xdmf").read_text().count("<Time ") == run.time.size


def test_a_scan_has_a_curve_for_each_other_value(case):
    summary = vlaskew.scan(case, {"formulation": ["sw", "sqrt"], "space.length": [12, 8, 10]})
    axes = plot.scan(summary).axes[0]
    assert list(lines(axes)["formulation = sqrt"].get_xdata()) == [8, 10, 12]
    length, rate = axes.lines[1].get_data()
    assert list(np.interp([8, 10, 12], length, rate)) == list(summary.theory_growth_rate.values[[1, 2, 0]])


def test_a_scans_theory_is_a_smooth_curve_over_a_line_at_zero(case):
    case |= {"constants": {"k": 0.5}, "space": {"length": "2*pi/k", "points": 8}}
    vlaskew.scan(case, {"constants.k": [0.3, 0.5, 0.7]}, output="scan")
    _, curve, zero, _ = plot.scan(vlaskew.open_scan("scan")).axes[0].lines
    k, rate = curve.get_data()
    assert len(k) > 50
    assert rate[15] == pytest.approx(vlaskew.theory(case, {"constants.k": k[15]}).growth_rate, rel=1e-9)
    assert list(zero.get_ydata()) == [0, 0]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("plot missing.h5", "missing.h5"),
        ("plot .", "summary.csv"),
        ("plot run.h5 -o run.h5", ".png"),
        ("plot run.h5 -o no/figure.png", "no folder"),
        ("plot run.h5 --species ions", "there are electrons"),
        ("movie run.h5 -o movie.png", ".gif"),
        ("plot run.h5 -p portrait", "--picture: "),
        ("plot run.h5 -p drifts --log", "--log: does not apply"),
        ("plot run.h5 -p field_lines", "two axes of space"),
        ("plot run.h5 --variable pressure", "--variable: "),
        ("plot run.h5 --variable density --component x", "--component: "),
        ("plot run.h5 --on x,vy", "--on: "),
        ("plot run.h5 --on v --at x=99", "--at: "),
        ("plot run.h5 --velocities 2 1", "--velocities: "),
        ("plot run.h5 --si", "[units]"),
        ("export run.h5 -o run.txt", ".xdmf"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(case, capsys, words, cause):
    vlaskew.run(case, output="run.h5")
    assert main(words.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert os.listdir() == ["run.h5"]
