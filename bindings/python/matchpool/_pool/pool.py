"""The pool."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from .._buffers import Integers, bytes_of, c_array, pointer, zeros
from .._constants import Reason, Status
from .._errors import StoppedError, error
from .._library import ffi, lib
from .._native import PoolCalls, PoolHelpers
from .._numbers import constant, i32, seed_or_random, size, u32, u64
from .._servers import capacities, server_array, server_bytes
from .._stop import Stoppable
from .._warnings import flag
from .constants import Choice, Counter, Policy
from .results import Batch, Move, Outcome, outcome_of
from .rows import packed_rows

Self = TypeVar("Self", bound="Pool")

_PIN, _LIST = 1, 4
_NO_MOVE_LIMIT = 2**32 - 1
_HELPERS = PoolHelpers(Outcome, Move, tuple(Status), (None, *Reason), server_bytes, flag, error)


class Pool(Stoppable, PoolCalls):
    """Clients on the servers 0 to `servers` - 1, each placed as it arrives.

    A client is an integer from 0 to 2**64 - 1, and lists the servers that it could use. After each method that can
    change the pool, `moves` lists the placements that changed. `len` counts placed and waiting clients, but a pool
    is true even without any. It can be pickled and copied.

    Args:
        servers: How many there are at first. Not needed beside a capacity for each.
        policy: How the pool chooses, and whether it moves clients to make room. A Policy, or its name.
        capacity: The clients that each server holds: one number for all, or one for each.
        duration: The ticks after which a placed client is forgotten; 0 for never.
        waiting: Keep clients that find no room, and place them once that is possible. Moving policies.
        move_limit: The most clients that placing one may move. SHORTEST_PATH.
        choice: Which server a client takes when several have room. A Choice, or its name.
        seed: Makes the pool's random choices repeatable.
    """

    _c_type = "matchpool_pool"
    _prefix = "matchpool"
    _c_set_stop = lib.matchpool_set_stop

    def __init__(
        self,
        servers: int | None = None,
        *,
        policy: Policy | str = Policy.SHORTEST_PATH,
        capacity: int | Integers = 1,
        duration: int = 0,
        waiting: bool = False,
        move_limit: int | None = None,
        choice: Choice | str = Choice.DEFAULT,
        seed: int | None = None,
    ) -> None:
        servers, to_set = capacities(servers, capacity)
        about = f"a pool of {servers} servers with policy {policy!r}"
        self._open(lib.matchpool_new, constant(Policy, policy, "policy"), servers, seed_or_random(seed), about=about)
        for server, units in to_set:
            self.set_capacity(server, units)
        if duration:
            self.set_duration(duration)
        if waiting:
            self.set_waiting(waiting)
        if move_limit is not None:
            self.set_move_limit(move_limit)
        if constant(Choice, choice, "choice") != Choice.DEFAULT:
            self.set_choice(choice)

    def _open(self, function: Any, *arguments: Any, about: str) -> None:
        super()._open(function, *arguments, about=about)
        self._use_gate(self._gate, _HELPERS)

    def save(self) -> bytes:
        """A snapshot of all but the move list, which every later release can load."""
        return self._array("B", lib.matchpool_save).tobytes()

    @classmethod
    def load(cls: type[Self], snapshot: bytes | bytearray | memoryview) -> Self:
        """The pool that was saved. Other bytes raise CorruptError."""
        data = pointer(bytes_of(memoryview(snapshot)), "B")
        pool = cls.__new__(cls)
        pool._open(lib.matchpool_load, data, len(data), about=f"{len(data)} bytes")
        return pool

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(),)

    def insert_batch(
        self, clients: Integers, candidates: Integers | Iterable[Integers], offsets: Integers | None = None
    ) -> Batch:
        """Inserts clients in order, in one call of the library.

        `candidates` has a row for each client: a two-dimensional array of servers, lists, or a SciPy sparse array whose
        stored entries are the edges. With `offsets` it is flat, and client i has candidates[offsets[i]:offsets[i + 1]].

        A server out of range stops the batch before it begins. Any other error stops it at one client, which the
        exception names, and keeps those before it. So does Ctrl-C.
        """
        ids, starts, flat = packed_rows(clients, candidates, offsets, self._server_count)
        batch = Batch(zeros("i", len(ids)), zeros("I", len(ids)))
        outputs = pointer(batch.statuses, "i"), pointer(batch.servers, "I")
        done = ffi.new("size_t *")
        with self._lock:
            status = self._call(lib.matchpool_insert_batch, ids, starts, flat, len(ids), *outputs, done)
            about = f"after {done[0]} of {len(ids)} clients"
            if (raised := self._why_stopped()) is not None:
                raise StoppedError(f"{about}: {raised}") if type(raised) is StoppedError else raised
            if status < 0:
                raise error(status, self._message(), about=about)
        return batch

    def insert_group(
        self,
        clients: Integers,
        candidates: Integers | Iterable[Integers] | None = None,
        offsets: Integers | None = None,
        *,
        list: int | None = None,
        priority: int | None = None,
        duration: int = 0,
        pinned: bool = False,
    ) -> Status:
        """Places all of these clients, given as to insert_batch, or none: OK, NO_ROOM or EXISTS. Moving policies.

        The keywords are those of insert, for every member. A group never waits. With any keyword, it evicts the fewest
        and lowest clients of a lower priority than its own, by default 0, if that makes room for all.
        """
        if (candidates is None) == (list is None) or (list is not None and offsets is not None):
            raise TypeError("give either candidates or a list")
        if candidates is None:
            ids, starts, flat = c_array(clients, "Q", "clients"), ffi.NULL, ffi.NULL
        else:
            ids, starts, flat = packed_rows(clients, candidates, offsets, self._server_count)
        if list is None and priority is None and not duration and not pinned:
            return Status(self._change(lib.matchpool_insert_group, ids, starts, flat, len(ids)))
        options = ffi.new("matchpool_insert_options *")
        options.size = ffi.sizeof(options[0])
        options.duration = u64(duration, "duration")
        options.priority = i32(priority or 0, "priority")
        options.flags = (_PIN if flag(pinned, "pinned") else 0) | (0 if list is None else _LIST)
        options.list = u64(list or 0, "list")
        return Status(self._change(lib.matchpool_insert_group_with, ids, starts, flat, len(ids), options))

    def replace_candidates(self, client: int, candidates: Integers) -> Outcome:
        """Gives a client other candidates: OK, WAITING, NOT_FOUND, or NO_ROOM and no change. Moving policies."""
        servers = server_array(candidates)
        out = ffi.new("uint32_t *")
        status = self._change(lib.matchpool_replace_candidates, u64(client, "client"), servers, len(servers), out)
        return outcome_of(status, out[0])

    def tick(self, ticks: int = 1) -> None:
        """Advances the clock: leases end, refills arrive, and those who wait are placed."""
        self._change(lib.matchpool_tick, u64(ticks, "ticks"))

    def renew(self, client: int, ticks: int = 0) -> Status:
        """Makes a lease end `ticks` from now, or after the pool's duration if that is 0: OK, WAITING or NOT_FOUND."""
        return Status(self._change(lib.matchpool_renew, u64(client, "client"), u64(ticks, "ticks")))

    def pin(self, client: int) -> Status:
        """Keeps a client on its server: OK, WAITING or NOT_FOUND. Moving policies."""
        return Status(self._change(lib.matchpool_pin, u64(client, "client")))

    def unpin(self, client: int) -> Status:
        """Ends a pin: OK, WAITING or NOT_FOUND. Moving policies."""
        return Status(self._change(lib.matchpool_unpin, u64(client, "client")))

    def set_duration(self, ticks: int) -> None:
        """Forgets each client `ticks` after it gained its place; 0 for never. Before the first insert only."""
        self._change(lib.matchpool_set_duration, u64(ticks, "ticks"))

    def set_refill(self, period: int, amount: int, chance: float = 1.0) -> None:
        """Makes units a budget that placements spend for good, and refills it.

        Every `period` ticks, each server gains `amount` with probability `chance`, up to its capacity. Irrevocable
        policies but OCR, and before the first insert only.
        """
        self._change(lib.matchpool_set_refill, u64(period, "period"), u32(amount, "amount"), chance)

    def set_waiting(self, wait: bool) -> None:
        """Whether clients that find no room are kept. Moving policies, and before the first insert only."""
        self._change(lib.matchpool_set_waiting, flag(wait, "waiting"))

    def set_fallback(self, fall_back: bool) -> None:
        """Whether OCR takes a free candidate when the one it selected is busy. Before the first insert only."""
        self._change(lib.matchpool_set_fallback, flag(fall_back, "fall_back"))

    def set_move_limit(self, moves: int | None) -> None:
        """Sets the most clients that placing one may move; None for no limit. SHORTEST_PATH."""
        self._change(lib.matchpool_set_move_limit, _NO_MOVE_LIMIT if moves is None else u32(moves, "moves"))

    def set_capacity(self, server: int, capacity: int) -> None:
        """Sets the clients that a server, or ALL_SERVERS, holds. A moving policy moves or evicts those over it."""
        self._change(lib.matchpool_set_capacity, u32(server, "server"), u32(capacity, "capacity"))

    def set_budget(self, server: int, units: int) -> None:
        """Sets the units that a server, or ALL_SERVERS, has now. Only with refills."""
        self._change(lib.matchpool_set_budget, u32(server, "server"), u32(units, "units"))

    def set_weight(self, server: int, weight: float) -> None:
        """Sets what a placement on a server, or on ALL_SERVERS, earns. OCR and RANKING."""
        self._change(lib.matchpool_set_weight, u32(server, "server"), weight)

    def add_server(self, capacity: int = 1) -> int:
        """Adds a server, and gives its number."""
        return int(self._changed("uint32_t", lib.matchpool_add_server, u32(capacity, "capacity")))

    def reserve(self, clients: int, edges: int) -> None:
        """Makes room for this many clients, with `edges` candidates among them."""
        self._change(lib.matchpool_reserve, size(clients, "clients"), size(edges, "edges"))

    def shrink(self) -> None:
        """Gives back the memory that the kept clients do not need, and any reserved."""
        self._change(lib.matchpool_shrink)

    def set_choice(self, choice: Choice | str) -> None:
        """Sets which server a client takes when several have room. It moves nobody. SHORTEST_PATH and BINARY_BFS."""
        self._change(lib.matchpool_set_choice, constant(Choice, choice, "choice"))

    def set_list(self, list: int, servers: Integers) -> None:
        """Makes or replaces the list with this id: candidates that any number of clients share. Not under FOREST.

        A moving policy moves the clients whose server has left the list, and places those who wait where they now fit.
        """
        numbers = server_array(servers, "servers")
        self._change(lib.matchpool_set_list, u64(list, "list"), numbers, len(numbers))

    def list_add(self, list: int, server: int) -> None:
        """As set_list with one server more at the end."""
        self._change(lib.matchpool_list_add, u64(list, "list"), u32(server, "server"))

    def list_remove(self, list: int, server: int) -> None:
        """As set_list with one server fewer."""
        self._change(lib.matchpool_list_remove, u64(list, "list"), u32(server, "server"))

    def drop_list(self, list: int) -> bool:
        """Forgets a list that no client uses, and says whether there was one."""
        return self._change(lib.matchpool_drop_list, u64(list, "list")) == Status.OK

    def __contains__(self, client: int) -> bool:
        return PoolCalls.query(self, client)[0] is not Status.NOT_FOUND

    def __iter__(self) -> Iterator[int]:
        return iter(self.clients())

    def __len__(self) -> int:
        with self._lock:
            return self.count(Counter.PLACED) + self.count(Counter.WAITING)

    def __bool__(self) -> bool:
        return True

    def placements(self) -> dict[int, int]:
        """A new dict from each placed client to its server."""
        with self._lock:
            query = super().query
            return {client: server for client in self.clients() if (server := query(client)[1]) is not None}

    def count(self, counter: Counter | str) -> int:
        """Reads a counter."""
        number = constant(Counter, counter, "counter")
        return int(self._value("uint64_t", lib.matchpool_count, number, about=f"counter {counter}"))

    @property
    def policy(self) -> Policy:
        """The policy that the pool was made with."""
        return Policy(self._value("uint32_t", lib.matchpool_get_policy))

    @property
    def choice(self) -> Choice:
        """Which server a client takes when several have room."""
        return Choice(self._value("uint32_t", lib.matchpool_get_choice))

    @property
    def weight_earned(self) -> float:
        """The sum, over all placements so far, of the weight that the server then had."""
        return float(self._value("double", lib.matchpool_weight_earned))

    def units_left(self, server: int) -> int:
        """A server's budget under refills, and else its capacity less its load, or 0."""
        return self._of_server(lib.matchpool_units_left, server)

    def server_load(self, server: int) -> int:
        """The number of clients on a server."""
        return self._of_server(lib.matchpool_server_load, server)

    def server_capacity(self, server: int) -> int:
        """A server's capacity."""
        return self._of_server(lib.matchpool_server_capacity, server)

    def client_priority(self, client: int) -> int:
        """A client's priority. An unknown client raises KeyError, here and in the other client_ methods."""
        return self._of_client("int32_t", lib.matchpool_client_priority, client)

    def client_pinned(self, client: int) -> bool:
        """Whether a client is pinned, or will be once it is placed."""
        return bool(self._of_client("bool", lib.matchpool_client_pinned, client))

    def client_lease_end(self, client: int) -> int | None:
        """The time at which a client's lease ends, or None if it waits or is held until released."""
        return self._of_client("uint64_t", lib.matchpool_client_lease_end, client) or None

    def client_candidates(self, client: int) -> list[int]:
        """A client's candidates as it listed them, without repeats."""
        with self._lock:
            if client not in self:
                raise KeyError(client)
            return self._array("I", lib.matchpool_client_candidates, u64(client, "client")).tolist()

    def client_list(self, client: int) -> int | None:
        """The id of a client's list, or None if it has candidates of its own."""
        with self._lock:
            if client not in self:
                raise KeyError(client)
            number: int | None = self._value("uint64_t", lib.matchpool_client_list, u64(client, "client"))
            return number

    def lists(self) -> list[int]:
        """Every list's id, in no promised order."""
        return self._array("Q", lib.matchpool_lists).tolist()

    def list_servers(self, list: int) -> list[int]:
        """A list's servers, in its order. An unknown list raises KeyError."""
        with self._lock:
            if self._call(lib.matchpool_list_servers, u64(list, "list"), ffi.NULL, 0, ffi.NULL) == Status.NOT_FOUND:
                raise KeyError(list)
            return self._array("I", lib.matchpool_list_servers, u64(list, "list")).tolist()

    def clients(self) -> list[int]:
        """Every kept client, placed or waiting, in no promised order."""
        return self._array("Q", lib.matchpool_clients).tolist()

    def clients_on(self, server: int) -> list[int]:
        """The clients on one server, in no promised order."""
        return self._array("Q", lib.matchpool_clients_on, u32(server, "server"), about=f"server {server}").tolist()

    def waiting_clients(self) -> list[int]:
        """The waiting clients: highest priority first, then longest wait."""
        return self._array("Q", lib.matchpool_waiting_clients).tolist()

    def bottleneck(self, candidates: Integers) -> list[int]:
        """The servers on any of which one more unit would make room for these candidates; none if there is room."""
        servers = server_array(candidates)
        about = f"the bottleneck of {len(servers)} candidates"
        return self._array("I", lib.matchpool_bottleneck, servers, len(servers), about=about).tolist()

    def _summary(self) -> str:
        with self._lock:
            servers, placed, waiting = map(self.count, (Counter.SERVERS, Counter.PLACED, Counter.WAITING))
            return f" {self.policy.name}: {servers} servers, {placed} placed, {waiting} waiting"

    def _server_count(self) -> int:
        return self.count(Counter.SERVERS)

    def _of_server(self, function: Any, server: int) -> int:
        return int(self._value("uint32_t", function, u32(server, "server"), about=f"server {server}"))

    def _of_client(self, c_type: str, function: Any, client: int) -> int:
        value = self._value(c_type, function, u64(client, "client"))
        if value is None:
            raise KeyError(client)
        return int(value)
