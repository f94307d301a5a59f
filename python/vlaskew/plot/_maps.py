"""Fields and moments in space, and in space and time."""

import math

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from . import _colours
from ._animation import Instants, When, mark_time
from ._canvas import FINE, Update, draw_curve, draw_image, smooth, value_range
from ._labels import Units, title
from ._quantities import Quantity, dominant_field
from ._select import At, Cut, On, Species, drawn_axes, require, space_dimensions
from ._style import axes_or_new

_MOST_ROWS = 4000


def field_map(
    run: xr.Dataset,
    axes: Axes | None = None,
    *,
    variable: str | None = None,
    component: str | None = None,
    species: Species = None,
    on: On = None,
    at: At = None,
    time: When = None,
    log: bool = False,
    change: bool = False,
    si: bool = False,
) -> Axes:
    """Draw a field or a moment as an image on two of the axes x, y, z and time, or as a curve on one.

    `variable` is a map of the output, "current" or "charge_density"; by default, the field whose energy changes
    most, or the density if `species` is given. Without a `component`, a vector shows its size. `at` holds each
    other axis of space at a position, by default its first, or takes its "mean". `change` subtracts the start.
    """
    require(run)
    units = Units(run, si)
    if variable is None:
        variable, dominant = dominant_field(run) if species is None else ("density", None)
        component = component or dominant
    quantity = Quantity(run, variable, component, species, units)
    time_axis = quantity.time_axis
    known = space_dimensions(run) + ["time"] * (time_axis in run.dims)
    names = [time_axis if name == "time" else name for name in drawn_axes(on, known[:2], known)]
    cut = Cut(run, names, at, units)

    def finished(values: xr.DataArray) -> xr.DataArray:
        values = smooth(run, values)
        return np.sqrt(np.square(values).sum("component")) if quantity.is_vector else values  # type: ignore

    start = finished(quantity.at(0, cut)) if change else 0
    symbol = f"|{quantity.symbol}|" if quantity.is_vector else quantity.symbol
    label = quantity.unit.label(rf"\Delta {symbol}" if change else symbol)

    def draw(axes: Axes, frame: xr.DataArray, ends: tuple[float, float]) -> Update:
        if len(names) == 1:
            return draw_curve(axes, frame, units, ends, log, label)
        colours = _colours.signed(*ends, log) if change else _colours.for_map(*ends, log)
        return draw_image(axes, frame, names, units, colours, label)

    if time_axis in names:
        stride = math.ceil(run.sizes[time_axis] / _MOST_ROWS) if len(names) == 2 else 1
        history = finished(quantity.history(cut, stride)) - start
        axes = axes_or_new(axes)
        draw(axes, history, value_range([history]))
        axes.set_title(title(quantity.name, cut.places) + cut.suffix)
        mark_time(axes, run, time_axis, time, units.axis(time_axis).factor, upright=names[0] == time_axis)
        return axes

    instants = Instants(run, time_axis, time)
    size = math.prod(max(run.sizes[name], FINE) for name in names)
    frame = instants.cached(lambda index: finished(quantity.at(index, cut)) - start, size)
    ends = value_range(map(frame, instants.indices))
    axes = axes_or_new(axes)
    redraw = draw(axes, frame(instants.indices[-1]), ends)

    def update(index: int) -> None:
        redraw(frame(index))
        axes.set_title(
            title(quantity.name, [*cut.places, units.place(time_axis, instants.times[index])]) + cut.suffix
        )

    instants.play(update)
    return axes
