"""What the pool's methods give."""

from array import array
from typing import NamedTuple

from .._constants import NO_SERVER, Reason, Status
from .._mask import Mask
from .._warnings import warn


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

    @property
    def placed(self) -> Mask:
        """For each client, 1 if its insert placed it. In `statuses`, that is 0."""
        return Mask("B", map(Status.OK.value.__eq__, self.statuses))

    def __bool__(self) -> bool:
        warn("a Batch is true even if nobody was placed: write `all(batch.placed)` or `any(batch.placed)`")
        return True


def outcome_of(status: int, server: int) -> Outcome:
    return Outcome(Status(status), None if server == NO_SERVER else server)
