"""Whole runs, through the same code as the command line's."""

import os
import tempfile
from collections.abc import Callable

import xarray as xr

from . import _core, _files, _loading
from ._configuration import ConfigurationSource, PathLike, Reader, Settings, path_bytes, read
from ._errors import InputError
from ._notices import Notice, warn

Progress = Callable[[float], object]


def run(
    configuration: ConfigurationSource,
    overrides: Settings | None = None,
    *,
    output: PathLike | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Run to `time.end`, and return the output.

    `configuration` is a TOML file or its text, the name of a shipped example, or a dict of the same form.
    `overrides` maps dotted keys to values. In either dict, a species' `distribution` may be a function of arrays,
    one for each space axis and then each velocity axis. No file is kept unless `output` names one; after Ctrl-C,
    `resume` continues that file. `progress` is called with the fraction done. The forecast of the time, and the
    rounds of a search for settings, go to the logger "vlaskew", at the level INFO.
    """
    resolved = read(configuration, overrides)
    if output is None:
        with tempfile.TemporaryDirectory(prefix="vlaskew-") as folder:
            path = os.path.join(folder, "run.h5")
            _core.run(resolved, path_bytes(path), False, warn, progress)
            # Nobody else knows this file, so it needs neither the checks of `open` nor its care for other readers.
            loaded = _loading.load(path)
            return _files.open(path) if loaded is None else loaded
    if isinstance(configuration, str | os.PathLike) and _same_file(configuration, output):
        raise InputError(f"{os.fspath(output)}: this is the configuration; choose another output")
    _core.run(resolved, path_bytes(output), overwrite, warn, progress)
    return _files.open(output)


def resume(path: PathLike, overrides: Settings | None = None, *, progress: Progress | None = None) -> xr.Dataset:
    """Continue the run in a file from its checkpoint. `overrides` may change `time.end` and `output.*`."""
    reader = Reader()
    assignments = reader.overrides(overrides)
    reader.refuse_functions("cannot change in a run that has started")
    _core.resume(path_bytes(path), assignments, warn, progress)
    return _files.open(path)


def convert(
    path: PathLike,
    output: PathLike,
    *,
    modes: int | None = None,
    scale: float | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Copy a square-root run to `output` with SW coefficients, and return the copy.

    The defaults, 2 N - 1 modes and the scale over sqrt(2), give f exactly. Other values give its projection.
    """
    lost = _core.convert(path_bytes(path), path_bytes(output), modes, scale, overwrite)
    if lost > 1e-6:
        text = (
            f"this basis loses up to {lost:.2g} of f, in the L2 norm; without `modes` and `scale` nothing is lost"
        )
        warn(Notice("projection_error", "", text))
    return _files.open(output)


def _same_file(first: PathLike, second: PathLike) -> bool:
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)
