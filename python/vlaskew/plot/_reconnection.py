"""The magnetic flux that current sheets have reconnected."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array
from .._errors import InputError
from .._files import is_periodic, map_time_axis, space_names
from ._animation import When, mark_time
from ._field_lines import flux_function, whole_field
from ._labels import Units
from ._select import Cut, require, require_history, space_dimensions
from ._style import COLOURS, axes_or_new, legend_above_curves

# The field is that of sheets if its mean along them has this share of its energy in the plane.
_SHARE = 0.8


@dataclass(frozen=True)
class Sheets:
    along: str
    across: str
    places: Array


def current_sheets(run: xr.Dataset) -> Sheets | None:
    """Where the first map's field reverses, if it lies along one axis of a whole periodic plane."""
    space = space_dimensions(run)
    if not len(space) == len(space_names(run)) == 2 or not all(is_periodic(run, name) for name in space):
        return None
    if "magnetic_field" not in run or run["component"].size < 3:
        return None
    field = whole_field(run, Cut(run, space, None, Units(run, False)))(0).sel(component=space)
    for along, across in (space, space[::-1]):
        mean = field.sel(component=along).mean(along).values
        if np.mean(mean**2) <= _SHARE * float((field**2).sum("component").mean()):
            continue
        after, points = np.roll(mean, -1), run[across].values
        (before,) = np.nonzero((mean > 0) != (after > 0))
        if before.size:
            shares = mean[before] / (mean[before] - after[before])
            return Sheets(along, across, points[before] + shares * (points[1] - points[0]))
    return None


def reconnected_flux(run: xr.Dataset, axes: Axes | None = None, *, time: When = None, si: bool = False) -> Axes:
    """Draw the flux between the X-points and the islands' centres of each current sheet, in two dimensions.

    That is the range of the flux function along the line where the field reverses at the start.
    """
    require(run)
    if (sheets := current_sheets(run)) is None:
        raise InputError(
            "the reconnected flux needs a whole periodic plane, whose magnetic field reverses across sheets"
        )
    time_axis, units, space = map_time_axis(run), Units(run, si), space_dimensions(run)
    require_history(run, time_axis)
    field = whole_field(run, Cut(run, space, None, units))

    def ranges(index: int) -> Array:
        lines = flux_function(run, field(index), space).sel({sheets.across: sheets.places}, method="nearest")
        return np.asarray(lines.max(sheets.along) - lines.min(sheets.along), float)

    length, strength, factor = units.axis("x"), units.of("magnetic_field"), units.axis("time").factor
    fluxes = np.array([ranges(index) for index in range(run.sizes[time_axis])]) * length.factor * strength.factor
    axes = axes_or_new(axes)
    for index, (place, flux) in enumerate(zip(sheets.places, fluxes.T, strict=True)):
        line, colour = "--" if index % 2 else "-", COLOURS[index % len(COLOURS)]
        axes.plot(run[time_axis].values * factor, flux, line, color=colour, label=units.place(sheets.across, place))
    axes.set(title="Reconnected flux", xlabel=units.label("time"))
    axes.set_ylabel(rf"$\Delta\psi$  [$({strength.text})\,{length.text}$]")
    axes.set_ylim(bottom=0)
    axes.margins(x=0)
    legend_above_curves(axes, 2)
    mark_time(axes, run, time_axis, time, factor)
    return axes
