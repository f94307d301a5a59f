"""From paths, dicts and Python functions to what the library's reader takes."""

import inspect
import json
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import tomli_w
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, from_core, to_core, velocity_names
from ._errors import InputError, invalid

PathLike = str | os.PathLike[str]
Settings = Mapping[str, Any]
ConfigurationSource = PathLike | Settings
Distribution = Callable[..., ArrayLike]


def to_bytes(text: str) -> bytes:
    """Text for the library, with any path in it as the file system spells it."""
    return text.encode(errors="surrogateescape")


def path_bytes(path: PathLike) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise InputError(f"{path!r}: a path cannot hold a null character")
    return encoded


def _plain(value: Any, key: str, functions: dict[str, Distribution]) -> Any:
    """Give `value` in TOML's own types, or None to leave it out. Distributions go to `functions`."""
    if isinstance(value, Mapping):
        entries = {name: _plain(entry, f"{key}.{name}".lstrip("."), functions) for name, entry in value.items()}
        return {name: entry for name, entry in entries.items() if entry is not None}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple):
        return [_plain(entry, f"{key}[{index}]", functions) for index, entry in enumerate(value)]
    if isinstance(value, str | int | float):
        return value
    if not callable(value):
        raise invalid(key, f"expected a number, a string, a list or a dict, but got {value!r}")
    if not (key.startswith("species.") and key.endswith(".distribution")):
        raise invalid(key, "only a species' distribution can be a function; give an expression")
    functions[key.removeprefix("species.").removesuffix(".distribution")] = value
    return None


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_inline(name)} = {_inline(entry)}" for name, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _require_arguments(key: str, function: Distribution, names: list[str]) -> None:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        # Some compiled functions do not tell theirs.
        return
    try:
        signature.bind(*names)
    except TypeError:
        raise invalid(key, f"must take the {len(names)} arguments ({', '.join(names)})") from None


def _batched(name: str, function: Distribution) -> Callable[[list[_core.Doubles], list[_core.Doubles]], Array]:
    key = f"species.{name}.distribution"
    checked = False

    def evaluate(position: list[_core.Doubles], velocity: list[_core.Doubles]) -> Array:
        nonlocal checked
        if not checked:
            _require_arguments(key, function, [*"xyz"[: len(position)], *velocity_names(len(velocity))])
            checked = True
        arguments = [from_core(axis) for axis in position + velocity]
        shape = arguments[0].shape
        # The library probes far into the tails, where overflow is expected. It checks the values that it uses.
        with np.errstate(all="ignore"):
            values = np.asarray(function(*arguments))
        if values.shape != shape:
            raise invalid(key, f"gave shape {values.shape} for arguments of shape {shape}")
        return to_core(values)

    return evaluate


class Reader:
    """Turns a caller's arguments into text, and collects the functions among them."""

    def __init__(self) -> None:
        self.functions: dict[str, Distribution] = {}

    def source(self, source: ConfigurationSource) -> tuple[bytes, bytes]:
        """The TOML, and its name in messages."""
        if isinstance(source, Mapping):
            return to_bytes(tomli_w.dumps(_plain(source, "", self.functions))), b"<dict>"
        if isinstance(source, str) and "\n" in source and not os.path.exists(source):
            return to_bytes(source), b"<text>"
        return _core.read_source(path_bytes(source))

    def value(self, key: str, value: Any) -> str | None:
        """The text that follows the "=" of an override, or None for a function."""
        plain = _plain(value, key, self.functions)
        return plain if plain is None or isinstance(plain, str) else _inline(plain)

    def overrides(self, overrides: Settings | None) -> list[bytes]:
        texts = {key: self.value(key, value) for key, value in (overrides or {}).items()}
        return [to_bytes(f"{key}={text}") for key, text in texts.items() if text is not None]

    def refuse_functions(self, cause: str) -> None:
        if self.functions:
            raise invalid(f"species.{next(iter(self.functions))}.distribution", cause)


def read(source: ConfigurationSource, overrides: Settings | None) -> _core.Configuration:
    reader = Reader()
    text, origin = reader.source(source)
    assignments = reader.overrides(overrides)
    functions = {name: _batched(name, function) for name, function in reader.functions.items()}
    return _core.Configuration(text, origin, assignments, functions, None)
