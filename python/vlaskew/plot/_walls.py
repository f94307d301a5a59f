"""The densities across a box, and what flows to its walls."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._errors import InputError, invalid
from .._files import is_bounded, map_time_axis
from ._animation import Instants, When, mark_time
from ._canvas import FINE, smooth, value_range
from ._labels import Units, title
from ._quantities import Quantity
from ._select import At, Cut, On, drawn_axes, each, labels, require, require_history, space_dimensions
from ._style import COLOURS, axes_or_new, legend_above_curves

_LINES_OF_WALLS = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (1, 3)))


def densities(
    run: xr.Dataset, axes: Axes | None = None, *, on: On = None, at: At = None, time: When = None, si: bool = False
) -> Axes:
    """Draw the density of every species, fixed ones too, along one axis.

    By default that is the first axis between walls, and the mean is taken over the others.
    """
    require(run, "density")
    units, space, time_axis = Units(run, si), space_dimensions(run), map_time_axis(run)
    (axis,) = drawn_axes(on, ([name for name in space if is_bounded(run, name)] or space)[:1], space, [1])
    cut = Cut(run, [axis], {name: "mean" for name in space if name != axis} | dict(at or {}), units)
    instants, unit = Instants(run, time_axis, time), units.of("density")
    quantities = {name: Quantity(run, "density", None, name, units) for name in labels(run, "species")}
    frames = instants.cached(
        lambda index: [smooth(run, own.at(index, cut)) for own in quantities.values()],
        len(quantities) * max(run.sizes[axis], FINE),
    )
    axes, factor = axes_or_new(axes), units.axis(axis).factor
    lines = [
        axes.plot(frame[axis] * factor, frame, color=COLOURS[index % len(COLOURS)], label=name)[0]
        for index, (name, frame) in enumerate(zip(quantities, frames(instants.indices[-1]), strict=True))
    ]
    for fixed in each(run["fixed_density"], "fixed_species") if "fixed_density" in run else []:
        profile = smooth(run, fixed.isel(cut.points).mean(cut.averaged)) * unit.factor
        axes.plot(profile[axis] * factor, profile, ":", color="0.3", label=fixed["fixed_species"].item())
    low, high = value_range(frame for index in instants.indices for frame in frames(index))
    axes.update_datalim([(0, min(low, 0)), (0, high)], updatex=False)
    axes.autoscale_view()
    axes.set(xlabel=units.label(axis), ylabel=unit.label("n"))
    axes.margins(x=0)
    legend_above_curves(axes, 3)

    def update(index: int) -> None:
        for line, frame in zip(lines, frames(index), strict=True):
            line.set_ydata(frame.values)
        axes.set_title(
            title("Densities", [*cut.places, units.place(time_axis, instants.times[index])]) + cut.suffix
        )

    instants.play(update)
    return axes


def wall_fluxes(run: xr.Dataset, axes: Axes | None = None, *, time: When = None, si: bool = False) -> Axes:
    """Draw the net number of each species that leaves through each wall in unit time. Emission is negative."""
    require(run)
    if "wall_particles" not in run:
        raise InputError("this run has no walls")
    require_history(run, "time")
    if run.sizes["time"] < 2:
        raise invalid("run", "a flux needs two rows or more")
    units = Units(run, si)
    count, clock, times = units.of("wall_particles"), units.axis("time"), run["time"].values
    axes = axes_or_new(axes)
    for index, species in enumerate(each(run["wall_particles"], "species")):
        for line, total in zip(_LINES_OF_WALLS, each(species, "wall"), strict=False):
            flux = np.gradient(total.values, times * clock.factor) * count.factor
            label = f"{total['species'].item()}, {total['wall'].item()}"
            axes.plot(times * clock.factor, flux, linestyle=line, color=COLOURS[index % len(COLOURS)], label=label)
    axes.set(xlabel=units.label("time"), title="Fluxes to the walls")
    axes.set_ylabel(rf"$dN/dt$  [${count.text}\,{clock.inverse().text.replace('1/', '/', 1)}$]")
    axes.margins(x=0)
    legend_above_curves(axes, 2)
    mark_time(axes, run, "time", time, clock.factor)
    return axes
