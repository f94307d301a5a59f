"""The distribution function, on any one or two of its axes."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._arrays import Array, velocity_names
from .._distribution import units_of_f
from .._errors import invalid
from .._files import mode_names
from . import _colours
from ._animation import Instants, When
from ._canvas import FINE, closed, draw_curve, draw_image, value_range
from ._labels import Units, title
from ._sections import Section, occupied
from ._select import At, Cut, On, Species, drawn_axes, is_number, require, select, space_dimensions, species_title
from ._style import axes_or_new

Range = Sequence[float]
# Below these shares of the peak, a beam or a wave does not show on a linear scale of f itself.
_WEAK_BEAM, _WEAK_WAVE = 0.15, 0.03


def require_range(argument: str, ends: Range) -> tuple[float, float]:
    if np.shape(ends) != (2,) or not all(map(is_number, ends)) or not ends[0] < ends[1]:
        raise invalid(argument, f"expected the lowest and then the highest, but got {ends!r}")
    return ends[0], ends[1]


def _ranges(velocities: Range | Mapping[str, Range] | None, drawn: list[str]) -> dict[str, tuple[float, float]]:
    if velocities is None:
        return {}
    given = velocities if isinstance(velocities, Mapping) else dict.fromkeys(drawn, velocities)
    if not drawn or not set(given) <= set(drawn):
        raise invalid("velocities", f"these are for the velocity axes that are drawn: {', '.join(drawn) or 'none'}")
    return {name: require_range("velocities", ends) for name, ends in given.items()}


def _held(at: At, known: list[str], drawn: list[str]) -> dict[str, float]:
    held = {}
    for name, value in (at or {}).items():
        if not name.startswith("v"):
            continue
        axis = known[0] if name in ("v", "vx") else name
        if axis not in known or axis in drawn:
            raise invalid("at", f"{name} is drawn, or is no axis of this run")
        if not is_number(value):
            raise invalid("at", f"{name} must be a number, but is {value!r}; leave it out to integrate over it")
        held[axis] = float(value)
    return held


def phase_space(
    run: xr.Dataset,
    axes: Axes | None = None,
    *,
    species: Species = None,
    time: When = None,
    on: On = None,
    at: At = None,
    velocities: Range | Mapping[str, Range] | None = None,
    log: bool | None = None,
    change: bool | None = None,
    si: bool = False,
) -> Axes:
    """Draw f summed over `species`, at the snapshot nearest to `time` or the last. Red marks f < 0.

    `on` names one or two axes of space or velocity; by default x and vx. f is integrated over the other velocities
    and taken at the first point of the other positions, unless `at` gives a value, or "mean" for a position.
    `velocities` is the lowest and the highest to show, or a dict of those by axis. `change` subtracts the first
    snapshot. By default `log` is on for a weak beam, and `change` for a weak wave.
    """
    require(run, "snapshot_time", "coefficients")
    units, chosen, instants = Units(run, si), select(run, species), Instants(run, "snapshot_time", time)
    speeds, space = velocity_names(len(mode_names(run))), space_dimensions(run)
    names = drawn_axes(on, (space[:1] + speeds)[:2], space + speeds)
    drawn = [name for name in names if name in speeds]
    held, ranges = _held(at, speeds, drawn), _ranges(velocities, drawn)
    cut = Cut(run, names, {name: value for name, value in (at or {}).items() if not name.startswith("v")}, units)
    section = Section(chosen, cut)

    grid: dict[str, Array | float] = dict(held)
    weakest = 1.0
    for name in drawn:
        ends, share = occupied(section, instants.indices, name)
        grid[name] = np.linspace(*ranges.get(name, ends), 400 if len(drawn) == 1 else 160)
        weakest = min(weakest, share)
    unit = units.compound(*units_of_f(len(grid), units.speed), density=1, scale=-len(grid))

    size = math.prod(400 if name in speeds else max(run.sizes[name], FINE) for name in names)
    f = instants.cached(lambda index: closed(run, section.total(index, grid)) * unit.factor, size)
    start = f(0) if change is not False else 0
    if change is None:
        low, high = value_range(f(index) - start for index in instants.indices)
        change = not log and 0 < max(-low, high) < _WEAK_WAVE * weakest * float(np.max(start))
    log = weakest < _WEAK_BEAM and not change if log is None else log

    def frame(index: int) -> xr.DataArray:
        return f(index) - start if change else f(index)

    ends = value_range(map(frame, instants.indices))
    label = unit.label(r"f - f_\mathrm{start}" if change else "f")
    axes = axes_or_new(axes)
    if len(names) == 1:
        redraw = draw_curve(axes, frame(instants.indices[-1]), units, ends, log, label)
    else:
        colours = _colours.signed(*ends, log) if change else _colours.for_distribution(*ends, log, weakest)
        redraw = draw_image(axes, frame(instants.indices[-1]), names, units, colours, label)
    places = cut.places + [units.place(name, value) for name, value in held.items()]

    def update(index: int) -> None:
        redraw(frame(index))
        now = units.place("time", instants.times[index])
        axes.set_title(title(species_title(chosen), [*places, now]) + cut.suffix)

    instants.play(update)
    return axes
