"""Spectra of the fields and moments, in k and in (k, omega)."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .._arrays import Array
from .._errors import invalid
from .._files import length_of
from . import _colours
from ._animation import Instants, When
from ._canvas import add_colour_bar
from ._labels import Units, title
from ._phase_space import Range, require_range
from ._quantities import Quantity, dominant_field
from ._select import (
    At,
    Cut,
    On,
    Species,
    drawn_axes,
    each,
    require,
    require_history,
    require_whole,
    space_dimensions,
)
from ._style import COLOURS, axes_or_new

_FEWEST_MAPS = 8


def _quantity(
    run: xr.Dataset, variable: str | None, component: str | None, species: Species, units: Units
) -> Quantity:
    if variable is None:
        variable = dominant_field(run)[0] if species is None else "density"
    if not space_dimensions(run):
        raise invalid("run", "a spectrum needs an axis of space, but one point has been selected")
    return Quantity(run, variable, component, species, units)


def _wavenumbers(run: xr.Dataset, axis: str) -> Array:
    return np.asarray(2 * np.pi * np.fft.fftfreq(run.sizes[axis], length_of(run, axis) / run.sizes[axis]), float)


def wave_spectrum(
    run: xr.Dataset,
    axes: Axes | None = None,
    *,
    variable: str | None = None,
    component: str | None = None,
    species: Species = None,
    on: On = None,
    time: When = None,
    si: bool = False,
) -> Axes:
    """Draw the power of a field or a moment against the wavenumber. The points add up to its variance.

    They are sums over shells of |k|; or, where `on` names an axis, over the planes across it. Without a
    `component`, those of a vector are added. The other arguments are those of `field_map`.
    """
    require(run)
    units, space = Units(run, si), space_dimensions(run)
    quantity = _quantity(run, variable, component, species, units)
    require_whole(run, space)
    along = space if on is None else drawn_axes(on, [], space, [1])
    cut, instants = Cut(run, space, None, units), Instants(run, quantity.time_axis, time)
    grids = np.meshgrid(*(_wavenumbers(run, name) * (name in along) for name in space), indexing="ij", sparse=True)
    width = 2 * np.pi / max(length_of(run, name) for name in along)
    shells = np.rint(np.sqrt(sum(k**2 for k in grids)) / width).astype(int).ravel()
    # Shell 0 has the mean, and a box of unequal sides leaves some shells without a wave.
    filled = np.flatnonzero(np.bincount(shells))[1:]

    def compute(index: int) -> Array:
        parts = each(quantity.at(index, cut), "component")
        power = sum(np.abs(np.fft.fftn(part.transpose(*space).values, norm="forward")) ** 2 for part in parts)
        return np.asarray(np.bincount(shells, np.ravel(power))[filled], float)

    power = instants.cached(compute, filled.size)
    top = max(power(index).max(initial=0) for index in instants.indices) or 1
    # Shells past the grid's largest wavenumber have only its corners.
    inner = filled * width < min(np.pi * run.sizes[name] / length_of(run, name) for name in along) - width / 2
    floor = max(min(power(index)[inner].min(initial=top) for index in instants.indices), top * 1e-16)
    unit = units.axis("x").inverse()
    axes = axes_or_new(axes)
    colour = COLOURS[len(axes.lines) % len(COLOURS)]
    (line,) = axes.plot(filled * width * unit.factor, np.full(filled.size, top), ".-", color=colour)
    axes.set(
        xscale="log" if filled.max(initial=0) > 30 else "linear",
        yscale="log",
        ylim=(floor / 3, 3 * top),
        xlabel=unit.label("k" if on is None else f"|k_{along[0]}|"),
        ylabel=_power_label(quantity),
    )

    def update(index: int) -> None:
        line.set_ydata(np.maximum(power(index), floor / 10))
        axes.set_title(title(quantity.name, [*cut.places, units.place("time", instants.times[index])]))

    instants.play(update)
    return axes


def _power_label(quantity: Quantity) -> str:
    return f"$|{quantity.symbol}(k)|^2$  [$({quantity.unit.text})^2$]"


def _evenly_spaced(times: Array) -> int:
    """How many times from the start are. The end of a run, or a new interval on resuming, may not be."""
    uneven = np.flatnonzero(~np.isclose(np.diff(times), np.diff(times[:2]), rtol=1e-6, atol=0))
    count = int(uneven[0]) + 1 if uneven.size else times.size
    if count < times.size - 1:
        raise invalid("run", f"the interval of its maps changes at t = {times[count - 1]:g}; select one stretch")
    return count


def _power_in_time(record: NDArray[np.complex128], count: int, backward: bool) -> Array:
    """As [omega >= 0, k] for waves exp(i (k x - omega t)), from the first `count` rows of [component, time, k]."""
    rows = record.shape[1]
    window = np.hanning(count + 2)[1:-1, None]
    part = record[:, :count] * window / window.sum()
    spectrum = np.fft.ifft(part[:, ::-1] if backward else part, 2 * rows, axis=1, norm="forward")
    return np.asarray(np.square(np.abs(spectrum[:, :rows])).sum(axis=0))


def dispersion(
    run: xr.Dataset,
    axes: Axes | None = None,
    *,
    variable: str | None = None,
    component: str | None = None,
    species: Species = None,
    on: On = None,
    at: At = None,
    frequencies: Range | None = None,
    time: When = None,
    si: bool = False,
) -> Axes:
    """Draw the power in (k, omega) along one line, from the start up to `time`, under a Hann window.

    A wave that travels up the axis `on` has k > 0. "mean" in `at` keeps only waves along that axis. `frequencies`
    is the lowest and the highest to show. The other arguments are those of `wave_spectrum`.
    """
    require(run)
    units, space = Units(run, si), space_dimensions(run)
    quantity = _quantity(run, variable, component, species, units)
    (axis,), time_axis = drawn_axes(on, space[:1], space, [1]), quantity.time_axis
    require_whole(run, [axis])
    require_history(run, time_axis)
    cut, instants = Cut(run, [axis], at, units), Instants(run, time_axis, time)
    rows = _evenly_spaced(instants.times)
    if rows < _FEWEST_MAPS:
        every = "output.every" if time_axis == "time" else "output.fields_every"
        raise invalid("run", f"a spectrum in time needs {_FEWEST_MAPS} maps or more; lower {every}")
    history = quantity.history(cut).isel({time_axis: slice(rows)})
    lines = np.array([part.transpose(time_axis, axis).values for part in each(history, "component")])
    # The uniform, steady part is no wave.
    lines -= lines.mean(axis=(1, 2), keepdims=True)
    record = np.fft.fftshift(np.fft.fft(lines, norm="forward"), axes=-1)
    step = instants.times[1] - instants.times[0]
    k, omega = np.fft.fftshift(_wavenumbers(run, axis)), np.arange(rows) * np.pi / (rows * abs(step))

    def counted(index: int) -> int:
        return int(np.clip(index + 1, _FEWEST_MAPS, rows))

    power = instants.cached(lambda index: _power_in_time(record, counted(index), step < 0), rows * k.size)
    last = power(instants.indices[-1])
    if frequencies is None:
        strong = omega[last.max(axis=1) >= 1e-5 * last.max()]
        frequencies = (0, min(1.5 * strong[-1] + 4 * omega[1], omega[-1]))
    low, high = require_range("frequencies", frequencies)
    across, up = units.axis(axis).inverse(), units.axis(time_axis).inverse()
    colours = _colours.logarithmic(max(power(index).max() for index in instants.indices))
    half = np.pi / length_of(run, axis)
    extent = (
        *(across.factor * np.array([k[0] - half, k[-1] + half])),
        *(up.factor * (omega[[0, -1]] + omega[1] * np.array([-0.5, 0.5]))),
    )
    axes = axes_or_new(axes)
    image = axes.imshow(last, *colours, aspect="auto", origin="lower", extent=extent, interpolation="nearest")
    axes.set(
        ylim=(low * up.factor, high * up.factor),
        xlabel=across.label(f"k_{axis}" if len(space) > 1 else "k"),
        ylabel=up.label(r"\omega"),
    )
    add_colour_bar(axes, image, _power_label(quantity).replace("(k)", r"(k, \omega)"))

    def update(index: int) -> None:
        image.set_data(power(index))
        until = "" if time is None else f", up to {units.place(time_axis, instants.times[counted(index) - 1])}"
        axes.set_title(title(quantity.name, cut.places) + cut.suffix + until)

    instants.play(update)
    return axes
