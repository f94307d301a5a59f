"""The library's errors and warnings, in Python's terms."""

import inspect
import logging
import warnings
from typing import NamedTuple, TypeVar

from ._errors import Described, RunWarning

Raised = TypeVar("Raised", bound=Described)


class Notice(NamedTuple):
    """As in vlaskew/notice.hpp. `argument` is the name of the Python argument at fault, if there is one."""

    kind: str
    key: str
    text: str
    suggested: str = ""
    path: str = ""
    resumable: bool = False
    argument: str = ""

    def message(self) -> str:
        """The text, with the argument that is at fault before it and the call that would help after it."""
        # Without a key, the text begins with the argument's value, which could not be read.
        place = self.argument and self.argument + (": " if self.key else " ")
        return place + self.text + self._remedy()

    def as_exception(self, category: type[Raised]) -> Raised:
        return category(self.message(), kind=self.kind, key=self.key or None, suggested=self.suggested or None)

    def _remedy(self) -> str:
        resume = f"`vlaskew.resume({self.path and repr(self.path)})`"
        if self.resumable:
            return f"; {resume} continues it."
        return {
            "file_exists": "; choose another `output`, or replace it with overwrite=True",
            "folder_in_use": "; choose another `output`",
            "configuration_not_found": "; `vlaskew.example()` lists the shipped ones",
            "configuration_empty": "; `vlaskew.example('linear_landau')` prints one to start from",
            "output_as_configuration": f"; {resume} continues a run",
            "needs_new_run": f" with overrides={{'initial.file': {self.path!r}}}",
            "nothing_to_vary": ', such as vary={"time.step": [0.1,0.05]}',
        }.get(self.kind, "")


def log_round(text: str) -> None:
    """The rounds of a search go to the logger "vlaskew"."""
    logging.getLogger("vlaskew").info("%s", text)


def warn(notice: Notice) -> None:
    """Warn at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(notice.as_exception(RunWarning), stacklevel=level)
