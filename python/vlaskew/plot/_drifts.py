"""Actual drifts of the invariants against the analytic ones."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._arrays import Array
from .._files import field_model
from ._animation import When, mark_time
from ._field_lines import has_external_magnetic
from ._labels import Units
from ._quantities import evolves_magnetic_field
from ._select import require, require_history
from ._style import COLOURS, axes_or_new, legend_above_curves

# Each invariant's variable, and that of what an external field gave. Neither that nor what a source added is drift.
_BUDGETS = {
    "particles": ("particles", ""),
    "momentum": ("momentum", "external_impulse"),
    "energy": ("total_energy", "external_work"),
}
_SOURCES = ("krook", "resistive", "floor", "source", "filter")
_FLOOR = 1e-17


def _drift(run: xr.Dataset, name: str) -> tuple[Array, Array, Array]:
    """The size of the actual drift, the predicted one and the correction, in the worst species or component."""

    total, external = _BUDGETS[name]

    def gained(variable: str) -> Array:
        if variable not in run:
            return np.zeros((1, 1))
        values = run[variable].sum(set(run[variable].dims) - set(run[total].dims))
        rows = values.values.reshape(run.sizes["time"], -1)
        return np.asarray(rows - rows[0])

    start = np.abs(run[total].isel(time=0).values)
    if name == "energy" and field_model(run) == "gravity":
        # The field's energy is negative, so the total may be near zero.
        start = (run["kinetic_energy"] - run["field_energy"]).values.max()
    elif "source_energy" in run:
        # Such a box may start empty.
        start = abs(run[total]).max("time").values
        if name == "energy" and "wall_energy" in run:
            # In a steady flow the drift adds up like the energy that passes.
            start = np.maximum(start, np.abs(run["wall_energy"].values).max())
    if name == "energy" and "electron_energy" in run:
        # That of Boltzmann's electrons is negative too.
        start = np.maximum(start, -run["electron_energy"].values.min())
    unit = 1 if name == "momentum" else np.where(start != 0, start, 1)
    sources = gained(external) + sum(gained(f"{source}_{name}") for source in _SOURCES) - gained(f"wall_{name}")
    if name == "energy":
        sources = sources + gained("wall_work")
    parts = gained(total) - sources, gained(f"predicted_{name}_drift"), gained(f"{name}_correction")
    actual, predicted, correction = (np.abs(part / unit).max(axis=1) for part in parts)
    return actual, predicted, correction


def drifts(run: xr.Dataset, axes: Axes | None = None, *, time: When = None, si: bool = False) -> Axes:
    """Draw the drifts of particles and energy (relative) and momentum (absolute), each with its prediction.

    Under `conservation.exact`, what the correction has added takes the prediction's place. Where a magnetic field
    or a wall acts, the particles' momentum is no invariant, and is left out.
    """
    require(run, *(total for total, _ in _BUDGETS.values()))
    require_history(run, "time")
    units = Units(run, si)
    factor = units.axis("time").factor
    times = run["time"].values * factor
    axes = axes_or_new(axes)
    highest = 1e-13
    keys: dict[str, dict[str, Any]] = {}
    for name, colour in zip(_BUDGETS, COLOURS, strict=False):
        if name == "momentum" and (
            evolves_magnetic_field(run) or has_external_magnetic(run) or "wall" in run.coords
        ):
            continue
        actual, predicted, correction = _drift(run, name)
        key, beside = ("correction", correction) if correction.any() else ("predicted", predicted)
        look: dict[str, Any] = (
            {"linestyle": "--", "linewidth": 1.2} if correction.any() else {"linewidth": 4, "alpha": 0.3}
        )
        if beside.max() > _FLOOR:
            keys[key] = look
        # Exact zeros go to the bottom of the axis, below round-off.
        axes.plot(times, np.maximum(beside, _FLOOR / 10), color=colour, label=f"_{name} {key}", **look)
        axes.plot(times, np.where(actual > 0, actual, np.nan), color=colour, linewidth=0.9, label=name)
        highest = max(highest, actual.max(), beside.max())
    if field_model(run) == "maxwell":
        error = run["gauss_error"].values
        axes.plot(times, np.where(error > 0, error, np.nan), color=COLOURS[3], linewidth=0.9, label="Gauss's law")
        highest = max(highest, error.max())
    axes.set(ylim=(_FLOOR, 2 * highest), yscale="log", ylabel="drift", title="Drift of the invariants")
    axes.set_xlabel(units.label("time"))
    axes.margins(x=0)
    legend_above_curves(axes, 4, [Line2D([], [], color="black", label=key, **look) for key, look in keys.items()])
    mark_time(axes, run, "time", time, factor)
    return axes
