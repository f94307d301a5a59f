"""How the Hermite modes fill in time."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array, blocks, velocity_names
from .._files import mode_names
from . import _colours
from ._animation import When, mark_time
from ._canvas import add_colour_bar
from ._labels import Units, symbol_of
from ._select import On, Species, drawn_axes, each, require, select
from ._style import axes_or_new


def _power(coefficients: xr.DataArray, axis: str) -> Array:
    power = np.zeros(coefficients.sizes[axis])
    for part in blocks({str(name): size for name, size in coefficients.sizes.items()}):
        values = np.moveaxis(coefficients.isel(part).values, coefficients.get_axis_num(axis), 0)
        power[part[axis]] += np.square(values).reshape(len(values), -1).sum(axis=1)
    return power


def hermite_spectrum(
    run: xr.Dataset,
    axes: Axes | None = None,
    *,
    species: Species = None,
    on: On = None,
    time: When = None,
    si: bool = False,
) -> Axes:
    """Draw each mode's share of sum C^2 at each snapshot. A bright top edge means too few modes.

    `on` is the velocity axis, by default vx; the others are summed over.
    """
    require(run, "snapshot_time", "coefficients")
    units, chosen, modes = Units(run, si), select(run, species), mode_names(run)
    speeds = velocity_names(len(modes))
    (speed,) = drawn_axes(on, speeds[:1], speeds, [1])
    axis = modes[speeds.index(speed)]
    count = chosen["modes"].values.reshape(-1, len(modes))[:, speeds.index(speed)].max()
    coefficients = chosen["coefficients"].isel({axis: slice(count)})
    power = np.array([_power(snapshot, axis) for snapshot in each(coefficients, "snapshot_time")])
    share = power / np.maximum(power.sum(axis=1, keepdims=True), np.finfo(float).tiny)

    axes = axes_or_new(axes)
    factor = units.axis("time").factor
    times = np.atleast_1d(run["snapshot_time"].values) * factor
    middles = (times[1:] + times[:-1]) / 2
    edges = [times[0], *middles, times[-1]] if times.size > 1 else [times[0] - factor / 2, times[0] + factor / 2]
    colours = _colours.logarithmic(1, 16)
    rows = np.arange(share.shape[1] + 1) - 0.5
    mesh = axes.pcolormesh(edges, rows, share.T, cmap=colours.map, norm=colours.norm, rasterized=True)
    along = f" along ${symbol_of(speed)}$" if len(speeds) > 1 else ""
    axes.set(xlabel=units.label("time"), ylabel="mode $n$", title="Hermite spectrum" + along)
    add_colour_bar(axes, mesh, r"share of $\Sigma\,C^2$")
    mark_time(axes, run, "snapshot_time", time, factor, colour="white")
    return axes
