"""The fields and moments that can be drawn, and how each is read."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .._arrays import blocks
from .._core import InputError
from .._files import map_clock
from ._labels import Unit, Units
from ._select import Cut, Species, labels, require, select, space_dimensions, species_title

# Each one's symbol, and the variable of the file that has its components.
_KINDS = {
    "electric_field": ("E", "electric_field"),
    "magnetic_field": ("B", "magnetic_field"),
    "potential": (r"\phi", "potential"),
    "charge_density": (r"\rho", "density"),
    "current": ("J", "mean_velocity"),
    "density": ("n", "density"),
    "mean_velocity": ("u", "mean_velocity"),
    "temperature": ("T", "temperature"),
    "pressure": ("P", "pressure"),
    "heat_flux": ("q", "heat_flux"),
}
VARIABLES = tuple(_KINDS)
_OF_ALL_SPECIES = ("charge_density", "current")
_OF_ONE_SPECIES = ("temperature", "pressure", "heat_flux")


def is_maxwell(run: xr.Dataset) -> bool:
    return bool(run.attrs.get("field_model") == "maxwell")


def liveliest_field(run: xr.Dataset) -> tuple[str, str | None]:
    """The field and the component whose energy changes most."""
    if "component" not in run.coords:
        return "electric_field", None
    swings = {
        (f"{kind}_field", component): float(np.ptp(history))
        for kind in ("electric", "magnetic")
        for component, history in zip(
            labels(run, "component"),
            run[f"{kind}_energy"].values.reshape(-1, run["component"].size).T,
            strict=True,
        )
    }
    return max(swings, key=swings.__getitem__)


class Quantity:
    """One field or moment. A vector for which no component is named keeps the axis `component`."""

    def __init__(self, run: xr.Dataset, variable: str, component: str | None, species: Species, units: Units):
        known = [name for name, (_, source) in _KINDS.items() if source in run]
        if variable not in known:
            raise InputError(f'variable: this run has no "{variable}"; it has {", ".join(known)}')
        letter, source = _KINDS[variable]
        self.variable, self.clock = variable, map_clock(run)
        require(run, self.clock)
        self.name = variable.replace("_", " ").capitalize()
        if "species" not in run[source].coords or variable in ("electric_field", "magnetic_field", "potential"):
            if species is not None:
                raise InputError(f"species: the {self.name.lower()} belongs to none")
        elif species is not None or variable not in _OF_ALL_SPECIES:
            one = species is None and variable in _OF_ONE_SPECIES
            run = select(run, labels(run, "species")[0] if one else species)
            if variable in _OF_ONE_SPECIES and run["species"].size > 1:
                raise InputError(f"species: each has its own {self.name.lower()}, so name one")
            self.name += f" of {species_title(run)}"
        self._adds_fixed = variable == "charge_density" and species is None and "fixed_density" in run
        self._run, letters = _with_component(run, variable, component)
        self.is_vector = "component" in self._run[source].dims
        self.symbol = f"{letter}_{{{letters}}}" if letters else letter
        self.unit = self._unit(units)

    def _unit(self, units: Units) -> Unit:
        if self.variable == "current":
            return units.compound("e n_0 v_te", "A/m^2", charge=1, density=1, mean_velocity=1)
        if self.variable == "charge_density":
            return units.compound("e n_0", "C/m^3", charge=1, density=1)
        return units.of(self.variable)

    def read(self, where: Mapping[str, Any]) -> xr.DataArray:
        def part(name: str) -> xr.DataArray:
            return self._run[name].isel(where, missing_dims="ignore").compute()

        def total(values: xr.DataArray) -> xr.DataArray:
            return values.sum("species") if "species" in values.dims else values

        if self.variable in _OF_ALL_SPECIES:
            charges = part("charge") * part("density")
            values = total(charges * part("mean_velocity") if self.variable == "current" else charges)
            if self._adds_fixed:
                values = values + (part("fixed_charge") * part("fixed_density")).sum("fixed_species")
        elif self.variable == "mean_velocity" and self._run["species"].size > 1:
            density = part("density")
            values = total(density * part("mean_velocity")) / total(density)
        else:
            values = total(part(self.variable))
        return values.reset_coords(drop=True) * self.unit.factor

    def at(self, index: int | slice, cut: Cut) -> xr.DataArray:
        values = self.read({self.clock: index, **cut.points})
        return values.mean(cut.averaged) if cut.averaged else values

    def history(self, cut: Cut, stride: int = 1) -> xr.DataArray:
        axes = [name for name in space_dimensions(self._run) if name not in cut.points]
        size = 3 * self._run["species"].size * int(np.prod([self._run.sizes[name] for name in axes]))
        parts = (part[self.clock] for part in blocks({self.clock: -(-self._run.sizes[self.clock] // stride)}, size))
        pieces = [self.at(slice(part.start * stride, part.stop * stride, stride), cut) for part in parts]
        return xr.concat(pieces, self.clock)


def _with_component(run: xr.Dataset, variable: str, component: str | None) -> tuple[xr.Dataset, str]:
    """The run with that component selected, and its letters."""
    rank = {"pressure": 2}.get(variable, int(variable.endswith(("field", "current", "velocity", "flux"))))
    if rank == 0 or "component" not in run.coords:
        if component is not None and (rank == 0 or component != "x"):
            raise InputError(f'component: {variable} has no component "{component}" in this run')
        return run, ""
    axes = ["component", "component_2"][:rank]
    if component is None and rank == 1 and run["component"].size > 1:
        return run, ""
    letters = "".join(labels(run, axis)[0] for axis in axes) if component is None else component
    if len(letters) != rank or any(one not in labels(run, axis) for one, axis in zip(letters, axes, strict=True)):
        amount = "one" if rank == 1 else "two"
        raise InputError(
            f'component: expected {amount} of {", ".join(labels(run, "component"))}, but got "{letters}"'
        )
    return run.sel({axis: one for one, axis in zip(letters, axes, strict=True) if axis in run.dims}), letters
