"""The planner."""

from typing import Any, NamedTuple

from .._handle import LockedHandle
from .._library import ffi, lib
from .._numbers import u32


class SteadyState(NamedTuple):
    """Where a pool ends up from any start."""

    shares: list[float]
    """The share of servers with each budget, from 0 to the capacity."""
    match_rate: float
    """The share of requests that are served."""
    ratio: float
    """A lower bound on the long-run ratio to the optimum in hindsight."""


class PlannerState(NamedTuple):
    """Where a pool stands at the planner's time."""

    shares: list[float]
    """The share of servers with each budget, from 0 to the capacity."""
    served: float
    """The requests served per server since time 0."""
    ratio: float
    """A lower bound on their ratio to the optimum in hindsight."""


class Planner(LockedHandle):
    """Predicts a large pool of equal servers under random refills and the GREEDY policy.

    It starts at time 0 with full budgets. Time counts requests per server.

    Args:
        degree: The mean number of candidates of a request.
        refills: The units offered to the whole pool per request.
        capacity: The most units that a server holds.
    """

    _c_type = "matchpool_planner"
    _prefix = "matchpool_planner"

    def __init__(self, *, degree: float, refills: float, capacity: int) -> None:
        self._capacity = u32(capacity, "capacity")
        about = f"a planner with degree {degree}, refills {refills} and capacity {capacity}"
        self._open(lib.matchpool_planner_new, degree, refills, self._capacity, about=about)
        self._degree, self._refills, self._time = degree, refills, 0.0

    def start(self, budget: int) -> None:
        """Goes back to time 0, with `budget` units on every server."""
        with self._lock:
            self._change(lib.matchpool_planner_start, u32(budget, "budget"))
            self._time = 0.0

    def advance(self, time: float) -> None:
        """Moves on by `time` requests per server."""
        with self._lock:
            self._change(lib.matchpool_planner_advance, time)
            self._time += float(time)

    def steady_state(self) -> SteadyState:
        """Where the pool ends up."""
        return SteadyState(*self._figures(lib.matchpool_planner_steady_state))

    def state(self) -> PlannerState:
        """Where the pool stands now."""
        return PlannerState(*self._figures(lib.matchpool_planner_state))

    def _summary(self) -> str:
        return f": degree {self._degree}, refills {self._refills}, capacity {self._capacity}, at time {self._time:g}"

    def _figures(self, function: Any) -> tuple[list[float], float, float]:
        shares, served, ratio = ffi.new("double[]", self._capacity + 1), ffi.new("double *"), ffi.new("double *")
        self._read(function, shares, len(shares), served, ratio)
        return list(shares), served[0], ratio[0]
