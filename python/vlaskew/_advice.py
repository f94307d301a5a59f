"""What to look at before a run."""

from typing import NamedTuple, overload

from . import _core
from ._configuration import ConfigurationSource, Settings, read


class Report(NamedTuple):
    """What `check` found. `print` shows it as the command does."""

    configuration: str
    notes: list[str]
    warnings: list[str]

    def __str__(self) -> str:
        return "\n".join([self.configuration, *self.notes, *(f"warning: {text}" for text in self.warnings)])


def check(configuration: ConfigurationSource, overrides: Settings | None = None) -> Report:
    """Raise what starting the run would, or give the configuration in full and say what to expect of it."""
    resolved = read(configuration, overrides)
    notes, warnings = resolved.advise()
    texts = [notice.message() for notice in resolved.warnings + warnings]
    return Report(resolved.to_toml().decode(errors="surrogateescape"), notes, texts)


@overload
def example() -> dict[str, str]: ...
@overload
def example(name: str) -> str: ...
def example(name: str | None = None) -> str | dict[str, str]:
    """Give the TOML of a shipped example; or, without a name, what each of them shows."""
    return _core.examples() if name is None else _core.example(name)
