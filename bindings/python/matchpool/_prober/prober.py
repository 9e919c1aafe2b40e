"""The prober."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from .._buffers import refuse_frame
from .._callbacks import Catcher
from .._library import address_of, ffi, lib
from .._numbers import constant, seed_or_random, u32, u64
from .._stop import Stoppable
from .._warnings import flag
from .constants import Strategy


class Edge(NamedTuple):
    """An offer that could be made: its chance of a yes, what a yes earns, and what it takes from the patience."""

    server: int
    probability: float
    weight: float
    cost: float = 1.0


class Plan(NamedTuple):
    """The servers to probe, in order, and the weight that this expects."""

    servers: list[int]
    value: float


Edges: TypeAlias = Iterable[Edge | tuple[int, float, float] | tuple[int, float, float, float]]
Rule: TypeAlias = Callable[[list[Edge]], bool]


class _Rules(Catcher):
    """A prober's rules behind one C callback, whose context is a rule's number."""

    def __init__(self) -> None:
        super().__init__()
        self.by_number: dict[int, Rule] = {}
        self.latest = 0
        self.ask = self.callback("matchpool_rule", self._ask, failure=False)

    def _ask(self, context: Any, edges: Any, count: int) -> bool:
        if self.raised is not None:
            return False
        rule = self.by_number[address_of(context)]
        return bool(rule([Edge(edge.server, edge.probability, edge.weight, edge.cost) for edge in edges[0:count]]))


class Prober(Stoppable):
    """Matches arrivals to the servers 0 to `servers` - 1 by offers that may be declined, and bind when accepted.

    Start each arrival with `arrive`, or with `arrive_as` under a forecast. Then call `next_probe` and `report` in turn.
    Ctrl-C ends a long solve or search, with nothing changed.

    Args:
        servers: How many there are.
        strategy: How offers are chosen. A Strategy, or its name.
        arrivals: How many come in a run. GREEDY takes any number.
        seed: Makes the prober's random choices repeatable.
    """

    _c_type = "matchpool_prober"
    _prefix = "matchpool_prober"
    _c_set_stop = lib.matchpool_prober_set_stop

    def __init__(
        self, servers: int, *, strategy: Strategy | str = Strategy.GREEDY, arrivals: int = 0, seed: int | None = None
    ) -> None:
        self._rules: _Rules | None = None
        number = constant(Strategy, strategy, "strategy")
        numbers = number, u32(servers, "servers"), u32(arrivals, "arrivals"), seed_or_random(seed)
        about = f"a prober of {servers} servers and {arrivals} arrivals with strategy {strategy!r}"
        self._open(lib.matchpool_prober_new, *numbers, about=about)
        self._strategy = Strategy(number)
        self._servers = servers

    def set_rule(self, rule: Rule | None) -> None:
        """Makes later arrivals and rows probe only sets of edges that `rule` allows; None for any set.

        The rule must ignore a set's order, allow every subset of a set that it allows, and not use the prober. If it
        raises, so does the method that asked it. `solve` then drops the forecast; an arrival that has begun keeps only
        offers that the rule had allowed.
        """
        with self._lock:
            if rule is None:
                self._change(lib.matchpool_prober_set_rule, ffi.NULL, ffi.NULL)
                return
            rules = self._rules = self._rules or _Rules()
            self._change(lib.matchpool_prober_set_rule, rules.ask, ffi.cast("void *", rules.latest + 1))
            if self._strategy is Strategy.GREEDY:  # It never looks back, so a rule for each arrival need not pile up.
                rules.by_number.clear()
            rules.latest += 1
            rules.by_number[rules.latest] = rule

    def set_work_limit(self, steps: int) -> None:
        """Sets the steps that the search for one best plan may take, past which it raises LimitError."""
        self._change(lib.matchpool_prober_set_work_limit, u64(steps, "steps"))

    def best_plan(self, edges: Edges, patience: float) -> Plan:
        """The exact best plan for one arrival alone. It uses only the rule and the work limit of this prober."""
        packed = _packed(edges)
        room = len(packed)
        servers, length, value = ffi.new("uint32_t[]", room), ffi.new("size_t *"), ffi.new("double *")
        self._change(lib.matchpool_prober_best_plan, packed, room, patience, servers, room, length, value)
        return Plan(list(servers[0 : length[0]]), value[0])

    def expect(self, arrival: int, chance: float, edges: Edges, patience: float) -> int:
        """Forecasts that this arrival looks like this with probability `chance`, and gives the new row's number."""
        packed = _packed(edges)
        row = u32(arrival, "arrival"), chance, packed, len(packed), patience
        return int(self._changed("uint32_t", lib.matchpool_prober_expect, *row))

    def expect_all(self, chance: float, edges: Edges, patience: float) -> int:
        """As `expect`, for every arrival at once. One forecast cannot have both kinds of row."""
        packed = _packed(edges)
        return int(self._changed("uint32_t", lib.matchpool_prober_expect_all, chance, packed, len(packed), patience))

    def solve(self) -> float:
        """Solves the forecast's LP and gives its value, which no way of probing can expect to beat."""
        return float(self._changed("double", lib.matchpool_prober_solve))

    def clear_forecast(self) -> None:
        """Drops the forecast, and the run that follows it."""
        self._change(lib.matchpool_prober_clear_forecast)

    def arrive(self, edges: Edges, patience: float) -> None:
        """Starts an arrival under GREEDY or SECRETARY. Its offers will cost at most `patience` in all."""
        packed = _packed(edges)
        self._change(lib.matchpool_prober_arrive, packed, len(packed), patience)

    def arrive_as(self, row: int) -> None:
        """Starts the arrival that turned out as this row of the solved forecast."""
        self._change(lib.matchpool_prober_arrive_as, u32(row, "row"))

    def next_probe(self) -> int | None:
        """The server for the next offer, or None once one has accepted or none is left to try."""
        server: int | None = self._changed("uint32_t", lib.matchpool_prober_next)
        return server

    def report(self, accepted: bool) -> None:
        """Tells the answer to the latest offer. An acceptance takes the server and ends the arrival."""
        self._change(lib.matchpool_prober_report, flag(accepted, "accepted"))

    def restart(self, seed: int | None = None) -> None:
        """Starts a new run, in which all servers are free. The forecast, rule and work limit stay."""
        self._change(lib.matchpool_prober_restart, seed_or_random(seed))

    @property
    def weight_earned(self) -> float:
        """The weight of this run's accepted offers."""
        return float(self._value("double", lib.matchpool_prober_weight_earned))

    def match_of(self, server: int) -> int | None:
        """The number of the arrival that took a server in this run, or None while it is free."""
        number = u32(server, "server")
        arrival: int | None = self._value("uint64_t", lib.matchpool_prober_match_of, number, about=f"server {server}")
        return arrival

    def price(self, server: int) -> float:
        """What a server can expect from the arrivals yet to start, or 0 once it is taken. PRICED, once solved."""
        number = u32(server, "server")
        return float(self._value("double", lib.matchpool_prober_price, number, about=f"the price of server {server}"))

    def _summary(self) -> str:
        return f" {self._strategy.name}: {self._servers} servers, {self.weight_earned:g} earned"

    def _change(self, function: Any, *arguments: Any) -> int:
        with self._lock:
            try:
                return super()._change(function, *arguments)
            finally:
                if self._rules is not None and (raised := self._rules.take()) is not None:
                    if function == lib.matchpool_prober_solve:  # It solved another LP than the caller's.
                        self.clear_forecast()
                    raise raised


def _packed(edges: Edges) -> Any:
    refuse_frame(edges, "edges", "pass frame.itertuples(index=False)")
    fields = [(u32(server, "server"), 0, *rest) for server, *rest in (Edge(*edge) for edge in edges)]
    return ffi.new("matchpool_edge[]", fields)
