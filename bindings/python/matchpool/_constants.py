"""The numbers of matchpool.h that all handles share, which never change."""

from enum import IntEnum
from typing import Final

from ._warnings import warn

NO_SERVER: Final = 2**32 - 1
"""In an array of servers: none."""
ALL_SERVERS: Final = 2**32 - 2
"""In place of a server, for the methods that set something: every one."""


class Status(IntEnum):
    """How a call turned out. An error is an exception instead.

    Compare it with a member. OK is 0, and so false, which is why testing a Status for truth warns.
    """

    OK = 0
    NO_ROOM = 1
    """Not placed and not kept."""
    WAITING = 2
    """Kept, but not placed."""
    NOT_FOUND = 3
    EXISTS = 4

    def __bool__(self) -> bool:
        warn("a Status is false on success and true otherwise: write `status == Status.OK` or `status != Status.OK`")
        return self is not Status.OK


class Reason(IntEnum):
    """Why a placement changed."""

    PLACED = 1
    MOVED = 2
    RELEASED = 3
    EXPIRED = 4
    EVICTED = 5
    """It lost its place and is forgotten."""
    REQUEUED = 6
    """It lost its place and now waits."""
    LIFTED = 7
    """Its candidates or its list changed, and a later move places it."""
