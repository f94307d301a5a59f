"""The fields and moments that can be drawn, and how each is read."""

import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._arrays import blocks
from .._errors import invalid
from .._files import field_model, is_whole, length_of, map_time_axis, space_names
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
# Under gravity the file keeps the names of these variables, but they mean something else.
_UNDER_GRAVITY = {
    "electric_field": ("Gravitational acceleration", "g"),
    "potential": ("Gravitational potential", r"\phi"),
}
VARIABLES = tuple(_KINDS)
_OF_ALL_SPECIES = ("charge_density", "current")
_OF_ONE_SPECIES = ("temperature", "pressure", "heat_flux")


def evolves_magnetic_field(run: xr.Dataset) -> bool:
    return field_model(run) in ("maxwell", "hybrid")


def name_and_symbol(run: xr.Dataset, variable: str) -> tuple[str, str]:
    if field_model(run) == "gravity" and variable in _UNDER_GRAVITY:
        return _UNDER_GRAVITY[variable]
    return variable.replace("_", " ").capitalize(), _KINDS[variable][0]


def _dominant_moment(run: xr.Dataset) -> tuple[str, str | None]:
    """The mean velocity along the axis where the momentum changes most; or the density, if it is conserved."""
    components: Sequence[str | None] = labels(run, "component") if "component" in run.coords else [None]
    swings = np.ptp(run["momentum"].values.reshape(-1, len(components)), axis=0)
    thermal_momentum = np.sqrt(float((run["mass"] * run["particles"]).max() * run["kinetic_energy"].max()))
    return (
        ("mean_velocity", components[swings.argmax()])
        if swings.max() > 1e-3 * thermal_momentum
        else ("density", None)
    )


def dominant_field(run: xr.Dataset) -> tuple[str, str | None]:
    """The field and the component whose energy changes most. A run without a field shows a moment instead."""
    if field_model(run) == "none":
        return _dominant_moment(run)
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
            raise invalid("variable", f'this run has no "{variable}"; it has {", ".join(known)}')
        source = _KINDS[variable][1]
        self.variable, self.time_axis = variable, map_time_axis(run)
        require(run, self.time_axis)
        self.name, letter = name_and_symbol(run, variable)
        if "species" not in run[source].coords or variable in ("electric_field", "magnetic_field", "potential"):
            if species is not None:
                raise invalid("species", f"the {self.name.lower()} belongs to none")
        elif species is not None or variable not in _OF_ALL_SPECIES:
            one = species is None and variable in _OF_ONE_SPECIES
            run = select(run, labels(run, "species")[0] if one else species)
            if variable in _OF_ONE_SPECIES and run["species"].size > 1:
                raise invalid("species", f"each has its own {self.name.lower()}, so name one")
            self.name += f" of {species_title(run)}"
        self._adds_fixed = variable == "charge_density" and species is None and "fixed_density" in run
        # The hybrid model's electrons are no species. With them the charge is zero, and the current follows from B.
        has_fluid = field_model(run) == "hybrid" and species is None
        self._ampere = run if has_fluid and variable == "current" else None
        if "electron_energy" in run and species is None and variable == "charge_density":
            self.name += " of the ions"
        self._run, letters = _with_component(run, variable, component)
        self.is_vector = "component" in self._run[source].dims
        self.symbol = f"{letter}_{{{letters}}}" if letters else letter
        self.unit = self._unit(units)

    def _unit(self, units: Units) -> Unit:
        if self.variable == "current":
            return units.compound(f"e n_0 {units.speed}", "A/m^2", charge=1, density=1, mean_velocity=1)
        if self.variable == "charge_density":
            return units.compound("e n_0", "C/m^3", charge=1, density=1)
        return units.of(self.variable)

    def read(self, where: Mapping[str, Any]) -> xr.DataArray:
        def part(name: str) -> xr.DataArray:
            return self._run[name].isel(where, missing_dims="ignore").compute()

        def total(values: xr.DataArray) -> xr.DataArray:
            return values.sum("species") if "species" in values.dims else values

        if self._ampere is not None:
            values = _ampere_current(self._ampere, where).sel(component=self._run["component"])
        elif self.variable in _OF_ALL_SPECIES:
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
        values = self.read({self.time_axis: index, **cut.points})
        return values.mean(cut.averaged) if cut.averaged else values

    def history(self, cut: Cut, stride: int = 1) -> xr.DataArray:
        axes = [name for name in space_dimensions(self._run) if name not in cut.points]
        size = 3 * self._run["species"].size * int(np.prod([self._run.sizes[name] for name in axes]))
        parts = (
            part[self.time_axis]
            for part in blocks({self.time_axis: -(-self._run.sizes[self.time_axis] // stride)}, size)
        )
        pieces = [self.at(slice(part.start * stride, part.stop * stride, stride), cut) for part in parts]
        return xr.concat(pieces, self.time_axis)


def _ampere_current(run: xr.Dataset, where: Mapping[str, Any]) -> xr.DataArray:
    """c^2 curl B, by Fourier's derivative."""
    space = space_names(run)
    is_all = "component" in run.dims and run["component"].size == 3
    if not is_all or not all(name in run.dims and is_whole(run, name) for name in space):
        raise invalid(
            "variable", "the hybrid model's current needs all of the magnetic field; name a species for its own"
        )
    points = {name: index for name, index in where.items() if name in space}
    times = {name: index for name, index in where.items() if name not in space}
    field = run["magnetic_field"].isel(times, missing_dims="ignore").compute()

    def slope(component: str, name: str) -> xr.DataArray:
        values = field.sel(component=component, drop=True)
        if name not in space:
            return xr.zeros_like(values)
        count, axis = run.sizes[name], values.dims.index(name)
        k = 2j * np.pi * np.fft.rfftfreq(count, length_of(run, name) / count)
        spectrum = np.fft.rfft(np.moveaxis(values.values, axis, -1))
        return values.copy(data=np.moveaxis(np.fft.irfft(k * spectrum, count), -1, axis))

    curl = [slope(second, first) - slope(first, second) for first, second in ("yz", "zx", "xy")]
    light_speed = float(tomllib.loads(run.attrs["configuration"])["field"]["light_speed"])
    return light_speed**2 * xr.concat(curl, run["component"]).transpose(*field.dims).isel(points)


def _with_component(run: xr.Dataset, variable: str, component: str | None) -> tuple[xr.Dataset, str]:
    """The run with that component selected, and its letters."""
    rank = {"pressure": 2}.get(variable, int(variable.endswith(("field", "current", "velocity", "flux"))))
    if rank == 0 or "component" not in run.coords:
        if component is not None and (rank == 0 or component != "x"):
            raise invalid("component", f'{variable} has no component "{component}" in this run')
        return run, ""
    axes = ["component", "component_2"][:rank]
    if component is None and rank == 1 and run["component"].size > 1:
        return run, ""
    letters = "".join(labels(run, axis)[0] for axis in axes) if component is None else component
    if len(letters) != rank or any(one not in labels(run, axis) for one, axis in zip(letters, axes, strict=True)):
        amount = "one" if rank == 1 else "two"
        raise invalid(
            "component", f'expected {amount} of {", ".join(labels(run, "component"))}, but got "{letters}"'
        )
    return run.sel({axis: one for one, axis in zip(letters, axes, strict=True) if axis in run.dims}), letters
