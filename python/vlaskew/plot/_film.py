"""The instants that a picture shows: one, or a movie's many."""

import functools
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array
from .._core import InputError
from ._select import is_number

Frame = TypeVar("Frame")
_MOST_MAPS = 200
_CACHE_VALUES = 2**25


class Film:
    """Given to a picture as its `time`, it collects the ways to bring each panel to another instant."""

    def __init__(self, frames: int | None) -> None:
        self.frames = frames
        self.tracks: list[tuple[Array, Callable[[int], object]]] = []
        self.cursors: list[tuple[Array, Callable[[float], object]]] = []

    def thinned(self, clock: str, count: int) -> range:
        """Evenly, so that the movie keeps its pace."""
        most = self.frames or (count if clock == "snapshot_time" else _MOST_MAPS)
        return range(0, count, max(-(-(count - 1) // max(most - 1, 1)), 1))[:most]

    def times(self) -> Array:
        """Those of the panel that changes most often. A cursor sets them only where nothing else moves."""
        return max([times for times, _ in self.tracks] or [times for times, _ in self.cursors], key=len)

    def show(self, time: float) -> None:
        for times, update in self.tracks:
            update(int(np.abs(times - time).argmin()))
        for _, move in self.cursors:
            move(time)


When = float | Film | None


class Reel:
    """The entries along one axis of time that a panel shows: the nearest to `time`, the last, or a film's."""

    def __init__(self, run: xr.Dataset, clock: str, time: When) -> None:
        self.times: Array = np.atleast_1d(run[clock].values)
        self._film = time if isinstance(time, Film) else None
        if isinstance(time, Film):
            self.indices = list(time.thinned(clock, self.times.size))
        elif time is None:
            self.indices = [self.times.size - 1]
        elif is_number(time):
            self.indices = [int(np.abs(self.times - time).argmin())]
        else:
            raise InputError(f"time: expected a finite number, but got {time!r}")

    def remembered(self, compute: Callable[[int], Frame], size: int) -> Callable[[int], Frame]:
        """Each frame of `size` values is needed twice, first for the scale that all share. A few are kept."""
        return functools.lru_cache(len(self.indices) if size * len(self.indices) <= _CACHE_VALUES else 1)(compute)

    def play(self, update: Callable[[int], object]) -> None:
        update(self.indices[-1])
        if self._film:
            self._film.tracks.append((self.times[self.indices], lambda frame: update(self.indices[frame])))


def mark_time(
    axes: Axes, run: xr.Dataset, clock: str, time: When, factor: float, *, upright: bool = True, colour: str = "0.3"
) -> None:
    """Show the instant, if there is one, as a line across a history."""
    if time is None:
        return
    reel = Reel(run, clock, time)
    start = reel.times[reel.indices[-1]] * factor
    line = (axes.axvline if upright else axes.axhline)(start, color=colour, linewidth=1)
    if isinstance(time, Film):
        move = line.set_xdata if upright else line.set_ydata
        time.cursors.append((reel.times[reel.indices], lambda now: move([now * factor] * 2)))
