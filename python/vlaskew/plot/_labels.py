"""Units, and the texts that name them."""

import re
from typing import NamedTuple

import numpy as np
import xarray as xr

from .._files import length_of, space_names, speed_unit
from .._units import require_reference_plasma

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k"}


class Unit(NamedTuple):
    """`factor` turns a normalised value into one of this unit. `text` is mathematics, without the dollars."""

    factor: float
    text: str

    def label(self, symbol: str) -> str:
        return f"${symbol}$  [${self.text}$]"

    def inverse(self) -> "Unit":
        return Unit(1 / self.factor, self.text[2:] if self.text.startswith("1/") else f"1/{self.text}")


def _typeset(units: str) -> str:
    text = re.sub(r"\^(-?\d+)", r"^{\1}", re.sub(r"_(\w+)", r"_{\1}", units))
    return re.sub("(lambda|omega)", r"\\\1", text).replace(" ", r"\,")


class Units:
    """Those of one picture: normalised, or SI."""

    def __init__(self, run: xr.Dataset, si: bool) -> None:
        if si:
            require_reference_plasma(run)
        self._run, self.si, self.speed = run, si, speed_unit(run)

    def compound(self, normalised: str, si: str, **powers: int) -> Unit:
        """A product of the units of some variables."""
        if not self.si:
            return Unit(1, _typeset(normalised))
        factor = np.prod([self._run[name].attrs["unit_si"] ** power for name, power in powers.items()])
        return Unit(float(factor), rf"\mathrm{{{_typeset(si)}}}")

    def of(self, name: str) -> Unit:
        attributes = self._run[name].attrs
        return self.compound(attributes["units"], attributes.get("units_si", "SI"), **{name: 1})

    def _prefixed(self, name: str, symbol: str, size: float) -> Unit:
        unit = self.of(name)
        if not self.si:
            return unit
        exponent = int(np.clip(3 * np.floor(np.log10((size or 1) * unit.factor) / 3), -15, 3 * (symbol == "m")))
        return Unit(unit.factor / 10.0**exponent, rf"\mathrm{{{_PREFIXES[exponent]}{symbol}}}")

    def axis(self, name: str) -> Unit:
        """Of an axis of space, velocity or time."""
        if name.endswith("time"):
            return self._prefixed("time", "s", float(np.abs(self._run["time"].values).max(initial=0)))
        if name.startswith("v"):
            return self.compound(self.speed, "m/s", scale=1)
        return self._prefixed("x", "m", max(length_of(self._run, axis) for axis in space_names(self._run)))

    def label(self, axis: str) -> str:
        return self.axis(axis).label(symbol_of(axis))

    def place(self, axis: str, value: float) -> str:
        """Such as "t = 12.5", for a title."""
        unit = self.axis(axis)
        return f"${symbol_of(axis)}$ = {value * unit.factor:.4g}" + (f" ${unit.text}$" if self.si else "")


def symbol_of(axis: str) -> str:
    return "t" if axis.endswith("time") else "_".join(axis)


def title(subject: str, places: list[str]) -> str:
    return f"{subject} at {', '.join(places)}" if places else subject
