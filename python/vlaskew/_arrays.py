"""Between NumPy and the extension's flat buffers."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import InputError

Array = NDArray[np.float64]
_BLOCK_VALUES = 2**22


def from_core(doubles: _core.Doubles) -> Array:
    return np.asarray(memoryview(doubles), dtype=np.float64)


def to_core(values: ArrayLike) -> Array:
    if np.iscomplexobj(values):
        raise InputError("expected real numbers, but got complex ones")
    return np.ascontiguousarray(values, dtype=np.float64).reshape(-1)


def velocity_names(count: int) -> list[str]:
    return ["v"] if count == 1 else ["vx", "vy", "vz"][:count]


def blocks(sizes: Mapping[str, int], each: int = 1) -> Iterator[dict[str, slice]]:
    """Cover these axes, slowest first, with parts that fit in memory if every entry holds `each` values."""
    room, steps = max(_BLOCK_VALUES // max(each, 1), 1), {}
    for name, size in reversed(list(sizes.items())):
        steps[name] = max(min(size, room), 1)
        room //= steps[name]
    for corner in itertools.product(*(range(0, size, steps[name]) for name, size in sizes.items())):
        yield {name: slice(first, first + steps[name]) for name, first in zip(sizes, corner, strict=True)}
