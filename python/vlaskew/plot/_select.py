"""The part of a run that a picture shows. Any axis may already have been selected down to one value."""

from collections.abc import Mapping, Sequence
from numbers import Real

import numpy as np
import xarray as xr

from .._errors import InputError, invalid
from .._files import is_bounded, is_whole, length_of, origin_of, space_names
from .._units import Data, require_normalised
from ._labels import Units

Species = str | Sequence[str] | None
On = str | Sequence[str] | None
At = Mapping[str, float | str] | None


def require(run: xr.Dataset, *names: str) -> None:
    if not isinstance(run, xr.Dataset) or "configuration" not in run.attrs:
        raise invalid("run", "expected what `vlaskew.run` or `vlaskew.open` gives, or a selection of it")
    require_normalised(run)
    for name in ("time", *names):
        if name not in run.variables or run[name].size == 0:
            raise invalid("run", f"it has no {name}, which this picture needs")


def require_history(run: xr.Dataset, time_axis: str) -> None:
    if time_axis not in run.dims:
        raise invalid("run", f"this picture needs the axis {time_axis}, but one value of it has been selected")


def require_whole(run: xr.Dataset, axes: Sequence[str]) -> None:
    for axis in axes:
        if not is_whole(run, axis):
            raise invalid("run", f"this picture needs the whole of the axis {axis}, but a part has been selected")


def labels(data: Data, axis: str) -> list[str]:
    return [str(label) for label in np.atleast_1d(data[axis].values)]


def each(data: Data, axis: str) -> list[Data]:
    return [data.isel({axis: index}) for index in range(data.sizes[axis])] if axis in data.dims else [data]


def pick(data: Data, axis: str, index: int) -> Data:
    return data.isel({axis: index}, missing_dims="ignore")


def select(run: xr.Dataset, species: Species) -> xr.Dataset:
    """The named species; by default, all of the first one's kind, such as the beams of a two-stream run."""
    require(run, "species", "charge", "mass")
    known = labels(run, "species")
    if species is None:
        kinds = list(zip(np.atleast_1d(run["charge"]), np.atleast_1d(run["mass"]), strict=True))
        names = [name for name, kind in zip(known, kinds, strict=True) if kind == kinds[0]]
    else:
        names = list(dict.fromkeys([species] if isinstance(species, str) else species))
    for name in names or [""]:
        if "fixed_species" in run.coords and name in labels(run, "fixed_species"):
            raise invalid("species", f'"{name}" is fixed, so it has only the variable fixed_density')
        if name not in known:
            raise InputError(f'there is no species "{name}"; there are {", ".join(known)}')
    if "species" not in run.dims:
        return run
    return run.isel(species=sorted(known.index(name) for name in names))


def species_title(run: xr.Dataset) -> str:
    names = labels(run, "species")
    return " + ".join(names) if len(names) <= 3 else f"{len(names)} species"


def drawn_axes(on: On, default: Sequence[str], known: Sequence[str], counts: Sequence[int] = (1, 2)) -> list[str]:
    names = list(default) if on is None else on.replace(",", " ").split() if isinstance(on, str) else list(on)
    # The first velocity axis goes by either name.
    names = [{"v": "vx", "vx": "v"}.get(name, name) if name not in known else name for name in names]
    if len(names) not in counts or len(set(names)) < len(names) or not set(names) <= set(known):
        amount = " or ".join({1: "one", 2: "two"}[count] for count in counts)
        raise invalid("on", f"expected {amount} of the axes {', '.join(known)}, but got {', '.join(names)}")
    return names


def space_dimensions(run: xr.Dataset) -> list[str]:
    return [name for name in space_names(run) if name in run.dims]


def is_number(value: object) -> bool:
    return isinstance(value, Real) and bool(np.isfinite(float(value)))


class Cut:
    """What becomes of each axis of space that is not drawn: held at a point, by default its first, or averaged."""

    def __init__(self, run: xr.Dataset, drawn: Sequence[str], at: At, units: Units) -> None:
        free = [name for name in space_dimensions(run) if name not in drawn]
        for name in at or {}:
            if name not in free:
                choice = f"it can hold {', '.join(free)}" if free else "no axis of space is left to hold"
                raise invalid("at", f"{name} is drawn, or is no axis of this run; {choice}")
        self.points: dict[str, int] = {}
        self.averaged: list[str] = []
        self.places: list[str] = []
        for name in (name for name in space_names(run) if name not in drawn):
            positions, length, low = np.atleast_1d(run[name].values), length_of(run, name), origin_of(run, name)
            value = (at or {}).get(name, positions[0])
            if isinstance(value, str) and value == "mean":
                self.averaged.append(name)
                continue
            if not is_number(value) or not low <= float(value) <= low + length:
                raise invalid("at", f'{name} must be "mean", or from {low:g} to {low + length:g}, but is {value!r}')
            distances = positions - float(value)
            if not is_bounded(run, name):
                distances = (distances + length / 2) % length - length / 2
            index = int(np.abs(distances).argmin())
            self.points |= {name: index} if name in run.dims else {}
            self.places.append(units.place(name, positions[index]))
        self.suffix = f", mean over {', '.join(f'${name}$' for name in self.averaged)}" if self.averaged else ""
