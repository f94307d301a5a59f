"""Files that appear whole or not at all."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ._configuration import PathLike
from ._errors import InputError


@contextlib.contextmanager
def draft_of(path: PathLike) -> Iterator[Path]:
    """Give a name to write to, with the same ending. It replaces `path` unless there is an error."""
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise InputError(f"{os.fspath(path)}: there is no folder {Path(path).parent}")
    if target.exists() and not target.is_file():
        raise InputError(f"{os.fspath(path)}: cannot write there, because it is a folder or a device")
    with tempfile.TemporaryDirectory(prefix=".vlaskew-", dir=target.parent) as folder:
        draft = Path(folder, "draft" + Path(path).suffix)
        yield draft
        os.replace(draft, target)
