"""The balancer."""

import struct
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, Generic, TypeAlias, TypeVar

from .._buffers import bytes_of, c_array, pointer, size_array
from .._constants import NO_SERVER, Reason, Status
from .._errors import InvalidError
from .._library import ffi, lib
from .._names import (
    Ids,
    NamedMove,
    Servers,
    each_of,
    list_id,
    need_mapping,
    own_or_given,
    refuse_missing,
    setting_of_each,
)
from .._native import join_rows
from .._numbers import constant, seed_or_random, size, u32
from .._servers import server_bytes
from .._stop import Stoppable
from .._warnings import flag
from .constants import BalancerCounter, Goal
from .results import Outlook, ServerSettings, Wish

C = TypeVar("C", bound=Hashable)
S = TypeVar("S", bound=Hashable)
Self = TypeVar("Self", bound="Balancer[Any, Any]")

PerServer: TypeAlias = int | Iterable[int] | Mapping[S, int]
"""One number for all servers, a list in their order, or a mapping for some."""

_EVERY_SERVER = 2**64 - 1
_NO_LIMIT = 2**32 - 1
_NOW, _PLANNED = 1, 2
_MOVE = struct.Struct("=QIII4x")
_REASONS = {reason.value: reason for reason in Reason}


class Balancer(Stoppable, Generic[C, S]):
    """Spreads copies of clients over servers as evenly as can be, with the fewest moves.

    Tell it what is wanted and what is true now; `plan` gives the steps, and `apply` takes them as done. Clients,
    servers, lists and zones are any hashable names, except that a server or a list cannot be None. `len` counts the
    clients, but a balancer is true even without any. It can be copied, and pickled if the names can, without its plan.

    Args:
        servers: Their names, or a mapping from each name to its weight.
        weight: Each server's share of the load; 0 drains it. Here and below: one for all servers, a list in their
            order, or a mapping for some.
        capacity: The most copies on each; None for no limit.
        zone: The zone of each. A client's copies are spread over zones.
        goal: Whether even loads or low costs come first. A Goal, or its name.
        move_cost: What each new copy adds to the cost.
        per_zone: How many copies of one client may share a zone at no loss.
        spread_lists: Spread each list's clients over its servers too, where they want one copy.
        seed: Makes the choice among equally good plans repeatable.
    """

    _c_type = "matchpool_balancer"
    _prefix = "matchpool_balancer"
    _c_set_stop = lib.matchpool_balancer_set_stop

    def __init__(
        self,
        servers: Iterable[S] | Mapping[S, int] = (),
        *,
        weight: PerServer[S] = 1,
        capacity: PerServer[S] | None = None,
        zone: Any = 0,
        goal: Goal | str = Goal.EVEN,
        move_cost: int = 0,
        per_zone: int = 1,
        spread_lists: bool = False,
        seed: int | None = None,
    ) -> None:
        self._use_names(servers, {}, {}, {0: 0})
        count = len(self._servers.names)
        self._open(lib.matchpool_balancer_new, count, seed_or_random(seed), about=f"a balancer of {count} servers")
        for server, value in self._servers.settings(own_or_given(servers, weight, "weight"), "weight"):
            self._set_weight(server, value)
        for server, value in self._servers.settings(capacity, "capacity"):
            self._set_capacity(server, value)
        for server, value in self._servers.settings(zone, "zone"):
            self._set_zone(server, value)
        self.set_goal(goal, move_cost)
        self.set_per_zone(per_zone)
        self.set_spread_lists(spread_lists)

    def _use_names(
        self, servers: Iterable[S], clients: dict[C, int], lists: dict[Any, int], zones: dict[Any, int]
    ) -> None:
        self._servers = Servers(servers)
        self._clients = Ids(2**64, clients.items())
        self._lists = Ids(_EVERY_SERVER, lists.items())
        self._zones = Ids(2**32, zones.items())
        self._steps: list[NamedMove] = []

    def save(self) -> bytes:
        """A snapshot that C, C++ and Rust can load too. It has no names, so all must be the library's own numbers."""
        with self._lock:
            plain = all(ids.are_their_names() for ids in (self._clients, self._lists, self._zones))
            if not plain or self._servers.names != list(range(len(self._servers.names))):
                raise InvalidError("a snapshot holds only integers as names, and servers from 0 up: use pickle instead")
            return self._snapshot()

    @classmethod
    def load(cls: type[Self], snapshot: bytes | bytearray | memoryview) -> Self:
        """The balancer that was saved, whose names are integers. Other bytes raise CorruptError."""
        balancer = cls.__new__(cls)
        balancer._open_snapshot(snapshot)
        servers = range(balancer.count(BalancerCounter.SERVERS))
        clients = balancer._array("Q", lib.matchpool_balancer_clients)
        lists = balancer._array("Q", lib.matchpool_balancer_lists)
        zones = [0, *(balancer._settings(server)[2] for server in servers)]
        balancer._use_names(servers, *({number: number for number in ids} for ids in (clients, lists, zones)))
        return balancer

    __reduce__ = object.__reduce__  # type: ignore[assignment]

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            names = self.servers(), *(dict(ids.id_of) for ids in (self._clients, self._lists, self._zones))
            return {"snapshot": self._snapshot(), "names": names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open_snapshot(state["snapshot"])
        self._use_names(*state["names"])

    def set_goal(self, goal: Goal | str, move_cost: int = 0) -> None:
        """Sets whether even loads or low costs come first, and what each new copy adds to the cost."""
        self._change(lib.matchpool_balancer_set_goal, constant(Goal, goal, "goal"), u32(move_cost, "move_cost"))

    def set_per_zone(self, copies: int) -> None:
        """Sets how many copies of one client may share a zone at no loss; at least 1."""
        self._change(lib.matchpool_balancer_set_per_zone, u32(copies, "per_zone"))

    def set_spread_lists(self, spread: bool) -> None:
        """Whether each list's clients spread over its servers too, as a topic's partitions should over consumers."""
        self._change(lib.matchpool_balancer_set_spread_lists, flag(spread, "spread_lists"))

    def add_server(self, server: S, *, weight: int = 1, capacity: int | None = None, zone: Hashable = 0) -> None:
        """Adds a server with a new name. It is on no list yet, but clients of every server may use it."""
        with self._lock:
            self._servers.check_new(server)
            u32(weight, "weight"), _limit(capacity), hash(zone)  # Refused before anything changes.
            refuse_missing(zone, "zone")
            number = len(self._servers.names)
            try:
                self._change(lib.matchpool_balancer_add_server, ffi.NULL)
            finally:  # Ctrl-C may come just after the server is added.
                if self.count(BalancerCounter.SERVERS) > number:
                    self._servers.add(server)
            self._set_weight(number, weight)
            self._set_capacity(number, capacity)
            self._set_zone(number, zone)

    def set_weight(self, server: S | int, weight: int) -> None:
        """Sets the share of the load that a server, or ALL_SERVERS, takes. 0 drains it."""
        self._set_weight(self._servers.number_or_all(server), weight)

    def set_capacity(self, server: S | int, capacity: int | None) -> None:
        """Sets the most copies on a server, or on ALL_SERVERS; None for no limit."""
        self._set_capacity(self._servers.number_or_all(server), capacity)

    def set_zone(self, server: S | int, zone: Hashable) -> None:
        """Puts a server, or ALL_SERVERS, in a zone. All start in the zone 0."""
        self._set_zone(self._servers.number_or_all(server), zone)

    def set_list(self, list: Hashable, servers: Iterable[S] | Mapping[S, int]) -> None:
        """Makes or replaces a list, which any number of clients share. A mapping gives the cost of a copy on each."""
        self.set_list_batch({list: servers})

    def set_list_batch(self, lists: Mapping[Any, Iterable[S] | Mapping[S, int]]) -> None:
        """As set_list for each name and its servers. Like every batch here, it is whole or not at all."""
        lists = need_mapping(lists, "lists")
        if None in lists:
            raise InvalidError("None cannot name a list, since it stands for every server")
        with self._lock:
            rows = [self._servers.numbers(servers, "a list's servers") for servers in lists.values()]
            costs = ffi.NULL
            if any(isinstance(servers, Mapping) for servers in lists.values()):
                pairs = zip(lists.values(), rows, strict=True)
                each = (servers.values() if isinstance(servers, Mapping) else [0] * len(row) for servers, row in pairs)
                costs = c_array(chain.from_iterable(each), "I", "costs")
            with self._lists.adding(lists) as ids:
                self._change(lib.matchpool_balancer_set_list_batch, ids, *_joined(rows), costs, len(ids))

    def drop_list(self, list: Hashable) -> bool:
        """Forgets a list that no client uses, and says whether there was one."""
        return self._forget(lib.matchpool_balancer_drop_list, self._lists, list)

    def set_client(self, client: C, *, list: Hashable = None, copies: int = 1) -> None:
        """Makes or changes a client, which wants 1 to 64 copies on the servers of a list, or with None on any.

        It sets both: to change one, give the other again.
        """
        with self._lock:
            wish = self._list_id(list), u32(copies, "copies")
            with self._clients.adding([client]) as (number,):
                self._change(lib.matchpool_balancer_set_client, number, *wish)

    def set_client_batch(
        self,
        clients: Iterable[C] | Mapping[C, Any],
        *,
        list: Hashable = None,
        copies: int | Iterable[int] | Mapping[C, int] = 1,
    ) -> None:
        """As set_client for each client. A mapping of clients gives each its own list.

        `copies` is one number for all, a list in their order, or a mapping for some, beside which the others want 1.
        """
        names = [*each_of(clients, "clients")]
        counts = setting_of_each(copies, names, "copies", "clients")
        if counts is None:
            wanted = c_array([u32(copies, "copies")] * len(names), "I", "copies")  # type: ignore[arg-type]
        else:
            wanted = c_array([counts.get(name, 1) for name in names], "I", "copies")
        if isinstance(clients, Mapping) and list is not None:
            raise TypeError("a mapping of clients gives their lists, so `list` cannot be given too")
        with self._lock:
            lists = map(self._list_id, clients.values()) if isinstance(clients, Mapping) else None
            list_ids = c_array([self._list_id(list)] * len(names) if lists is None else [*lists], "Q", "lists")
            with self._clients.adding(names) as ids:
                self._change(lib.matchpool_balancer_set_client_batch, ids, list_ids, wanted, len(ids))

    def set_placement(self, client: C, servers: S | Iterable[S] | None) -> None:
        """Says where a client's copies are now: on one server, several, or None. An unknown client raises KeyError."""
        with self._lock:
            numbers = self._servers.numbers(self._servers.one_or_many(servers), "servers")
            number = self._clients.id_of[client]
            if self._change(lib.matchpool_balancer_set_placement, number, numbers, len(numbers)) != Status.OK:
                raise KeyError(client)

    def set_placement_batch(self, placement: Mapping[C, S | Iterable[S] | None]) -> None:
        """As set_placement for each client and its servers."""
        placement = need_mapping(placement, "placement")
        with self._lock:
            ids = c_array([self._clients.id_of[client] for client in placement], "Q", "clients")
            rows = [self._servers.numbers(self._servers.one_or_many(on), "servers") for on in placement.values()]
            if self._change(lib.matchpool_balancer_set_placement_batch, ids, *_joined(rows), len(ids)) != Status.OK:
                raise KeyError(next(client for client in placement if client not in self))

    def release(self, client: C) -> bool:
        """Forgets a client and its copies, and says whether there was one."""
        return self._forget(lib.matchpool_balancer_release, self._clients, client)

    def plan(self) -> list[NamedMove]:
        """The steps from what is true now to the best placement, after any of which you may stop. Nothing moves yet.

        A step is PLACED for a further copy, MOVED, or EVICTED. Ctrl-C ends a long plan, with nothing changed.
        """
        first, count = ffi.new("const matchpool_move **"), ffi.new("size_t *")
        with self._lock:
            self._steps = []
            self._change(lib.matchpool_balancer_plan, first, count)
            moves = _MOVE.iter_unpack(bytes(ffi.buffer(first[0], count[0] * _MOVE.size)))
            client, server = self._clients.name_of, {**dict(enumerate(self._servers.names)), NO_SERVER: None}
            self._steps = [NamedMove(client[who], server[a], server[b], _REASONS[why]) for who, a, b, why in moves]
            return list(self._steps)

    def apply(self, steps: int | Sequence[NamedMove] | None = None) -> None:
        """Takes the first steps of the latest plan as done, and ends that plan: so many, these, or by default all.

        It raises InvalidError if there was an edit since the plan.
        """
        with self._lock:
            if isinstance(steps, Sequence):
                if list(steps) != self._steps[: len(steps)]:
                    raise InvalidError("these are not the first steps of the latest plan: use set_placement for others")
                steps = len(steps)
            self._change(lib.matchpool_balancer_apply, len(self._steps) if steps is None else size(steps, "steps"))
            self._steps = []

    def outlook(self, *, planned: bool = False) -> Outlook:
        """How good the placement is: now, or with `planned` after all of the latest plan, here and below."""
        out = ffi.new("matchpool_outlook *")
        out.size = ffi.sizeof(out[0])
        self._read(lib.matchpool_balancer_outlook, _when(planned), out, about=_about(planned))
        return Outlook(
            placed=out.placed,
            lacking=out.lacking,
            lacking_clients=out.lacking_clients,
            crowded_clients=out.crowded_clients,
            misplaced=out.misplaced,
            cost=out.cost,
            new_copies=out.new_copies,
            least=Fraction(out.least_load, out.least_weight) if out.least_weight else None,
            greatest=Fraction(out.greatest_load, out.greatest_weight) if out.greatest_weight else None,
        )

    def placements(self, *, planned: bool = False) -> dict[C, list[S]]:
        """A new dict from every client to the servers of its copies."""
        with self._lock:
            copies = self._arrays("QI", lib.matchpool_balancer_placements, _when(planned), about=_about(planned))
            placements: dict[C, list[S]] = {client: [] for client in self.clients()}
            for client, server in zip(*copies, strict=True):
                placements[self._clients.name_of[client]].append(self._servers.names[server])
            return placements

    def loads(self, *, planned: bool = False) -> dict[S, int]:
        """A new dict from every server to the number of copies on it."""
        with self._lock:
            loads = self._array("I", lib.matchpool_balancer_loads, _when(planned), about=_about(planned))
            return dict(zip(self._servers.names, loads, strict=True))

    def lacking_clients(self, *, planned: bool = False) -> list[C]:
        """The clients that have fewer copies than they want, in no promised order."""
        return self._names(self._clients, lib.matchpool_balancer_lacking_clients, _when(planned), about=_about(planned))

    def query(self, client: C) -> list[S]:
        """The servers of a client's copies now, in no promised order. An unknown client raises KeyError."""
        with self._lock:
            self.get_client(client)
            servers = self._array("I", lib.matchpool_balancer_query, self._clients.id_of[client])
            return [self._servers.names[server] for server in servers]

    def server_load(self, server: S) -> int:
        """The number of copies on a server now."""
        return int(self._value("uint32_t", lib.matchpool_balancer_server_load, self._servers.number(server)))

    def servers(self) -> list[S]:
        """Every server, in the order in which they came."""
        self._gate.check()
        return list(self._servers.names)

    def clients(self) -> list[C]:
        """Every client, in no promised order."""
        return self._names(self._clients, lib.matchpool_balancer_clients)

    def lists(self) -> list[Any]:
        """Every list's name, in no promised order."""
        return self._names(self._lists, lib.matchpool_balancer_lists)

    def get_client(self, client: C) -> Wish:
        """A client's list and the copies that it wants. An unknown client raises KeyError."""
        number, copies = ffi.new("uint64_t *"), ffi.new("uint32_t *")
        with self._lock:
            self._gate.check()
            if self._read(lib.matchpool_balancer_get_client, self._clients.id_of[client], number, copies) != Status.OK:
                raise KeyError(client)
            return Wish(self._lists.name_of.get(number[0]), copies[0])

    def get_list(self, list: Hashable) -> dict[S, int]:
        """A list's servers, each with its cost. An unknown list raises KeyError."""
        with self._lock:
            number = _EVERY_SERVER if list is None else self._lists.id_of[list]
            servers, costs = self._arrays("II", lib.matchpool_balancer_get_list, number)
            return {self._servers.names[server]: cost for server, cost in zip(servers, costs, strict=True)}

    def get_server(self, server: S) -> ServerSettings:
        """A server's weight, capacity and zone."""
        weight, capacity, zone = self._settings(self._servers.number(server))
        return ServerSettings(weight, None if capacity == _NO_LIMIT else capacity, self._zones.name_of[zone])

    def count(self, counter: BalancerCounter | str) -> int:
        """Reads a counter or a setting."""
        number = constant(BalancerCounter, counter, "counter")
        return int(self._value("uint64_t", lib.matchpool_balancer_count, number, about=f"counter {counter}"))

    def __contains__(self, client: C) -> bool:
        try:
            self.get_client(client)
        except KeyError:
            return False
        return True

    def __iter__(self) -> Iterator[C]:
        return iter(self.clients())

    def __len__(self) -> int:
        return self.count(BalancerCounter.CLIENTS)

    def __bool__(self) -> bool:
        return True

    def _summary(self) -> str:
        with self._lock:
            goal, servers, clients, placed, wanted = map(self.count, ("goal", "servers", "clients", "placed", "wanted"))
        return f" {Goal(goal).name}: {servers} servers, {clients} clients, {placed} of {wanted} copies placed"

    def _snapshot(self) -> bytes:
        return self._array("B", lib.matchpool_balancer_save).tobytes()

    def _open_snapshot(self, snapshot: bytes | bytearray | memoryview) -> None:
        data = pointer(bytes_of(memoryview(snapshot)), "B")
        self._open(lib.matchpool_balancer_load, data, len(data), about=f"{len(data)} bytes")

    def _set_weight(self, server: int, weight: int) -> None:
        self._change(lib.matchpool_balancer_set_weight, server, u32(weight, "weight"))

    def _set_capacity(self, server: int, capacity: int | None) -> None:
        self._change(lib.matchpool_balancer_set_capacity, server, _limit(capacity))

    def _set_zone(self, server: int, zone: Hashable) -> None:
        refuse_missing(zone, "zone")
        with self._lock:
            self._change(lib.matchpool_balancer_set_zone, server, self._zones.add(zone))

    def _settings(self, server: int) -> list[int]:
        out = ffi.new("uint32_t[3]")
        self._read(lib.matchpool_balancer_get_server, server, out, out + 1, out + 2)
        return [*out]

    def _list_id(self, name: Hashable) -> int:
        return _EVERY_SERVER if name is None else list_id(self._lists, name)

    def _names(self, ids: Ids[Any], function: Any, *arguments: Any, about: str = "") -> list[Any]:
        with self._lock:
            return [ids.name_of[number] for number in self._array("Q", function, *arguments, about=about)]

    def _forget(self, function: Any, ids: Ids[Any], name: Hashable) -> bool:
        with self._lock:
            self._gate.check()
            if name not in ids.id_of:
                return False
            status = self._change(function, ids.id_of[name])
            ids.forget(ids.id_of[name])
            return status == Status.OK


def _joined(rows: list[list[int]]) -> tuple[Any, Any]:
    offsets, servers = join_rows(rows, server_bytes)
    return size_array(offsets), pointer(servers, "I")


def _limit(capacity: int | None) -> int:
    return _NO_LIMIT if capacity is None else u32(capacity, "capacity")


def _when(planned: bool) -> int:
    return _PLANNED if planned else _NOW


def _about(planned: bool) -> str:
    return "reading a plan, which stands from plan() until the next apply or edit" if planned else ""
