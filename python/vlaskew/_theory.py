"""Linear waves, in theory and as a run shows them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, blocks
from ._configuration import ConfigurationSource, Settings, read
from ._errors import InputError, invalid
from ._files import field_model, is_whole, map_time_axis, space_names, stored_configuration


class Wave(NamedTuple):
    """exp(i (wavenumber x - frequency t) + growth_rate t), with x along the wave vector."""

    wavenumber: float
    frequency: float
    growth_rate: float


def wave_configuration(
    run: xr.Dataset, variable: str | None = None, mode: int | Sequence[int] | None = None
) -> _core.Configuration:
    """The run's configuration, turned to the wave that is named here, or else to the one that the run fitted."""
    configuration = stored_configuration(run)
    if mode is None and "fitted_mode" in run.attrs:
        mode = [int(number) for number in run.attrs["fitted_mode"].split()]
        variable = variable or run.attrs["fitted_variable"]
    numbers = None if mode is None else np.atleast_1d(mode)
    if numbers is not None and (numbers.dtype.kind != "i" or numbers.ndim != 1 or numbers.size > 3):
        raise invalid("mode", "must be a whole number for each space axis")
    _core.name_wave(configuration, variable, None if numbers is None else [*numbers.tolist(), 0, 0, 0][:3])
    return configuration


def theory(
    configuration: ConfigurationSource | xr.Dataset,
    overrides: Settings | None = None,
    *,
    near: float | Wave | None = None,
) -> Wave:
    """Find the least damped root of the dispersion relation, for the wave that the configuration perturbs most.

    Takes what `run` takes; or what it returns, and then follows the wave that the run fitted.
    `near` asks for another branch: the one nearest to a frequency, or
    the one that a `fit` measured. Raises an `InputError` with the cause if the theory does not cover the case.
    """
    if not isinstance(configuration, xr.Dataset):
        resolved = read(configuration, overrides)
    elif overrides:
        raise InputError("overrides apply to a configuration, not to the output of a run")
    else:
        resolved = wave_configuration(configuration)
    if near is None:
        return Wave(*_core.least_damped_wave(resolved))
    if isinstance(near, Wave):
        return Wave(*_core.measured_wave(resolved, near.frequency, near.growth_rate))
    return Wave(*_core.wave_near(resolved, near))


def _require_frequent_maps(run: xr.Dataset, configuration: _core.Configuration) -> None:
    """Maps over half a period apart would be fitted by another frequency that passes through the same samples."""
    try:
        _, frequency, _ = _core.least_damped_wave(configuration)
    except InputError:
        density = run["density"].isel(field_time=0).mean(space_names(run))
        # Without a root, expect the plasma frequency, or the Jeans frequency under gravity.
        coupling: Any = {"gravity": run["mass"], "none": 0}.get(field_model(run), run["charge"])
        frequency = math.sqrt((coupling**2 * density / run["mass"]).sum())
    if abs(frequency) * np.abs(np.diff(run["field_time"])).max(initial=0) > 0.8 * np.pi:
        longest = 0.8 * np.pi / abs(frequency)
        raise invalid("run", f"its maps are too rare for a fit; set output.fields_every below {longest:.2g}")


def wave_history(
    maps: xr.DataArray, time_axis: str, wave_vector: list[float]
) -> tuple[NDArray[np.complex128], Array]:
    """The complex amplitude of one wave in each map, and the map's largest size."""
    along = {name: k for name, k in zip("xyz", wave_vector, strict=True) if name in maps.dims}
    amplitude, peak = np.empty(maps.sizes[time_axis], complex), np.empty(maps.sizes[time_axis])
    points = maps.size // max(peak.size, 1)
    for part in blocks({time_axis: peak.size}, points):
        block = maps.isel(part).load().transpose(time_axis, *reversed(along)).values
        peak[part[time_axis]] = np.abs(block).reshape(len(block), -1).max(axis=1)
        for name, k in along.items():
            block = block @ np.exp(-1j * k * maps[name].values)
        amplitude[part[time_axis]] = 2 * block / points
    return amplitude, peak


def fit(run: xr.Dataset, *, variable: str | None = None, mode: int | Sequence[int] | None = None) -> Wave:
    """Fit the frequency and growth rate of a run's wave: the fastest growing, or else the most perturbed.

    `variable` and `mode` name another wave, as the keys of [wave] do: "magnetic_field.z", or "density.ions".
    It finds the linear phase by itself, after any drive has ceased; select a stretch of time first to choose
    another. Raises an `InputError` if no single wave dominates any part of the history.
    """
    configuration = wave_configuration(run, variable, mode)
    wave = _core.PerturbedWave(configuration)
    maps = run[wave.variable]
    maps = maps.isel({"species" if wave.variable == "density" else "component": wave.index}, missing_dims="ignore")
    names = space_names(run)
    time_axis = map_time_axis(run)
    if set(maps.dims) != {time_axis, *names} or not all(is_whole(run, name) for name in names):
        raise invalid("run", f"a fit needs the axis {time_axis}, and the whole of {', '.join(names)}")
    if cause := _core.why_no_fit(configuration):
        raise invalid("run", cause)
    # A selection may have made them rarer than the configuration says.
    if time_axis == "field_time" and wave.variable != "density":
        _require_frequent_maps(run, configuration)
    amplitude, _ = wave_history(maps, time_axis, wave.wave_vector)
    found = _core.fit(configuration, run[time_axis].values.tolist(), amplitude.tolist())
    if found is None:
        every = "output.fields_every" if time_axis == "field_time" else "output.every"
        raise invalid(
            "run",
            f"no single wave dominates its {wave.variable}; a fit needs a small perturbation, "
            f"18 maps or more, and about six to a period (see {every})",
        )
    return Wave(math.hypot(*wave.wave_vector), *found)
