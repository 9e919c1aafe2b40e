"""The numbers of matchpool.h that all handles share, which never change."""

from enum import IntEnum
from typing import Final

NO_SERVER: Final = 2**32 - 1
"""In an array of servers: none."""
ALL_SERVERS: Final = 2**32 - 2
"""In place of a server, for the methods that set something: every one."""


class Status(IntEnum):
    """How a call turned out. An error is an exception instead."""

    OK = 0
    NO_ROOM = 1
    """Not placed and not kept."""
    WAITING = 2
    """Kept, but not placed."""
    NOT_FOUND = 3
    EXISTS = 4
