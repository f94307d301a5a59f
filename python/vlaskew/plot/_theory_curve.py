"""Linear theory between the members of a scan."""

import re
from collections.abc import Callable

import numpy as np
import xarray as xr

from .._arrays import Array
from .._errors import InputError
from .._scans import member_configuration
from .._theory import Wave, theory

_POINTS = 60
_NUMBER = re.compile(r"(?<![\w.])(-?\d+\.?\d*(?:e[-+]?\d+)?)(?![\w.])")
# Settings that theory ignores, and that may not be blended: counts, and multiples of the step.
_NUMERICAL = re.compile(r"^(points|order|modes|step|end|integrator|\w*every) = .*$", re.MULTILINE)
# Others that it ignores, and that `accuracy` may give to only some members.
_OPTIONAL = re.compile(r"^((collisions|hypercollisions|adapt) = .*|\[solver\](\n.+)*\n)\n", re.MULTILINE)


def _law(keys: Array, values: Array) -> Callable[[float], float]:
    """A setting as a function of the varied one: a power, as for a length of 2 pi / k, or else piecewise linear."""
    if keys.size > 2 and (keys > 0).all() and (values * values[0] > 0).all() and np.ptp(values) > 0:
        power = np.log(values[-1] / values[0]) / np.log(keys[-1] / keys[0])
        if np.allclose(values[0] * (keys / keys[0]) ** power, values, rtol=1e-9, atol=0):
            return lambda key: float(values[0] * (key / keys[0]) ** power)
    return lambda key: float(np.interp(key, keys, values))


def _blend(texts: list[str], keys: Array) -> Callable[[float], str] | None:
    """Configurations between those of the members, if these differ only in numbers.

    A member's file has the varied constant written out in each expression, so setting its key would not do.
    """
    texts = [_OPTIONAL.sub("", text) for text in texts]
    numerical = [found[0] for found in _NUMERICAL.finditer(texts[0])]
    pieces = [_NUMBER.split(_NUMERICAL.sub("\0", text)) for text in texts]
    if any(own[::2] != pieces[0][::2] for own in pieces):
        return None
    columns = {index: [own[index] for own in pieces] for index in range(1, len(pieces[0]), 2)}
    laws = {index: _law(keys, np.array(cells, float)) for index, cells in columns.items() if len(set(cells)) > 1}

    def between(key: float) -> str:
        text = "".join(repr(laws[index](key)) if index in laws else piece for index, piece in enumerate(pieces[0]))
        lines = iter(numerical)
        return re.sub("\0", lambda _: next(lines), text)

    return between


def theory_curve(summary: xr.Dataset, members: list[int], key: str) -> dict[str, Array]:
    """`key`, growth_rate and frequency. At the members only, where their configurations allow no more."""
    curve = summary.isel(member=members).sortby(key)
    known = {key: curve[key].values} | {name: curve[f"theory_{name}"].values for name in Wave._fields[1:]}
    covered = np.isfinite(known["growth_rate"])
    keys, frequency, rate = (values[covered] for values in known.values())
    if keys.dtype.kind != "f" or not 2 <= keys.size < _POINTS or (np.diff(keys) == 0).any():
        return known
    texts = [member_configuration(summary, member) for member in curve["member"].values[covered].tolist()]
    between = _blend([text or "" for text in texts], keys) if all(texts) else None
    if between is None:
        return known

    parts = -(-_POINTS // (keys.size - 1))
    dense = np.interp(np.arange((keys.size - 1) * parts + 1) / parts, np.arange(keys.size), keys)
    waves = np.array([np.interp(dense, keys, values) for values in (frequency, rate)]).T
    try:
        for index in np.flatnonzero(np.arange(dense.size) % parts):
            # The branch that the members on either side lie on.
            waves[index] = theory(between(dense[index]), near=Wave(0, *waves[index]))[1:]
    except InputError:
        return known
    return {key: dense, "frequency": waves[:, 0], "growth_rate": waves[:, 1]}
