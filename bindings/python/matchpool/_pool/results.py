"""What the pool's methods give."""

from array import array
from collections.abc import Callable
from typing import Any, NamedTuple

from .._constants import NO_SERVER, Reason, Status
from .._mask import Mask
from .._warnings import warn


class Outcome(NamedTuple):
    """How a client stands. It is true if the client is placed, on `server`."""

    status: Status
    server: int | None

    def __bool__(self) -> bool:
        return self.status is Status.OK

    def __eq__(self, other: object) -> bool:
        return compare(tuple.__eq__, self, other)

    def __ne__(self, other: object) -> bool:
        return compare(tuple.__ne__, self, other)

    def __hash__(self) -> int:
        return tuple.__hash__(self)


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


def compare(as_tuples: Callable[[Any, Any], bool], outcome: object, other: object) -> bool:
    """Other calls give a bare Status, so it is easy to take an outcome for one."""
    if isinstance(other, Status):
        warn("an outcome never equals a Status: write `outcome.status == Status.OK`, or `if outcome:`")
    return as_tuples(outcome, other)


def outcome_of(status: int, server: int) -> Outcome:
    return Outcome(Status(status), None if server == NO_SERVER else server)
