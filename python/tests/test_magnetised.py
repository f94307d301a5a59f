"""Pictures of reconnection, and runs of the hybrid model."""

import numpy as np
import pytest

import vlaskew
from vlaskew import plot
from vlaskew.plot._pictures import PICTURES, figure_of
from vlaskew.plot._quantities import Quantity, Units

BRIEF = {"space.points": 12, "time.end": 40, "species.ions.modes": 5, "output.fields_every": 5}
SHEETS = """
space = { length = ["8*pi", "8*pi"], points = 16, order = "spectral" }
velocity = { dimensions = 3 }
time = { step = 0.05, end = 0.2, integrator = "rk4" }
species.ions = { charge = 1, truncation = "total", modes = 5 }
field = { model = "hybrid", light_speed = 2, initial_magnetic = ["0.1*cos(y/4)", "0.003*sin(x/4)", 0] }
"""


def titles(figure):
    return [axes.get_title("left") for axes in figure.axes]


def test_the_overview_of_sheets_has_their_flux():
    run = vlaskew.run(SHEETS)
    assert "Reconnected flux" in titles(plot.overview(run))
    lines = plot.reconnected_flux(run).lines
    assert [line.get_ydata()[0] for line in lines] == pytest.approx([2 * 4 * 0.003] * 2)


def test_the_hybrid_current_includes_the_electrons():
    run = vlaskew.run(SHEETS)
    current = Quantity(run, "current", "z", None, Units(run, False))
    expected = 0.1 * np.sin(run.y / 4) + 0.003 * np.cos(run.x / 4)
    np.testing.assert_allclose(current.read({current.time_axis: 0}), expected, atol=1e-14)
    np.testing.assert_allclose(current.read({current.time_axis: 0, "y": 3}), expected[3], atol=1e-14)


@pytest.mark.filterwarnings("ignore::vlaskew.RunWarning")
def test_every_picture_serves_the_hybrid_vortex():
    run = vlaskew.run("orszag_tang_hybrid", BRIEF | {"field.resistivity": 0.1})
    for picture in PICTURES.keys() - {"reconnected_flux", "wall_fluxes"}:
        assert all(np.isfinite(axes.get_ylim()).all() for axes in figure_of(run, picture, {}).axes)
    assert any(axes.get_ylabel().startswith("$|B(k)|^2$") for axes in plot.overview(run).axes)
    with pytest.raises(vlaskew.InputError, match="reverses across sheets"):
        plot.reconnected_flux(run)
    assert "fluid electrons" in [line.get_label() for line in plot.energies(run).lines]
    (energy,) = (line for line in plot.drifts(run).lines if line.get_label() == "energy")
    assert np.nanmax(energy.get_ydata()) < 1e-3 * abs(run.resistive_energy[-1] / run.total_energy[0])
