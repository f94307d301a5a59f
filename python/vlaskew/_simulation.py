"""A simulation that the caller steps."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Self

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import _core, _saving
from ._arrays import Array, from_core, to_core
from ._configuration import ConfigurationSource, PathLike, Settings, read
from ._distribution import VelocityGrid
from ._errors import InputError, invalid
from ._notices import warn


class Simulation:
    """A plasma in memory, which writes no file. The arguments are those of `run`.

    A copy, a pickle and a saved one all continue bit for bit as the original does.
    If the configuration leaves settings to `accuracy`, the search for them comes first.
    """

    estimated_error: float | None = None
    """Of a run to `time.end`, if this object made a search."""

    def __init__(self, configuration: ConfigurationSource, overrides: Settings | None = None) -> None:
        resolved = read(configuration, overrides)
        for notice in resolved.warnings:
            warn(notice)
        resolved, self.estimated_error = _core.choose(resolved, warn)
        self._adopt(_core.Simulation(resolved), resolved.to_toml().decode(errors="surrogateescape"))
        self._pass_on_warnings()

    def _adopt(self, core: _core.Simulation, configuration: str) -> None:
        self._core = core
        self._coordinates: dict[str, Any] = {}
        for name, long_name, units, is_integer, doubles, labels in core.coordinates():
            values = np.array(labels) if labels else from_core(doubles).astype(int if is_integer else float)
            self._coordinates[name] = (name, values, self._described(long_name, units))
        self.configuration: str = configuration
        self.species: tuple[str, ...] = tuple(self._coordinates["species"][1].tolist())
        self.x: Array = self.axes["x"]

    def _described(self, long_name: str, units: str) -> dict[str, Any]:
        si = self._core.si_unit(units)
        return {"long_name": long_name, "units": units} | ({"unit_si": si[0], "units_si": si[1]} if si else {})

    @property
    def axes(self) -> Mapping[str, Array]:
        """The grid points along x, and along y and z if there are such axes."""
        return {name: self._coordinates[name][1].copy() for name in "xyz" if name in self._coordinates}

    @property
    def time(self) -> float:
        return self._core.time()

    @property
    def steps_taken(self) -> int:
        return self._core.steps_taken()

    @property
    def finished(self) -> bool:
        """Whether `time.end` has been reached. Stepping may go on past it."""
        return self._core.finished()

    def advance(self, steps: int = 1) -> None:
        """Take steps. Ctrl-C stops between two of them, and leaves the simulation usable."""
        if steps < 0:
            raise invalid("steps", "must not be negative; a negative time.step runs backward")
        self._core.advance(steps)
        self._pass_on_warnings()

    def finish(self) -> None:
        """Step to `time.end`."""
        self.advance(max(self._core.total_steps() - self.steps_taken, 0))

    def diagnostics(self) -> xr.Dataset:
        """The present values of the output file's totals and maps; iterations count from the start."""
        variables = {}
        coordinates: dict[str, Any] = {}
        for name, long_name, units, axes, values in self._core.diagnostics():
            coordinates |= {axis: self._coordinates[axis] for axis in axes}
            shaped = from_core(values).reshape([len(coordinates[axis][1]) for axis in axes])
            long_name = long_name.removesuffix(" since the row before")
            variables[name] = (axes, shaped, self._described(long_name, units))
        coordinates["time"] = variables.pop("time")
        self._pass_on_warnings()
        return xr.Dataset(variables, coordinates)

    def distribution(
        self,
        velocities: ArrayLike | None = None,
        *,
        vx: ArrayLike | None = None,
        vy: ArrayLike | None = None,
        vz: ArrayLike | None = None,
    ) -> xr.DataArray:
        """The present f, on the species, the points, and velocities as for `vlaskew.distribution`."""
        state = self._core.snapshot()
        grid = VelocityGrid(len(state.species[0].bases), self._core.speed_unit(), velocities, vx, vy, vz)
        axes = ["species", *reversed(list(self.axes))]
        f = grid.evaluate(state, tuple(len(self._coordinates[axis][1]) for axis in axes))
        density, speed = self._core.si_unit("n_0"), self._core.si_unit("v_te")
        si = (density[0], speed[0]) if density and speed else None
        return grid.label(f, axes, {axis: self._coordinates[axis] for axis in axes}, si)

    @property
    def coefficients(self) -> Mapping[str, Array]:
        """Each species' C[mode_z, mode_y, mode_x, z, y, x], without the axes that the problem lacks.

        These are read-only copies; `set_coefficients` changes the simulation.
        """
        state, arrays = self._core.snapshot(), {}
        for series in state.species:
            arrays[series.name] = from_core(series.coefficients()).reshape(_shape(state, series))
            arrays[series.name].flags.writeable = False
        return MappingProxyType(arrays)

    def set_coefficients(self, species: str, coefficients: ArrayLike) -> None:
        """Replace one species' coefficients. Exact conservation then keeps the new totals."""
        if species not in self.species:
            raise InputError(f'there is no species "{species}"; there are {", ".join(self.species)}')
        state, index = self._core.snapshot(), self.species.index(species)
        shape = _shape(state, state.species[index])
        if np.shape(coefficients) != shape:
            raise InputError(f"{species}: expected shape {shape}, but got {np.shape(coefficients)}")
        values = to_core(coefficients)
        if not np.isfinite(values).all():
            raise InputError(f"{species}: the coefficients must be finite")
        self._core.set_coefficients(index, values)

    def copy(self) -> Self:
        """An independent simulation in the same state."""
        twin = object.__new__(type(self))
        twin.__setstate__(self.__getstate__())
        return twin

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write all that `Simulation.load` needs, as a NumPy .npz archive."""
        _saving.write(path, self.__getstate__(), overwrite)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read what `save` wrote."""
        simulation = object.__new__(cls)
        simulation._adopt(*_saving.read(path))
        return simulation

    def __getstate__(self) -> _saving.Arrays:
        return _saving.pack(self._core, self.configuration)

    def __setstate__(self, arrays: _saving.Arrays) -> None:
        self._adopt(*_saving.unpack(arrays))

    def _pass_on_warnings(self) -> None:
        for notice in self._core.take_warnings():
            warn(notice)


def _shape(state: _core.Snapshot, series: _core.Expansion) -> tuple[int, ...]:
    return (*(basis[0] for basis in reversed(series.bases)), *(axis[1] for axis in reversed(state.space)))
