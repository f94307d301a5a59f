"""From the normalised units to SI."""

from typing import TypeVar

import xarray as xr

from ._errors import InputError, invalid

Data = TypeVar("Data", xr.Dataset, xr.DataArray)


def require_normalised(run: xr.Dataset) -> None:
    if run.attrs.get("units") == "SI":
        raise invalid("run", "this is the result of `to_si`; give the run itself, and to a picture si=True")


def require_reference_plasma(run: xr.Dataset) -> None:
    require_normalised(run)
    if not any("unit_si" in variable.attrs for variable in run.variables.values()):
        raise InputError("this run has no SI units, since its configuration has no [units]")


def _in_si(variable: xr.Variable) -> xr.Variable:
    attributes = dict(variable.attrs)
    factor = attributes.pop("unit_si", 1)
    if "units_si" in attributes:
        attributes["units"] = attributes.pop("units_si")
    for name in {"length", "origin"} & attributes.keys():
        attributes[name] *= factor
    return xr.Variable(variable.dims, variable.values if factor == 1 else variable.values * factor, attributes)


def to_si(run: Data) -> Data:
    """Give a copy in memory with every variable and axis in SI. The run's configuration must have had [units].

    It takes a run, a selection, one variable, a `distribution` or a simulation's `diagnostics`. The copy is for
    your own analysis: vlaskew's functions take the run itself.
    """
    if isinstance(run, xr.DataArray):
        if "unit_si" not in run.attrs:
            raise InputError("this array has no `unit_si`: its run has no [units], or it is converted or derived")
        return xr.DataArray(
            _in_si(run.variable), {name: _in_si(axis.variable) for name, axis in run.coords.items()}, name=run.name
        )
    require_reference_plasma(run)
    attributes = {name: value for name, value in run.attrs.items() if name not in ("length", "time_reached")}
    return xr.Dataset(
        {name: _in_si(array.variable) for name, array in run.data_vars.items()},
        {name: _in_si(array.variable) for name, array in run.coords.items()},
        attributes | {"units": "SI"},
    )
