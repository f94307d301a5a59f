"""Actual drifts of the invariants against the analytic ones."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ._style import COLOURS, TIME, axes_or_new, require_classic


def _drift(run: xr.Dataset, name: str) -> tuple[xr.DataArray, xr.DataArray]:
    """The actual and the predicted size. What an external field gives is no drift."""
    total = run["total_energy" if name == "energy" else name]
    external = 0 if name == "particles" else run["external_impulse" if name == "momentum" else "external_work"]
    start = total.isel(time=0, drop=True)
    unit = 1 if name == "momentum" else abs(start.where(start != 0, 1))
    actual = abs(total - start - external) / unit
    predicted = abs(run[f"predicted_{name}_drift"] + run[f"{name}_correction"]) / unit
    return (actual.max("species"), predicted.max("species")) if name == "particles" else (actual, predicted)


def drifts(run: xr.Dataset, axes: Axes | None = None) -> Axes:
    """Draw the drifts of particles (relative, worst species), momentum (absolute) and energy (relative)."""
    require_classic(run)
    axes = axes_or_new(axes)
    handles, highest = [], 1e-13
    for name, colour in zip(("particles", "momentum", "energy"), COLOURS, strict=False):
        actual, predicted = _drift(run, name)
        # Exact zeros go to the axis' foot, below round-off.
        axes.plot(run["time"], np.maximum(predicted, 1e-18), color=colour, linewidth=4, alpha=0.3)
        handles += axes.plot(run["time"], actual.where(actual > 0), color=colour, linewidth=0.9, label=name)
        highest = max(highest, float(actual.max()), float(predicted.max()))
    handles.append(Line2D([], [], color="black", linewidth=4, alpha=0.3, label="predicted"))
    # The top fifth is left for the legend.
    top = highest * (highest / 1e-17) ** 0.2
    axes.set(ylim=(1e-17, top), yscale="log", xlabel=TIME, ylabel="drift", title="Drift of the invariants")
    axes.margins(x=0)
    axes.legend(
        handles=handles, loc="upper center", ncols=4, columnspacing=0.9, handlelength=1.2, handletextpad=0.5
    )
    return axes
