"""Output files as xarray objects."""

import contextlib
import io
import os

import numpy as np
import xarray as xr

from . import _core
from ._arrays import to_core
from ._configuration import PathLike, path_bytes, to_bytes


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
        source = stack.enter_context(xr.open_dataset(stream, engine="h5netcdf"))
        run = source.copy()
        run.encoding["source"] = os.path.abspath(path)
        if not lazy:
            return run.load()
        run.set_close(_Closer(stack.pop_all()))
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


def space_names(run: xr.Dataset) -> list[str]:
    return [name for name in "xyz" if name in run.coords]


def mode_names(run: xr.Dataset) -> list[str]:
    """From x to z. They must all still start at mode 0."""
    names = [name for name in ("mode", "mode_x", "mode_y", "mode_z") if name in run.coords]
    for name in names:
        if not np.array_equal(run[name], np.arange(run[name].size)):
            raise _core.InputError(f"{name}: a selection must start at mode 0 and skip none")
    return names


def expansion(one: xr.Dataset, points: list[str]) -> _core.Expansion:
    """The series of one species in one snapshot, on the axes `points`, of which the last runs fastest."""
    names = mode_names(one)
    counts, shifts, scales = (one[name].values.reshape(-1).tolist() for name in ("modes", "shift", "scale"))
    if len(shifts) != len(names):
        raise _core.InputError("velocity_axis: a selection must keep them all")
    coefficients = one["coefficients"].isel({name: slice(count) for name, count in zip(names, counts, strict=True)})
    bases = list(zip((coefficients.sizes[name] for name in names), shifts, scales, strict=True))
    values = coefficients.transpose(*reversed(names), *points).values
    return _core.Expansion(str(one["species"].item()), bases, to_core(values))


def _first_snapshot(run: xr.Dataset) -> _core.Snapshot:
    first = run.isel(snapshot_time=0, missing_dims="ignore")
    names = space_names(run)
    space = [(run[name].attrs.get("length", run.attrs["length"]), run[name].size) for name in names]
    species = [expansion(first.isel(species=index), names[::-1]) for index in range(run["species"].size)]
    fields = [first[name].values for name in ("snapshot_electric_field", "snapshot_magnetic_field") if name in run]
    return _core.Snapshot(run.attrs["formulation"] == "sqrt", space, species, to_core(fields))


def stored_configuration(run: xr.Dataset) -> _core.Configuration:
    start = float(run["time"].values.flat[0])
    configuration = _core.Configuration(to_bytes(run.attrs["configuration"]), b"configuration", [], {}, start)
    # It began from a function or another file, so only its own coefficients tell what was perturbed.
    if configuration.lacks_state() and "species" in run.dims and run["snapshot_time"].size > 0:
        configuration.start_from(_first_snapshot(run))
    return configuration
