"""f on a few of its axes, from coefficients that need not fit in memory."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from .._arrays import Array, blocks, velocity_names
from .._distribution import distribution
from .._files import length_of, mode_names
from ._canvas import FINE, is_coarse, refined
from ._select import Cut, each, pick, space_dimensions

Velocities = Mapping[str, Array | float]


class Section:
    """f of some species, cut in space. Each method takes the index of a snapshot."""

    def __init__(self, run: xr.Dataset, cut: Cut) -> None:
        self._averaged = cut.averaged
        self._modes = mode_names(run)
        self.velocity_axes = velocity_names(len(self._modes))
        self.run = run[["coefficients", "modes", "shift", "scale"]].isel(cut.points)
        self._drawn = [name for name in space_dimensions(self.run) if name not in cut.averaged]
        # A plane of refined coefficients could be far larger than the picture.
        self._refines = len(self._drawn) == 1 and is_coarse(run, self._drawn[0])

    def species(self, index: int) -> list[xr.Dataset]:
        return each(pick(self.run, "snapshot_time", index), "species")

    def _block(self, part: xr.Dataset, velocities: Velocities, refines: bool) -> xr.DataArray:
        """Summed over the axes that are averaged."""
        coefficients = part["coefficients"].compute()
        if part.attrs["formulation"] == "sw":
            coefficients = coefficients.sum(self._averaged)
        if refines:
            coefficients = refined(coefficients, self._drawn[0], length_of(part, self._drawn[0]))
        series = part.drop_dims(space_dimensions(part)).drop_vars("coefficients", errors="ignore")
        by_axis = {{"v": "vx"}.get(name, name): values for name, values in velocities.items()}
        f = distribution(series.assign(coefficients=coefficients), **by_axis)
        return f.sum([name for name in self._averaged if name in f.dims]).reset_coords(drop=True)

    def of(self, one: xr.Dataset, velocities: Velocities, *, refines: bool = True) -> xr.DataArray:
        """For one of `species`. It is integrated over the velocity axes that are left out."""
        refines = refines and self._refines
        counts = np.atleast_1d(one["modes"].values).tolist()
        one = one.isel({name: slice(count) for name, count in zip(self._modes, counts, strict=True)})
        is_summed_first = one.attrs["formulation"] == "sw" and not self._drawn
        each_point = max(math.prod(counts), 1 if is_summed_first else math.prod(map(np.size, velocities.values())))
        drawn = {} if refines else {name: one.sizes[name] for name in reversed(self._drawn)}
        averaged = {name: one.sizes[name] for name in reversed(self._averaged)}
        pieces = []
        for outer in blocks(drawn, each_point):
            width = FINE if refines else math.prod(one.isel(outer).sizes[name] for name in drawn)
            parts = (one.isel(outer | inner) for inner in blocks(averaged, width * each_point))
            pieces.append(sum((self._block(part, velocities, refines) for part in parts), xr.DataArray(0.0)))
        f = (
            pieces[0]
            if len(pieces) == 1
            else xr.combine_by_coords([piece.to_dataset(name="f") for piece in pieces])["f"]
        )
        return f / math.prod(averaged.values())

    def total(self, index: int, velocities: Velocities) -> xr.DataArray:
        return sum((self.of(one, velocities) for one in self.species(index)), xr.DataArray(0.0))

    def profiles(self, index: int, axis: str) -> list[xr.DataArray]:
        """Each species' f against one velocity, over all that its basis spans; the mean over the points drawn."""
        found = []
        for one in self.species(index):
            modes, shift, scale = (
                np.atleast_1d(one[name].values)[self.velocity_axes.index(axis)]
                for name in ("modes", "shift", "scale")
            )
            wide = shift + scale * (np.sqrt(2 * modes + 1) + 2) * np.linspace(-1, 1, max(400, min(2 * modes, 2000)))
            found.append(self.of(one, {axis: wide}, refines=False).mean(self._drawn))
        return found


def _bumps(profile: Array) -> Array:
    """The heights of the maxima that stand clear of the noise."""
    inner = profile[1:-1]
    heights = inner[(inner > profile[:-2]) & (inner >= profile[2:])]
    return np.asarray(heights[heights > max(1e-6 * profile.max(), -10 * profile.min())])


def occupied(section: Section, indices: Sequence[int], axis: str) -> tuple[tuple[float, float], float]:
    """The velocities that hold plasma, and the height of the weakest beam at the start over that of the strongest.

    Each species counts by itself, and so does each bump that it starts with, however weak.
    """
    start = section.profiles(0, axis)
    bumps = [_bumps(profile.values) for profile in start]
    ends: list[float] = []
    # A few snapshots tell, and a movie has many.
    for index in {0, *indices[:: -(1 + len(indices) // 8)]}:
        for profile, heights in zip(start if index == 0 else section.profiles(index, axis), bumps, strict=True):
            f, v = profile.values, profile[axis].values
            level = min(max(0.01 * heights.min(initial=np.inf), -3 * f.min()), 0.01 * f.max())
            held = v[f >= level] if f.max() > 0 else v
            ends += [held[0] - (v[1] - v[0]), held[-1] + (v[1] - v[0])]
    margin, heights = 0.1 * np.ptp(ends), np.concatenate(bumps)
    return (min(ends) - margin, max(ends) + margin), float(heights.min() / heights.max()) if heights.size else 1
