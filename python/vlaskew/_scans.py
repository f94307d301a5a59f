"""Scans, and their summaries as xarray objects."""

import contextlib
import csv
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import h5py
import xarray as xr

from . import _core
from ._configuration import ConfigurationSource, PathLike, Reader, Settings, path_bytes, to_bytes
from ._errors import InputError, invalid
from ._notices import Notice, warn
from ._runs import Progress


def scan(
    configuration: ConfigurationSource,
    vary: Mapping[str, Iterable[Any]],
    overrides: Settings | None = None,
    *,
    output: PathLike | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Run one member for each combination of the values in `vary`, and return the summary as `open_scan` does.

    The members' files are kept only if `output` names a folder; the same call then finishes a stopped scan. A
    member that fails has `status` "failed" and a `cause`. `jobs` members run at once: by default, one per core.
    """
    if jobs is not None and jobs < 1:
        raise invalid("jobs", f"must be at least 1, but is {jobs}")
    reader = Reader()
    text, origin = reader.source(configuration)
    assignments = reader.overrides(overrides)
    variations = []
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise invalid(key, f"expected a list of values, but got {values!r}")
        variations.append((key, [to_bytes(reader.value(key, value) or "") for value in values]))
    reader.refuse_functions("a scan needs an expression, not a Python function")

    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="vlaskew-")) if output is None else output
        _core.scan(text, origin, assignments, variations, path_bytes(folder), jobs or 0, warn, progress)
        summary = open_scan(folder)
        if output is None:
            members = summary["member"].values.tolist()
            summary.encoding = {"configurations": {n: member_configuration(summary, n) for n in members}}
    if failed := int((summary["status"] == "failed").sum()):
        warn(
            Notice(
                "other", "", f"{failed} of {summary.sizes['member']} members failed; the variable `cause` says why"
            )
        )
    return summary


def open_scan(folder: PathLike) -> xr.Dataset:
    """Read a scan's summary.csv, along the axis `member`, with the varied keys as coordinates."""
    path = Path(folder) / "summary.csv"
    try:
        with path.open(newline="", encoding="utf-8", errors="backslashreplace") as file:
            # An apostrophe keeps a spreadsheet from taking a text for a formula.
            header, *rows = ([re.sub(r"^'(?=\s*[=+@-])", "", cell) for cell in row] for row in csv.reader(file))
        columns = dict(zip(header, zip(*rows, strict=True), strict=True))
        varied = header[1 : header.index("status")]
        coordinates = {"member": [int(cell) for cell in columns.pop("member")]}
        settings = {key: ("member", _numbers_if_possible(columns.pop(key))) for key in varied}
        texts = {name: ("member", list(columns.pop(name))) for name in ("status", "cause")}
        numbers = {name: ("member", [float(cell or "nan") for cell in cells]) for name, cells in columns.items()}
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the scan's summary: {error.strerror}", kind="file_unusable"
        ) from None
    except (ValueError, KeyError, csv.Error):
        raise InputError(f"{path}: this is not the summary of a scan", kind="file_damaged") from None
    summary = xr.Dataset({**texts, **numbers}, {**coordinates, **settings}, {"varied": varied})
    summary.encoding["source"] = str(path.resolve())
    return summary


def member_configuration(summary: xr.Dataset, member: int) -> str | None:
    """The resolved TOML of a member, if it is still to be had."""
    kept: dict[int, str | None] = summary.encoding.get("configurations", {})
    if "source" not in summary.encoding:
        return kept.get(member)
    try:
        path = Path(summary.encoding["source"]).with_name(f"{member:04}.h5")
        with path.open("rb") as stream, h5py.File(stream) as file:
            return str(file.attrs["configuration"], errors="surrogateescape")
    except (OSError, KeyError, TypeError):
        return None


def _numbers_if_possible(cells: tuple[str, ...]) -> list[float] | list[str]:
    try:
        return [_core.evaluate_number(cell) for cell in cells]
    except InputError:
        return list(cells)
