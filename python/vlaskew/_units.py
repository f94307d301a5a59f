"""From the normalised units to SI."""

import xarray as xr

from ._core import InputError


def require_normalised(run: xr.Dataset) -> None:
    if run.attrs.get("units") == "SI":
        raise InputError("run: this is the result of `to_si`; give the run itself, and to a picture si=True")


def require_reference_plasma(run: xr.Dataset) -> None:
    require_normalised(run)
    if not any("unit_si" in variable.attrs for variable in run.variables.values()):
        raise InputError("this run has no SI units, since its configuration has no [units]")


def _in_si(variable: xr.Variable) -> xr.Variable:
    attributes = dict(variable.attrs)
    factor = attributes.pop("unit_si", 1)
    if "units_si" in attributes:
        attributes["units"] = attributes.pop("units_si")
    if "length" in attributes:
        attributes["length"] *= factor
    return xr.Variable(variable.dims, variable.values if factor == 1 else variable.values * factor, attributes)


def to_si(run: xr.Dataset) -> xr.Dataset:
    """Give a copy in memory with every variable and axis in SI. The run's configuration must have had [units].

    Select first to convert less. The copy is for your own analysis: vlaskew's functions take the run itself.
    """
    require_reference_plasma(run)
    attributes = {name: value for name, value in run.attrs.items() if name not in ("length", "time_reached")}
    return xr.Dataset(
        {name: _in_si(array.variable) for name, array in run.data_vars.items()},
        {name: _in_si(array.variable) for name, array in run.coords.items()},
        attributes | {"units": "SI"},
    )
