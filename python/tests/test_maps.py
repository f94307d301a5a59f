"""Pictures in more dimensions, against what they should show."""

import io

import numpy as np
import pytest

import vlaskew
from vlaskew import _arrays, _files, plot


def shown(axes):
    """An image's values, and the points across and up that they stand at."""
    values = np.asarray(axes.images[0].get_array())
    across, up = np.linspace(*axes.get_xlim(), values.shape[1]), np.linspace(*axes.get_ylim(), values.shape[0])
    return values, across, up[:, None]


def gaussian(v, speed):
    return np.exp(-((v / speed) ** 2) / 2) / np.sqrt(2 * np.pi) / speed


@pytest.fixture
def run(plane):
    return vlaskew.run(plane, {"species.ions.drift": [0, 0, 0.25]})


def test_maps_and_slices_show_the_initial_state(run):
    density, x, y = shown(plot.field_map(run, variable="density", time=0))
    assert abs(density - 1 - 0.1 * np.cos(x - y / 2)).max() < 1e-12
    pressure, y, x = shown(plot.field_map(run, variable="pressure", component="yy", on="y,x", time=0))
    assert abs(pressure - 0.64 * (1 + 0.1 * np.cos(x - y / 2))).max() < 1e-12
    assert shown(plot.field_map(run, variable="current", time=0))[0] == pytest.approx(0.25)

    x, line = plot.field_map(run, variable="charge_density", on="x", at={"y": 3}, time=0).lines[0].get_data()
    assert abs(line + 0.1 * np.cos(x - np.pi / 2)).max() < 1e-12
    axes = plot.field_map(run, variable="magnetic_field", component="z", on="time", at={"x": 1, "y": "mean"})
    assert axes.lines[0].get_ydata() == pytest.approx(run.magnetic_field[:, 2, :, 1].mean("y").values)


@pytest.mark.parametrize("formulation", ["sw", "sqrt"])
def test_f_is_drawn_on_any_two_axes(plane, formulation, monkeypatch):
    # So small that every picture takes several blocks.
    monkeypatch.setattr(_arrays, "_BLOCK_VALUES", 2500)
    run = vlaskew.run(plane, {"formulation": formulation, "space.points": [4, 8]})
    f, vx, vz = shown(plot.phase_space(run.isel(x=0), on=("vx", "vz"), at={"y": "mean", "vy": 1}, time=0))
    assert abs(f - gaussian(vx, 1) * gaussian(1, 0.8) * gaussian(vz, 1.2)).max() < 1e-12
    f, x, y = shown(plot.phase_space(run, on="x,y", at={"vx": 0}, time=0))
    assert abs(f - (1 + 0.1 * np.cos(x - y / 2)) * gaussian(0, 1)).max() < 1e-12
    f, vy, y = shown(plot.phase_space(run, on="vy,y", at={"x": np.pi}, time=0))
    assert abs(f - (1 - 0.1 * np.cos(y / 2)) * gaussian(vy, 0.8)).max() < 1e-5


def test_field_lines_are_contours_of_the_whole_flux(plane):
    fields = {"initial_magnetic": ["0.2*cos(y/2)", "0.1*sin(x)", 0], "external_magnetic": [0.05, "0.1*sin(x)", 1]}
    axes = plot.field_lines(vlaskew.run(plane, {"field": fields}), time=0)
    paths = [path.vertices.T for lines in axes.collections for path in lines.get_paths() if len(path)]
    assert len(paths) > 10
    for x, y in paths:
        assert np.ptp(0.4 * np.sin(y / 2) + 0.05 * y + 0.2 * np.cos(x)) < 1e-3


def test_a_box_has_slices_and_streamlines(plane):
    box = {"space.length": [6, 7, 8], "space.points": 4, "space.order": "spectral", "time.end": 0.05}
    del plane["species"]["electrons"]["perturbation"]
    run = vlaskew.run(plane, box | {"field.initial_magnetic": [0.3, 0, 0.4]})
    (lines,) = plot.field_lines(run, on="x,z", at={"y": 3}, time=0).collections
    steps = np.vstack([np.diff(segment, axis=0) for segment in lines.get_segments()])
    assert abs(steps @ [0.4, -0.3]).max() < 1e-9
    assert all(axes.has_data() for axes in plot.overview(run).axes)


def test_energies_are_by_component_and_species(run):
    curves = {line.get_label(): line.get_ydata() for line in plot.energies(run).lines}
    assert curves["$B_z$"] == pytest.approx(run.magnetic_energy.sel(component="z").values)
    assert curves["ions"] == pytest.approx(run.species_energy.sel(species="ions").values)
    *parts, total = (line.get_ydata() for line in plot.energies(run, change=True).lines)
    assert len(parts) == 4
    assert abs(sum(parts) - total).max() < 1e-12


def test_a_spectrum_has_its_power_at_the_waves_wavenumber(run):
    k, power = plot.wave_spectrum(run, variable="density", time=0).lines[0].get_data()
    assert (k[power.argmax()], power.sum()) == pytest.approx((1, 0.1**2 / 2))
    k, power = plot.wave_spectrum(run, variable="density", on="y", time=0).lines[0].get_data()
    assert k[power.argmax()] == 0.5


@pytest.mark.parametrize("direction", [1, -1])
def test_dispersion_puts_a_wave_at_its_frequency_and_on_its_side(case, direction):
    beam = {"charge": 0, "drift": -3, "thermal_speed": 0.01, "modes": 5}
    overrides = {"time.end": 40.1 * direction, "time.step": 0.1 * direction, "output.every": 0.5}
    run = vlaskew.run(case, overrides | {"species.electrons": beam})
    image = plot.dispersion(run, variable="density").images[0]
    power, (left, right, bottom, top) = image.get_array(), image.get_extent()
    row, column = (np.array(np.unravel_index(power.argmax(), power.shape)) + 0.5) / power.shape
    assert left + column * (right - left) == pytest.approx(-0.5)
    assert bottom + row * (top - bottom) == pytest.approx(1.5, abs=0.04)


def test_the_overview_suits_the_run(run):
    def titles(run):
        return " | ".join(axes.get_title("left") for axes in plot.overview(run).axes)

    assert titles(run).startswith("Field lines")
    assert "Hermite spectrum along" in titles(run.isel(y=0))


def test_a_picture_reads_only_what_it_draws(plane, monkeypatch):
    larger = {"space.points": [8, 256], "space.length": [6, 200], "output.snapshot_every": 0.05}
    vlaskew.run(plane, larger | {"time.end": 0.4}, output="run.h5")
    counts = []

    def counting(self, buffer):
        counts.append(io.BufferedReader.readinto(self, buffer))
        return counts[-1]

    monkeypatch.setattr(_files._Stream, "readinto", counting, raising=False)
    with vlaskew.open("run.h5", lazy=True) as run:
        for draw in (plot.phase_space, plot.field_lines, plot.energies):
            counts.clear()
            draw(run)
            assert 0 < sum(counts) < 0.2 * run.nbytes
