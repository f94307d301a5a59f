"""Output files as xarray objects."""

import contextlib
import io
import os
import tomllib

import numpy as np
import xarray as xr

from . import _core, _loading
from ._arrays import Array, to_core
from ._configuration import PathLike, path_bytes, to_bytes
from ._errors import invalid
from ._units import require_normalised


class _Stream(io.BufferedReader):
    """A file that HDF5 reads through Python.

    Given a path, HDF5 would lock it, which some cluster file systems refuse. Told not to, it would clash with any
    other reader of that file in this process. vlaskew never writes a visible file in place, so no lock is needed.
    """

    def __init__(self, path: bytes) -> None:
        super().__init__(io.FileIO(path))

    def __reduce__(self) -> tuple[type["_Stream"], tuple[bytes]]:
        return _Stream, (os.fsencode(self.name),)


def open(path: PathLike, *, lazy: bool = False) -> xr.Dataset:
    """Read an output file into memory.

    With `lazy`, variables are read when used, and the file stays open until the Dataset is closed.
    """
    # xarray would also open a foreign or newer file, and explains a damaged one poorly.
    _core.require_output(path_bytes(path))
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(_Stream(os.path.abspath(path_bytes(path))))
        run = None if lazy else _loading.load(stream)
        if run is None:
            run = stack.enter_context(xr.open_dataset(stream, engine="h5netcdf")).copy()
            if lazy:
                run.set_close(_Closer(stack.pop_all()))
            else:
                run.load()
        run.encoding["source"] = os.path.abspath(path)
        return run


class _Closer:
    """Closes a lazy Dataset's file. A pickled copy of the Dataset opens its own."""

    def __init__(self, stack: contextlib.ExitStack | None = None) -> None:
        self._stack = stack

    def __call__(self) -> None:
        if self._stack:
            self._stack.close()

    def __reduce__(self) -> tuple[type["_Closer"], tuple[()]]:
        return _Closer, ()


def field_model(run: xr.Dataset) -> str:
    """Release 0.1.0 had only Poisson's equation, and did not write this attribute."""
    return str(run.attrs.get("field_model", "poisson"))


def speed_unit(run: xr.Dataset) -> str:
    return "v_0" if field_model(run) == "gravity" else "v_te"


def space_names(run: xr.Dataset) -> list[str]:
    return [name for name in "xyz" if name in run.coords]


def length_of(run: xr.Dataset, axis: str) -> float:
    return float(run[axis].attrs.get("length", run.attrs["length"]))


def origin_of(run: xr.Dataset, axis: str) -> float:
    return float(run[axis].attrs.get("origin", 0))


def is_bounded(run: xr.Dataset, axis: str) -> bool:
    """Whether this axis of space ends at walls, and so has its points in the middles of its cells."""
    return bool(run[axis].attrs.get("bounded", False))


def indices_of(run: xr.Dataset, axis: str, points: int) -> Array:
    """The numbers that the selected points have along an axis of so many."""
    cells = (run[axis].values - origin_of(run, axis)) * points / length_of(run, axis)
    return np.asarray(cells - 0.5 * is_bounded(run, axis))


def is_whole(run: xr.Dataset, axis: str) -> bool:
    """Whether a selection has left this axis of space evenly covered."""
    if axis not in run.dims:
        return False
    return np.allclose(indices_of(run, axis, run.sizes[axis]), np.arange(run.sizes[axis]), atol=1e-6)


def is_periodic(run: xr.Dataset, axis: str) -> bool:
    """Whether the points along this axis make one period."""
    return is_whole(run, axis) and not is_bounded(run, axis)


def map_time_axis(run: xr.Dataset) -> str:
    """The axis of time along which the variables with a value at each point lie."""
    return "field_time" if len(space_names(run)) > 1 else "time"


def mode_names(run: xr.Dataset) -> list[str]:
    """The axes of Hermite modes, from x to z. A selection must have left each starting at mode 0."""
    names = [name for name in ("mode", "mode_x", "mode_y", "mode_z") if name in run.coords]
    for name in names:
        if not np.array_equal(run[name], np.arange(run[name].size)):
            raise invalid(name, "a selection must start at mode 0 and skip none")
    return names


def expansion(one: xr.Dataset, points: list[str]) -> _core.Expansion:
    """The series of one species in one snapshot, on the axes `points`, of which the last runs fastest."""
    names = mode_names(one)
    counts, shifts, scales = (one[name].values.reshape(-1).tolist() for name in ("modes", "shift", "scale"))
    if len(shifts) != len(names):
        raise invalid("velocity_axis", "a selection must keep them all")
    coefficients = one["coefficients"].isel({name: slice(count) for name, count in zip(names, counts, strict=True)})
    bases = list(zip((coefficients.sizes[name] for name in names), shifts, scales, strict=True))
    values = coefficients.transpose(*reversed(names), *points).values
    return _core.Expansion(str(one["species"].item()), bases, to_core(values))


def _first_snapshot(run: xr.Dataset) -> _core.Snapshot:
    first = run.isel(snapshot_time=0, missing_dims="ignore")
    names = space_names(run)
    space = [(length_of(run, name), run[name].size, origin_of(run, name), is_bounded(run, name)) for name in names]
    species = [expansion(first.isel(species=index), names[::-1]) for index in range(run["species"].size)]
    fields = [first[name].values for name in ("snapshot_electric_field", "snapshot_magnetic_field") if name in run]
    charges = to_core(first["snapshot_wall_charge"].values if "snapshot_wall_charge" in run else [])
    return _core.Snapshot(run.attrs["formulation"] == "sqrt", space, species, to_core(fields), charges)


def _holds_whole_state(run: xr.Dataset) -> bool:
    names = list(tomllib.loads(run.attrs["configuration"])["species"])
    has_species = "species" in run.dims and run["species"].values.tolist() == names
    return has_species and run["snapshot_time"].size > 0 and all(is_whole(run, name) for name in space_names(run))


def stored_settings(run: xr.Dataset) -> _core.Configuration:
    """The configuration, without any state that it began from."""
    require_normalised(run)
    start = float(run["time"].values.flat[0])
    return _core.Configuration(to_bytes(run.attrs["configuration"]), b"configuration", [], {}, start)


def stored_configuration(run: xr.Dataset) -> _core.Configuration:
    configuration = stored_settings(run)
    # It began from a function or another file, so only its own coefficients tell what was perturbed.
    if configuration.lacks_state() and _holds_whole_state(run):
        configuration.start_from(_first_snapshot(run))
    return configuration
