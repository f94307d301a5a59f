"""The field's amplitude against linear theory."""

import math

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array
from .._core import PerturbedWave
from .._errors import InputError
from .._files import field_model, map_time_axis
from .._theory import theory, wave_configuration, wave_history
from ._animation import When, mark_time
from ._labels import Units
from ._quantities import name_and_symbol
from ._select import labels, pick, require, require_history, require_whole, space_dimensions
from ._style import COLOURS, axes_or_new, legend_above_curves


def _theory_line(time: Array, amplitude: Array, rate: float) -> tuple[Array, Array] | None:
    """Place exp(rate t), of which theory gives only the slope, where the history follows it longest."""
    peaks = 1 + np.flatnonzero((amplitude[1:-1] > amplitude[:-2]) & (amplitude[1:-1] >= amplitude[2:]))
    # A standing wave that does not grow passes through zero, so only its crests tell.
    rows = peaks if rate <= 0 and peaks.size >= 3 else np.flatnonzero(amplitude > 0)
    if rows.size < 2:
        return None
    rows = rows[:: 1 + rows.size // 1000]
    offset = np.log(amplitude[rows]) - rate * time[rows]
    near = np.abs(offset[:, None] - offset) < 0.15
    best = near[near.sum(axis=1).argmax()]
    first, last = time[rows[best]].min(), time[rows[best]].max()
    margin = 0.15 * np.ptp(time)
    span = np.linspace(max(first - margin, time.min()), min(last + margin, time.max()), 200)
    logarithm = np.median(offset[best]) + rate * span
    shown = (logarithm < np.log(3 * amplitude.max())) & (logarithm > np.log(amplitude[rows].min() / 10))
    return span[shown], np.exp(logarithm[shown])


def _growth_rate(run: xr.Dataset) -> float | None:
    if run["external_work"].any():
        return None
    try:
        return theory(run).growth_rate
    except InputError:
        # Theory does not describe every plasma, and the history is worth seeing without it.
        return None


def field_amplitude(run: xr.Dataset, axes: Axes | None = None, *, time: When = None, si: bool = False) -> Axes:
    """Draw the field's perturbed Fourier mode and its peak, with the slope of linear theory where it applies.

    A run without a self-consistent field shows the same mode of a density.
    """
    require(run, "electric_field", "external_work")
    if "wall" in run.coords:
        raise InputError("a box with walls has no Fourier modes; `field_map` and `energies` draw its field")
    units, time_axis = Units(run, si), map_time_axis(run)
    require_history(run, time_axis)
    require_whole(run, space_dimensions(run))
    wave = PerturbedWave(wave_configuration(run))
    variable, index = wave.variable, wave.index
    has_field = field_model(run) != "none"
    if not has_field:
        variable, index = "density", index if variable == "density" else 0
    elif variable == "density":
        # For a slow wave that is fitted in a density, the field along the wave is drawn.
        variable, index = "electric_field", int(np.abs(wave.wave_vector).argmax())
    maps, (name, symbol) = run[variable], name_and_symbol(run, variable)
    if not has_field:
        maps = pick(maps, "species", min(index, maps["species"].size - 1))
        name += f" of {maps['species'].item()}"
    if "component" in maps.coords:
        known = labels(maps, "component")
        maps = pick(maps, "component", known.index("xyz"[index]) if "xyz"[index] in known else 0)
        symbol += f"_{maps['component'].item()}"
    unit, factor = units.of(variable), units.axis(time_axis).factor
    times = run[time_axis].values
    amplitude, peak = (np.abs(values) * unit.factor for values in wave_history(maps, time_axis, wave.wave_vector))
    if not has_field:
        # The largest density is mostly its mean, which is no wave.
        peak = amplitude

    axes = axes_or_new(axes)
    axes.set(xlabel=units.label(time_axis), ylabel=unit.label(symbol), title=name)
    axes.margins(x=0)
    if peak.any():
        wavenumber = math.hypot(*wave.wave_vector) / units.axis("x").factor
        if has_field:
            axes.plot(times * factor, peak, color="0.75", linewidth=2.6, label=f"largest $|{symbol}|$")
        axes.plot(times * factor, amplitude, color=COLOURS[0], label=f"wave of $k$ = {wavenumber:.3g}")
        rate = _growth_rate(run)
        if rate is not None and (line := _theory_line(times, amplitude, rate)):
            label = rf"linear theory, $\gamma$ = {(rate if abs(rate) > 1e-10 else 0) / factor:.3g}"
            axes.plot(line[0] * factor, line[1], "--", color=COLOURS[1], label=label)
        axes.set_yscale("log", nonpositive="mask")
        # A start from rest, or a pass through zero, would stretch the axis down to round-off.
        axes.set_ylim(float(np.quantile(peak[peak > 0], 0.02)) / 5, 2 * peak.max())
    else:
        axes.plot(times * factor, peak, label="zero everywhere")
    legend_above_curves(axes, 2)
    mark_time(axes, run, time_axis, time, factor)
    return axes
