"""The exceptions and the warning that vlaskew raises."""


class Described(Exception):
    """Says what happened as data, so that a program need not read the message.

    `kind` is a word such as "unknown_key". `key` is the dotted configuration key or the argument that it is about,
    and `suggested` a value that would help, as TOML. Those two are None where there is none.
    """

    kind: str = "other"
    key: str | None = None
    suggested: str | None = None

    def __init__(
        self, *args: object, kind: str | None = None, key: str | None = None, suggested: str | None = None
    ) -> None:
        super().__init__(*args)
        self.kind, self.key, self.suggested = kind or self.kind, key, suggested


class Error(Described):
    """The base of every error that vlaskew raises on purpose."""

    __module__ = "vlaskew"


class InputError(Error, ValueError):
    """Input that cannot be used. The command would exit with status 2."""

    __module__ = "vlaskew"
    kind = "invalid_input"


class RunError(Error, RuntimeError):
    """A run that cannot go on. The command would exit with status 1."""

    __module__ = "vlaskew"


class RunWarning(Described, UserWarning):
    """What the command line would print as a warning, such as lost resolution."""

    __module__ = "vlaskew"


def invalid(key: str, cause: str) -> InputError:
    """The error for one argument or configuration key, whose name begins the message."""
    return InputError(f"{key}: {cause}", key=key)
