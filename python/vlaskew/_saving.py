"""A simulation as named arrays, and those in a file."""

import os
import tempfile
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import from_core, to_core
from ._configuration import PathLike, to_bytes
from ._errors import InputError, RunError

Arrays = dict[str, NDArray[Any]]
_VERSION = 1
_CHECKPOINT = "checkpoint."


def _stored(configuration: str, start: float) -> _core.Configuration:
    return _core.Configuration(to_bytes(configuration), b"configuration", [], {}, start)


def pack(simulation: _core.Simulation, configuration: str) -> Arrays:
    arrays: Arrays = {
        "simulation_version": np.array(_VERSION),
        "configuration": np.array(configuration),
        "start": np.array(simulation.start_time()),
    }
    arrays |= {_CHECKPOINT + name: from_core(values) for name, values in simulation.checkpoint().items()}
    # The function or file that it began from may be gone later, so the present state stands in for it.
    if _stored(configuration, simulation.start_time()).lacks_state():
        state = simulation.snapshot()
        arrays["square_root"] = np.array(state.square_root)
        arrays["space"] = np.array([axis[:2] for axis in state.space])
        arrays["ends"] = np.array([axis[2:] for axis in state.space])
        arrays["wall_charges"] = from_core(state.wall_charges())
        arrays["fields"] = from_core(state.fields())
        arrays["species"] = np.array([series.name for series in state.species])
        for series in state.species:
            arrays[f"bases.{series.name}"] = np.array(series.bases)
            arrays[f"coefficients.{series.name}"] = from_core(series.coefficients())
    return arrays


def _state(arrays: Arrays) -> _core.Snapshot:
    species = []
    for name in arrays["species"].tolist():
        bases = [(int(modes), shift, scale) for modes, shift, scale in arrays[f"bases.{name}"]]
        species.append(_core.Expansion(name, bases, to_core(arrays[f"coefficients.{name}"])))
    # Release 0.1.0 had neither origins nor walls, and did not write them.
    axes = np.hstack([arrays["space"], arrays.get("ends", np.zeros_like(arrays["space"]))])
    space = [(length, int(points), origin, bool(bounded)) for length, points, origin, bounded in axes]
    charges = to_core(arrays.get("wall_charges", np.empty(0)))
    return _core.Snapshot(bool(arrays["square_root"]), space, species, to_core(arrays["fields"]), charges)


def unpack(arrays: Arrays) -> tuple[_core.Simulation, str]:
    if arrays["simulation_version"] > _VERSION:
        raise InputError("it was saved by a newer vlaskew; use that release", kind="file_unusable")
    text = str(arrays["configuration"])
    configuration = _stored(text, float(arrays["start"]))
    if configuration.lacks_state():
        configuration.start_from(_state(arrays))
    simulation = _core.Simulation(configuration)
    saved = {name: values for name, values in arrays.items() if name.startswith(_CHECKPOINT)}
    simulation.restore({name.removeprefix(_CHECKPOINT): to_core(values) for name, values in saved.items()})
    # The original simulation has already issued these warnings.
    simulation.take_warnings()
    return simulation, text


def write(path: PathLike, arrays: Arrays, overwrite: bool) -> None:
    """The file appears whole or not at all."""
    target = os.path.realpath(path)
    if os.path.lexists(target) and not overwrite:
        raise InputError(f"{os.fspath(path)} already exists; replace it with overwrite=True", kind="file_exists")
    try:
        with tempfile.TemporaryDirectory(prefix=".vlaskew-", dir=os.path.dirname(target)) as folder:
            draft = os.path.join(folder, "draft")
            with open(draft, "wb") as file:
                np.savez(file, **arrays)  # type: ignore[arg-type]
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
    except OSError as error:
        raise RunError(
            f"{os.fspath(path)}: cannot save the simulation: {error.strerror}", kind="file_unusable"
        ) from None


def read(path: PathLike) -> tuple[_core.Simulation, str]:
    try:
        with open(path, "rb") as file, np.lib.npyio.NpzFile(file) as archive:
            return unpack(dict(archive))
    except InputError as error:
        raise InputError(
            f"{os.fspath(path)}: {error}", kind=error.kind, key=error.key, suggested=error.suggested
        ) from None
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot read the simulation: {error.strerror}", kind="file_unusable"
        ) from None
    except (KeyError, TypeError, ValueError, zipfile.BadZipFile):
        raise InputError(
            f"{os.fspath(path)}: this is damaged, or not from `Simulation.save`; `vlaskew.resume` continues the "
            "output of a run",
            kind="file_damaged",
        ) from None
