"""The figures in hindsight."""

from .._buffers import Integers
from .._library import lib
from .._numbers import u32, u64
from .._servers import capacities, server_array
from .._stop import Stoppable


class Hindsight(Stoppable):
    """A recording of what a pool saw, which tells how many requests someone who knew them all could have served.

    Give it the pool's settings, then the same requests and ticks in the same order, refused requests included.
    Ctrl-C ends a long `optimum` or `lease_bound`, with nothing changed.

    Args:
        servers: How many there are. Not needed beside a capacity for each.
        capacity: The most units that each holds: one number for all, or one for each.
    """

    _c_type = "matchpool_hindsight"
    _prefix = "matchpool_hindsight"
    _c_set_stop = lib.matchpool_hindsight_set_stop

    def __init__(self, servers: int | None = None, *, capacity: int | Integers = 1) -> None:
        self._servers, to_set = capacities(servers, capacity)
        self._requests = 0
        self._open(lib.matchpool_hindsight_new, self._servers, about=f"a recording of {self._servers} servers")
        for server, units in to_set:
            self.set_capacity(server, units)

    def set_capacity(self, server: int, capacity: int) -> None:
        """Sets the most units that a server, or ALL_SERVERS, holds. Like every setting, before anything is recorded."""
        self._change(lib.matchpool_hindsight_set_capacity, u32(server, "server"), u32(capacity, "capacity"))

    def set_budget(self, server: int, units: int) -> None:
        """Sets the units that a server, or ALL_SERVERS, starts with, up to its capacity, which is the default."""
        self._change(lib.matchpool_hindsight_set_budget, u32(server, "server"), u32(units, "units"))

    def set_refill(self, period: int, amount: int) -> None:
        """Gives every server `amount` units, up to its capacity, every `period` ticks."""
        self._change(lib.matchpool_hindsight_set_refill, u64(period, "period"), u32(amount, "amount"))

    def request(self, candidates: Integers) -> None:
        """Records a request that any one of the candidates could serve."""
        servers = server_array(candidates)
        with self._lock:
            self._change(lib.matchpool_hindsight_request, servers, len(servers))
            self._requests += 1

    def tick(self, ticks: int = 1) -> None:
        """Records that the clock advanced."""
        self._change(lib.matchpool_hindsight_tick, u64(ticks, "ticks"))

    def refill(self, server: int, units: int) -> None:
        """Records that a server, or ALL_SERVERS, was given units, those that did not fit included."""
        self._change(lib.matchpool_hindsight_refill, u32(server, "server"), u32(units, "units"))

    def optimum(self) -> int:
        """The most of the requests so far that could have been served, if each spends a unit for good."""
        return int(self._changed("uint64_t", lib.matchpool_hindsight_optimum))

    def lease_bound(self, duration: int) -> float:
        """An upper bound on that number if each holds a unit for `duration` ticks. It may be above the optimum."""
        return float(self._changed("double", lib.matchpool_hindsight_lease_bound, u64(duration, "duration")))

    def _summary(self) -> str:
        return f": {self._servers} servers, {self._requests} requests"
