"""Tables of results over time: how they are stored as CSV, and how two of them are compared."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Row = dict[str, float]
Table = dict[str, Array]


def table_of(rows: Iterable[Row]) -> Table:
    listed = list(rows)
    return {name: np.array([row[name] for row in listed]) for name in listed[0]}


def read(path: Path) -> Table:
    header, *lines = path.read_text().splitlines()
    return dict(zip(header.split(","), np.loadtxt(lines, delimiter=",", ndmin=2).T, strict=True))


def write(path: Path, table: Table, number_format: str) -> None:
    """The first column must be the time, which is written in its shortest form."""
    formats = ["%g"] + [number_format] * (len(table) - 1)
    np.savetxt(path, np.transpose(list(table.values())), formats, ",", header=",".join(table), comments="")


def difference(made: Table, stored: Table, complete: bool) -> float:
    """The largest difference in any column, over the peak of the stored column.

    Unless `complete`, `made` may hold only the first rows. Tables of different shapes are infinitely far apart.
    """
    rows, stored_rows = len(made["time"]), len(stored["time"])
    if list(made) != list(stored) or rows > stored_rows or (complete and rows < stored_rows):
        return np.inf
    differences = []
    for name, column in stored.items():
        peak = abs(column).max()
        # The momentum of a symmetric plasma is only round-off, so its peak is no measure of anything.
        scale = max(peak, 1) if name == "momentum" else peak
        differences.append(abs(made[name] - column[:rows]).max() / scale)
    return float(np.max(differences))
