"""Where the energy is."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array
from .._files import field_model
from ._animation import When, mark_time
from ._labels import Units
from ._select import each, require, require_history
from ._style import COLOURS, axes_or_new, legend_above_curves


def _fields(run: xr.Dataset, by_component: bool) -> dict[str, Array]:
    if field_model(run) == "none":
        return {}
    field = "g" if field_model(run) == "gravity" else "E"
    if "electric_energy" not in run:
        return {f"${field}$": run["field_energy"].values}
    curves: dict[str, Array] = {}
    for letter, name in ((field, "electric_energy"), ("B", "magnetic_energy")):
        parts = {f"${letter}_{one['component'].item()}$": one.values for one in each(run[name], "component")}
        curves |= (
            {f"${letter}$": np.sum([*parts.values()], axis=0)} if not by_component and len(parts) == 3 else parts
        )
    # What symmetry keeps at round-off is left out.
    largest = max(np.abs(curve).max() for curve in curves.values())
    return {label: curve for label, curve in curves.items() if np.abs(curve).max() > 1e-20 * largest}


def _species(run: xr.Dataset) -> dict[str, Array]:
    if "species_energy" not in run:
        return {"particles": run["kinetic_energy"].values}
    curves = {one["species"].item(): one.values for one in each(run["species_energy"], "species")}
    name = "fluid electrons" if field_model(run) == "hybrid" else "Boltzmann electrons"
    return curves | ({name: run["electron_energy"].values} if "electron_energy" in run else {})


def energies(
    run: xr.Dataset, axes: Axes | None = None, *, change: bool = False, time: When = None, si: bool = False
) -> Axes:
    """Draw the energy of each component of the fields and of each species, on a logarithmic scale.

    The gravitational energy is negative, so its size is drawn.
    With `change`, draw what each field and species has gained since the start, on a linear one.
    """
    require(run, "total_energy", "field_energy", "kinetic_energy")
    require_history(run, "time")
    units = Units(run, si)
    unit, factor = units.of("total_energy"), units.axis("time").factor
    fields, species = _fields(run, not change), _species(run)
    if field_model(run) == "gravity" and not change:
        fields = {f"{label}, negated": -curve for label, curve in fields.items()}
    axes = axes_or_new(axes)
    times = run["time"].values * factor
    for index, (label, curve) in enumerate((fields | species).items()):
        values = (curve - curve[0] if change else np.where(curve > 0, curve, np.nan)) * unit.factor
        # Species take the colours from the far end, so that each has the same with and without `change`.
        line, turn = ("-", index) if label in fields else ("--", len(fields) - index - 1)
        axes.plot(times, values, line, color=COLOURS[turn % len(COLOURS)], label=label)
    if change:
        total = run["total_energy"].values * unit.factor
        axes.plot(times, total - total[0], color="black", linewidth=0.8, label="total")
        axes.set(ylabel=unit.label(r"\Delta W"), title="Energy gained")
    else:
        curves = [curve[curve > 0] * unit.factor for curve in (fields | species).values() if (curve > 0).any()]
        top = max((curve.max() for curve in curves), default=1)
        # A start from rest, or a pass through zero, would stretch the axis down to round-off.
        floor = min((max(np.quantile(curve, 0.05), curve.max() * 1e-14) for curve in curves), default=1)
        axes.set(ylim=(floor / 5, 2 * top), yscale="log", ylabel=unit.label("W"), title="Energy")
    axes.set_xlabel(units.label("time"))
    axes.margins(x=0)
    legend_above_curves(axes, 4)
    mark_time(axes, run, "time", time, factor)
    return axes
