"""What the balancer's methods give."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Outlook:
    """How good a placement is."""

    placed: int
    """Copies on servers."""
    lacking: int
    """Copies that clients want beyond those that they have."""
    lacking_clients: int
    """Clients that have fewer copies than they want."""
    crowded_clients: int
    """Clients with more than `per_zone` copies in one zone."""
    misplaced: int
    """Copies off their client's list, or on a server of weight 0."""
    cost: int
    """The sum of the other copies' costs, without `move_cost`."""
    new_copies: int
    """Pairs of client and server that do not hold now."""
    least: Fraction | None
    """The least load over weight among the servers of weight above 0, or None if there are none."""
    greatest: Fraction | None
    """The greatest."""


class Wish(NamedTuple):
    """What a client wants. Its list is None for every server."""

    list: Any
    copies: int


class ServerSettings(NamedTuple):
    """A server's settings. Its capacity is None for no limit."""

    weight: int
    capacity: int | None
    zone: Any
