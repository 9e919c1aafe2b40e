"""What the pool's methods give."""

from array import array
from typing import NamedTuple

from .._constants import NO_SERVER, Status
from .constants import Reason


class Outcome(NamedTuple):
    """How a client stands. It is true if the client is placed, on `server`."""

    status: Status
    server: int | None

    def __bool__(self) -> bool:
        return self.status is Status.OK


class Move(NamedTuple):
    """One change of placement. A server is None where the client had or has none."""

    client: int
    from_server: int | None
    to_server: int | None
    reason: Reason


class Batch(NamedTuple):
    """For each client of a batch, its insert's Status, and its server at the end of the batch or NO_SERVER."""

    statuses: "array[int]"
    servers: "array[int]"


def or_none(server: int) -> int | None:
    return None if server == NO_SERVER else server


def outcome_of(status: int, server: int) -> Outcome:
    return Outcome(Status(status), or_none(server))
