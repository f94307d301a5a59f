"""Magnetic field lines in a plane, over the current through it."""

import tomllib
from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._arrays import from_core
from .._errors import InputError, invalid
from .._files import indices_of, is_periodic, length_of, map_time_axis, space_names, stored_settings
from ._animation import Instants, When
from ._canvas import FINE, smooth, value_range
from ._labels import Units, title
from ._maps import field_map
from ._quantities import Quantity
from ._select import At, Cut, On, Species, drawn_axes, require, space_dimensions
from ._style import axes_or_new

_LINES = 18


def has_external_magnetic(run: xr.Dataset) -> bool:
    return any(tomllib.loads(run.attrs["configuration"]).get("field", {}).get("external_magnetic", []))


def _external(run: xr.Dataset, time: float) -> xr.DataArray:
    """On the run's points, as far as they have been selected."""
    names = space_names(run)[::-1]
    counts = np.broadcast_to(tomllib.loads(run.attrs["configuration"])["space"]["points"], len(names))[::-1]
    values = from_core(stored_settings(run).external_magnetic(time)).reshape(3, *counts)
    field = xr.DataArray(values, {"component": list("xyz")}, ("component", *names))
    for name, count in zip(names, counts, strict=True):
        field = field.isel({name: np.rint(indices_of(run, name, count)).astype(int)})
    return field


def whole_field(run: xr.Dataset, cut: Cut) -> Callable[[int], xr.DataArray]:
    """Self-consistent and external together, at the time of each map."""
    own = Quantity(run, "magnetic_field", None, None, Units(run, False))
    if run["component"].size < 3:
        raise invalid("run", "field lines need every component, but some have been selected")
    if not has_external_magnetic(run):
        return lambda index: own.at(index, cut)
    times = np.atleast_1d(run[own.time_axis].values)
    return lambda index: own.at(index, cut) + _external(run, times[index]).isel(cut.points).mean(cut.averaged)


def flux_function(run: xr.Dataset, field: xr.DataArray, on: Sequence[str]) -> xr.DataArray:
    """A, with (B_1, B_2) = (dA/d2, -dA/d1) along the two axes. Its contours are the lines of a field in 2D."""
    first, second = (field.sel(component=name, drop=True).transpose(*reversed(on)) for name in on)
    k_1, k_2 = np.meshgrid(
        *(2 * np.pi * np.fft.fftfreq(run.sizes[n], length_of(run, n) / run.sizes[n]) for n in on)
    )
    curl = 1j * (k_1 * np.fft.fft2(second.values) - k_2 * np.fft.fft2(first.values))
    squared = k_1**2 + k_2**2
    squared[0, 0] = 1
    periodic = smooth(run, first.copy(data=np.fft.ifft2(curl / squared).real))
    return periodic + first.mean() * periodic[on[1]] - second.mean() * periodic[on[0]]


def field_lines(
    run: xr.Dataset,
    axes: Axes | None = None,
    *,
    species: Species = None,
    on: On = None,
    at: At = None,
    time: When = None,
    si: bool = False,
) -> Axes:
    """Draw the lines of the magnetic field in a plane, external part included, over the current through it.

    In two dimensions they are evenly spaced contours of the flux, and so crowd where the field is strong. In a
    slice of three, or between walls, they only follow the field's direction. The arguments are those of
    `field_map`.
    """
    require(run)
    known, time_axis, units = space_dimensions(run), map_time_axis(run), Units(run, si)
    if len(known) < 2:
        raise InputError("field lines need two axes of space; `field_map` draws the field along one")
    names = drawn_axes(on, known[:2], known, [2])
    cut, instants = Cut(run, names, at, units), Instants(run, time_axis, time)
    field, factor = whole_field(run, cut), units.axis("x").factor
    (normal,) = set("xyz") - set(names)
    axes = axes_or_new(axes)
    field_map(run, axes, variable="current", component=normal, species=species, on=names, at=at, time=time, si=si)

    def contours() -> Callable[[int], object]:
        size = max(run.sizes[names[0]], FINE) * max(run.sizes[names[1]], FINE)
        flux = instants.cached(lambda index: flux_function(run, field(index), names), size)
        low, high = value_range(map(flux, instants.indices))
        levels = np.linspace(low, high, 2 * _LINES + 1)[1::2]

        def draw(index: int) -> None:
            values = flux(index).transpose(*reversed(names))
            if values.max() > values.min():
                points = (values[name].values * factor for name in names)
                axes.contour(*points, values.values, levels, colors="0.1", linewidths=0.6, linestyles="solid")

        return draw

    def streamlines(index: int) -> None:
        values = smooth(run, field(index)).transpose("component", *reversed(names))
        across, up = (values[name].values * factor for name in names)
        first, second = (values.sel(component=name).values for name in names)
        axes.streamplot(across, up, first, second, color="0.1", linewidth=0.6, density=0.8, arrowsize=0.6)

    is_flat = len(space_names(run)) - len(cut.averaged) == 2 and all(is_periodic(run, name) for name in names)
    draw_lines = contours() if is_flat else streamlines
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    lines: list[Artist] = []

    def update(index: int) -> None:
        while lines:
            lines.pop().remove()
        before = {*axes.collections, *axes.patches}
        draw_lines(index)
        lines.extend({*axes.collections, *axes.patches} - before)
        places = [*cut.places, units.place(time_axis, instants.times[index])]
        axes.set(title=title("Field lines and current", places) + cut.suffix, **limits)

    instants.play(update)
    return axes
