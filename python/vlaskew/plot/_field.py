"""The field's amplitude against linear theory."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array
from .._core import InputError, PerturbedWave
from .._files import stored_configuration
from .._theory import theory
from ._style import COLOURS, TIME, axes_or_new, require_classic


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


def field_amplitude(run: xr.Dataset, axes: Axes | None = None) -> Axes:
    """Draw the field's perturbed Fourier mode and its peak, with the slope of linear theory where it applies."""
    require_classic(run)
    axes = axes_or_new(axes)
    time, field = run["time"].values, run["electric_field"].values
    axes.set(xlabel=TIME, ylabel=r"$E\,e\lambda_D/T_e$", title="Electric field")
    axes.margins(x=0)
    if not field.any():
        axes.plot(time, np.zeros_like(time), label="zero everywhere")
        axes.legend()
        return axes

    mode = PerturbedWave(stored_configuration(run)).mode[0]
    wavenumber = 2 * np.pi * mode / run.attrs["length"]
    amplitude = 2 * np.abs(field @ np.exp(-1j * wavenumber * run["x"].values)) / run.sizes["x"]
    peak = np.abs(field).max(axis=1)
    axes.plot(time, peak, color="0.75", linewidth=2.6, label="largest $|E|$")
    axes.plot(time, amplitude, color=COLOURS[0], label=f"$|E_k|$, $k$ = {wavenumber:.3g}")
    rate = _growth_rate(run)
    if rate is not None and (line := _theory_line(time, amplitude, rate)):
        axes.plot(*line, "--", color=COLOURS[1], label=rf"linear theory, $\gamma = {rate:.3g}$")
    axes.set_yscale("log", nonpositive="mask")
    # A start from rest, or a pass through zero, would stretch the axis down to round-off.
    axes.set_ylim(float(np.quantile(peak[peak > 0], 0.02)) / 5, 4 * peak.max())
    axes.legend()
    return axes
