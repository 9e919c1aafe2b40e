"""The exceptions."""

from ._library import lib, text


class Error(Exception):
    """The base of this package's exceptions. Its text says what was wrong."""


class InvalidError(Error, ValueError):
    """A bad value, or a call out of order."""


class UnsupportedError(Error):
    """This policy or strategy cannot do that."""


class NoMemoryError(Error, MemoryError):
    """An allocation failed. The call can be tried again."""


class LimitError(Error):
    """Past a documented limit."""


class CorruptError(Error, ValueError):
    """Not a whole snapshot that this release can read."""


class PanicError(Error):
    """A fault in the library was caught. The handle can only be closed."""


class NoRoomError(Error):
    """A fixed table is full."""


class StoppedError(Error):
    """The function given to set_stop ended a long call."""


class ClosedError(Error, ValueError):
    """The handle was closed."""


ERR_LIMIT = -5

_BY_STATUS: dict[int, type[Error]] = {
    -2: InvalidError,
    -3: UnsupportedError,
    -4: NoMemoryError,
    ERR_LIMIT: LimitError,
    -6: CorruptError,
    -7: PanicError,
}


def error(status: int, message: str = "", *, about: str = "") -> Error:
    """The exception for a status. Where the library leaves no message, `about` names the arguments."""
    message = message or text(lib.matchpool_status_text(status))
    return _BY_STATUS.get(status, Error)(f"{about}: {message}" if about else message)
