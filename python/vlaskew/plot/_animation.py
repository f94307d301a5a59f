"""The instants that a picture shows: one, or a movie's many."""

import functools
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array
from .._errors import invalid
from ._select import is_number

Values = TypeVar("Values")
_MOST_MAPS = 200
_CACHE_VALUES = 2**25


class Animation:
    """Given to a picture as its `time`, it collects the ways to bring each panel to another instant."""

    def __init__(self, frames: int | None) -> None:
        self.frames = frames
        self.tracks: list[tuple[Array, Callable[[int], object]]] = []
        self.cursors: list[tuple[Array, Callable[[float], object]]] = []

    def thinned(self, time_axis: str, count: int) -> range:
        """The indices of the frames to show. They are evenly spaced, so that time passes at a steady rate."""
        most = self.frames or (count if time_axis == "snapshot_time" else _MOST_MAPS)
        return range(0, count, max(-(-(count - 1) // max(most - 1, 1)), 1))[:most]

    def times(self) -> Array:
        """The times of the panel with the most frames. Those of a cursor count only if no panel has frames."""
        return max([times for times, _ in self.tracks] or [times for times, _ in self.cursors], key=len)

    def show(self, time: float) -> None:
        for times, update in self.tracks:
            update(int(np.abs(times - time).argmin()))
        for _, move in self.cursors:
            move(time)


When = float | Animation | None


class Instants:
    """The entries along one axis of time that a panel shows: the nearest to `time`, the last, or an animation's."""

    def __init__(self, run: xr.Dataset, time_axis: str, time: When) -> None:
        self.times: Array = np.atleast_1d(run[time_axis].values)
        self._animation = time if isinstance(time, Animation) else None
        if isinstance(time, Animation):
            self.indices = list(time.thinned(time_axis, self.times.size))
        elif time is None:
            self.indices = [self.times.size - 1]
        elif is_number(time):
            self.indices = [int(np.abs(self.times - time).argmin())]
        else:
            raise invalid("time", f"expected a finite number, but got {time!r}")

    def cached(self, compute: Callable[[int], Values], size: int) -> Callable[[int], Values]:
        """Each frame of `size` values is needed twice, first for the scale that all share. A few are kept."""
        return functools.lru_cache(len(self.indices) if size * len(self.indices) <= _CACHE_VALUES else 1)(compute)

    def play(self, update: Callable[[int], object]) -> None:
        update(self.indices[-1])
        if self._animation:
            self._animation.tracks.append((self.times[self.indices], lambda frame: update(self.indices[frame])))


def mark_time(
    axes: Axes,
    run: xr.Dataset,
    time_axis: str,
    time: When,
    factor: float,
    *,
    upright: bool = True,
    colour: str = "0.3",
) -> None:
    """Show the instant, if there is one, as a line across a history."""
    if time is None:
        return
    instants = Instants(run, time_axis, time)
    start = instants.times[instants.indices[-1]] * factor
    line = (axes.axvline if upright else axes.axhline)(start, color=colour, linewidth=1)
    if isinstance(time, Animation):
        move = line.set_xdata if upright else line.set_ydata
        time.cursors.append((instants.times[instants.indices], lambda now: move([now * factor] * 2)))
