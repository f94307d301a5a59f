"""The distribution function, from Hermite coefficients."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, from_core, to_core, velocity_names
from ._errors import invalid
from ._files import expansion, mode_names, speed_unit
from ._units import require_normalised


def units_of_f(velocity_axes: int, speed: str) -> tuple[str, str]:
    """The normalised and the SI units of f, where it is not integrated over this many velocity axes."""
    normalised = ["n_0", f"n_0/{speed}", f"n_0/{speed}^2", f"n_0/{speed}^3"]
    return normalised[velocity_axes], ["m^-3", "s/m^4", "s^2/m^5", "s^3/m^6"][velocity_axes]


class VelocityGrid:
    """The velocities that a caller asks for. f is integrated over each axis that has none."""

    def __init__(
        self, dimensions: int, speed: str, velocities: ArrayLike | None, *by_axis: ArrayLike | None
    ) -> None:
        given = dict(zip(("vx", "vy", "vz"), by_axis, strict=True))
        if velocities is not None:
            if given["vx"] is not None:
                raise invalid("velocities", "these are `vx` too; give only one of the two")
            given["vx"] = np.atleast_1d(velocities)
        self.speed = speed
        self.lists: list[Array] = [np.empty(0)] * dimensions
        self.coordinates: dict[str, Any] = {}
        self.sizes: dict[str, int] = {}
        for index, (argument, values) in enumerate(given.items()):
            if values is None:
                continue
            if index >= dimensions:
                raise invalid(argument, f"this plasma has only {', '.join(velocity_names(dimensions))}")
            if np.ndim(values) > 1:
                argument = "velocities" if index == 0 and velocities is not None else argument
                raise invalid(argument, f"expected one axis, but got shape {np.shape(values)}")
            name, v = velocity_names(dimensions)[index], to_core(values)
            self.lists[index] = v
            attributes = {"long_name": "velocity", "units": speed}
            self.coordinates[name] = (name, v, attributes) if np.ndim(values) else ((), v[0], attributes)
            self.sizes |= {name: v.size} if np.ndim(values) else {}

    def evaluate(self, state: _core.Snapshot, shape: tuple[int, ...]) -> Array:
        """f, with `shape` for the species and points."""
        shape += tuple(self.sizes.values())
        return np.empty(shape) if 0 in shape else from_core(state.distribution(self.lists)).reshape(shape)

    def label(
        self, f: Array, axes: list[Any], coordinates: dict[Any, Any], si: tuple[float, float] | None
    ) -> xr.DataArray:
        """`si` has the units of density and of speed, if the run has any."""
        count = len(self.coordinates)
        normalised, in_si = units_of_f(count, self.speed)
        attributes = {"long_name": "distribution function", "units": normalised}
        array = xr.DataArray(f, coordinates | self.coordinates, (*axes, *self.sizes), "distribution", attributes)
        if si:
            array.attrs |= {"unit_si": si[0] / si[1] ** count, "units_si": in_si}
            for name in self.coordinates:
                array[name].attrs |= {"unit_si": si[1], "units_si": "m/s"}
        return array


def distribution(
    run: xr.Dataset,
    velocities: ArrayLike | None = None,
    *,
    vx: ArrayLike | None = None,
    vy: ArrayLike | None = None,
    vz: ArrayLike | None = None,
) -> xr.DataArray:
    """Evaluate f on the run's snapshots, species and points, and on the velocities given.

    `velocities` lie along x. For each of `vx`, `vy` and `vz`, an array makes an axis, a number holds it fixed, and
    f is integrated over one that is left out. Select from `run` first to evaluate less:
    `distribution(run.isel(snapshot_time=-1, y=0), vx=v, vy=v)`.
    """
    require_normalised(run)
    modes = mode_names(run)
    grid = VelocityGrid(len(modes), speed_unit(run), velocities, vx, vy, vz)
    outer = [axis for axis in ("snapshot_time", "species") if axis in run["coefficients"].dims]
    template = run["coefficients"].isel(dict.fromkeys(modes, 0), drop=True)
    points = [str(axis) for axis in template.dims if axis not in outer]
    shape = tuple(template.sizes[axis] for axis in points)
    series = run[["coefficients", "modes", "shift", "scale"]]

    f = np.empty([template.sizes[axis] for axis in outer + points] + list(grid.sizes.values()))
    for index in np.ndindex(f.shape[: len(outer)]):
        one = expansion(series.isel(dict(zip(outer, index, strict=True))), points)
        # f at one point does not depend on the others, so any selection of points can pass as a 1D grid.
        line = (1, int(np.prod(shape)), 0, False)
        state = _core.Snapshot(run.attrs["formulation"] == "sqrt", [line], [one], np.empty(0), np.empty(0))
        f[index] = grid.evaluate(state, shape)
    return grid.label(f, outer + points, dict(template.coords), _density_and_speed(run, len(modes)))


def _density_and_speed(run: xr.Dataset, velocity_axes: int) -> tuple[float, float] | None:
    series, speed = (run[name].attrs.get("unit_si") for name in ("coefficients", "scale"))
    if series is None or speed is None:
        return None
    return series ** (2 if run.attrs["formulation"] == "sqrt" else 1) * speed**velocity_axes, speed
