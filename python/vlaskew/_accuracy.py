"""How far settings that were chosen by hand are from the truth."""

import json
from typing import NamedTuple

from . import _core
from ._configuration import ConfigurationSource, Settings, read
from ._notices import warn
from ._runs import Progress


class Refinement(NamedTuple):
    """What refining one setting did. `overrides` are the settings that were tried, as `run` takes them."""

    key: str
    aspect: str
    error: float
    overrides: dict[str, object]


class Convergence(NamedTuple):
    """The error is in the field energy's history, over its peak, and stays below 1e-2 up to `holds_until`.

    In a run without a self-consistent field, the variance of the densities takes the field energy's place.
    `accuracy_of` names other quantities. The error is NaN if there was nothing to compare.
    """

    estimated_error: float
    refine: list[str]
    holds_until: float
    refinements: list[Refinement]


def converge(
    configuration: ConfigurationSource, overrides: Settings | None = None, *, progress: Progress | None = None
) -> Convergence:
    """Run, and run again with each setting refined. `refine` names the keys that matter, worst first."""
    error, refine, holds_until, tried = _core.converge(read(configuration, overrides), warn, progress)
    refinements = [Refinement(key, aspect, part, _settings(texts)) for key, aspect, part, texts in tried]
    return Convergence(error, refine, holds_until, refinements)


def _settings(assignments: list[str]) -> dict[str, object]:
    return {key: json.loads(value) for key, _, value in (text.rpartition("=") for text in assignments)}
