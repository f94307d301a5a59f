"""The library's messages, in Python's terms."""

import inspect
import logging
import re
import warnings
from collections.abc import Callable

# The library speaks of the command's flags. A path in a message may be quoted for the shell.
_WORD = r"""(?:'[^']*'|\\'|[^\s'`])+"""
_WORDINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"choose another (?:name|folder) with -o", "choose another `output`"),
    (r"(?<![\w/.-])--force\b", "overwrite=True"),
    (rf"with --set ({_WORD})", lambda found: f"with overrides={dict([_unquoted(found[1]).partition('=')[::2]])}"),
    (r"such as --vary ([\w.]+)=(\S+)", r'such as vary={"\1": [\2]}'),
    (r"(?<![\w/.-])--set(?=[ :])", "overrides"),
    (r"(?<![\w/.-])--vary(?=[ :])", "vary"),
    (r"(?<![\w/.-])--jobs\b", "`jobs`"),
    (
        rf"`vlaskew (resume|example|check|theory|run)(?: ({_WORD}))?`",
        lambda found: f"`vlaskew.{found[1]}({repr(_unquoted(found[2])) if found[2] else ''})`",
    ),
]


class RunWarning(UserWarning):
    """What the command line would print as a warning, such as lost resolution."""


def _unquoted(word: str) -> str:
    return word[1:-1].replace("'\\''", "'") if word.startswith("'") else word


def reword(message: bytes) -> str:
    """The extension passes each error and notice through this."""
    text = message.decode(errors="backslashreplace")
    for pattern, replacement in _WORDINGS:
        text = re.sub(pattern, replacement, text)
    return text


def tell(text: str) -> None:
    """The rounds of a search go to the logger "vlaskew"."""
    logging.getLogger("vlaskew").info("%s", text)


def warn(text: str) -> None:
    """Warn at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, RunWarning, stacklevel=level)
