"""The pool's numbers in matchpool.h, which never change."""

from enum import IntEnum


class Policy(IntEnum):
    """How a pool chooses. The first four move clients to make room; the rest never move anyone."""

    SHORTEST_PATH = 1
    """Each arrival moves the fewest clients possible."""
    BINARY_BFS = 2
    """Each client tries each of its candidates once, two at a time. For hashed candidates."""
    TIERED = 3
    """Steers paths around the servers that have changed client most often."""
    FOREST = 4
    """For graphs without cycles."""
    FIRST_FIT = 16
    """The first candidate with room, as listed."""
    GREEDY = 17
    """A uniformly random candidate with room."""
    BALANCE = 18
    """The candidate with the most units left."""
    RANKING = 19
    """The first candidate with room in a random order of the servers."""
    OCR = 20
    """Online correlated rental, for leases of one common duration."""
    RELATIVE_BALANCE = 21
    """The candidate with the largest share of its capacity left."""


class Choice(IntEnum):
    """Which server a client takes when several of its candidates have room."""

    DEFAULT = 1
    """As the policy chooses."""
    SPREAD = 2
    """One with the least (load + 1) / capacity."""
    PACK = 3
    """One with the greatest."""


class Counter(IntEnum):
    """What Pool.count can tell."""

    PLACED = 1
    """Clients on a server now."""
    WAITING = 2
    """Clients waiting now."""
    ACCEPTED = 3
    """Inserts that gave OK."""
    REFUSED = 4
    """Inserts that gave NO_ROOM."""
    MOVES = 5
    """Moves from one server to another."""
    NOW = 6
    """The clock."""
    SERVERS = 7
    BYTES = 8
    """Memory held."""
    EVICTIONS = 9
    """Clients that lost their place to a priority or a lowered capacity."""
    EDGES_SCANNED = 10
    """Pairs of client and candidate that searches have looked at."""
    LONGEST_PATH = 11
    """The most clients that were moved to place one."""
    MOST_CHANGES = 12
    """The most clients that were moved or evicted off one server."""
