"""The pool, by names."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from .._constants import Reason, Status
from .._errors import InvalidError
from .._handle import represent
from .._names import Ids, NamedMove, Servers, each_of, list_id, need_mapping, own_or_given
from .constants import Choice, Counter, Policy
from .pool import Pool
from .results import Outcome, compare

C = TypeVar("C", bound=Hashable)
S = TypeVar("S", bound=Hashable)
T = TypeVar("T")
Self = TypeVar("Self", bound="NamedPool[Any, Any]")

_NOBODY = 2**64 - 1
"""The id that stands for every unknown client or list."""
_ENDINGS = frozenset({Reason.RELEASED, Reason.EXPIRED, Reason.EVICTED})


class NamedOutcome(NamedTuple):
    """How a client stands. It is true if the client is placed, on the server with this name."""

    status: Status
    server: Any

    def __bool__(self) -> bool:
        return self.status is Status.OK

    def __eq__(self, other: object) -> bool:
        return compare(tuple.__eq__, self, other)

    def __ne__(self, other: object) -> bool:
        return compare(tuple.__ne__, self, other)

    def __hash__(self) -> int:
        return tuple.__hash__(self)


class NamedPool(Generic[C, S]):
    """A Pool whose clients, servers and lists are any hashable names, such as strings. Only a client can be None.

    Its methods and its other keywords mean what Pool's do. It holds a client's name only while it keeps the client, or
    lists it in `moves`. It can be copied, and pickled if the names can.

    Args:
        servers: Their names, or a mapping from each name to its capacity.
        capacity: Unless `servers` is a mapping: one number for all, a list in their order, or a mapping for some.
    """

    def __init__(
        self,
        servers: Iterable[S] | Mapping[S, int] = (),
        *,
        policy: Policy | str = Policy.SHORTEST_PATH,
        capacity: int | Iterable[int] | Mapping[S, int] = 1,
        duration: int = 0,
        waiting: bool = False,
        move_limit: int | None = None,
        choice: Choice | str = Choice.DEFAULT,
        seed: int | None = None,
    ) -> None:
        names = Servers(servers)
        pool = Pool(
            len(names.names),
            policy=policy,
            duration=duration,
            waiting=waiting,
            move_limit=move_limit,
            choice=choice,
            seed=seed,
        )
        for server, units in names.settings(own_or_given(servers, capacity, "capacity"), "capacity"):
            pool.set_capacity(server, units)
        self._adopt(pool, names, {}, {})

    def _adopt(self, pool: Pool, servers: Servers[S], clients: dict[C, int], lists: dict[Any, int]) -> None:
        self._pool, self._servers = pool, servers
        self._clients, self._lists = Ids(_NOBODY, clients.items()), Ids(_NOBODY, lists.items())
        self._lock = pool.lock
        self._moves: list[NamedMove] | None = []  # None until they are needed.
        self._touched: list[int] | None = None  # By a change that is not settled yet.

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            clients, lists = dict(self._clients.id_of), dict(self._lists.id_of)
            return {"pool": self._pool.save(), "servers": self.servers(), "clients": clients, "lists": lists}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(Pool.load(state["pool"]), Servers(state["servers"]), state["clients"], state["lists"])

    def insert(
        self,
        client: C,
        candidates: Iterable[S] | None = None,
        *,
        list: Hashable = None,
        priority: int = 0,
        duration: int = 0,
        pinned: bool = False,
        adopt: S | None = None,
    ) -> NamedOutcome:
        """Places a new client on one of its candidates: OK, NO_ROOM, WAITING or EXISTS."""
        with self._lock:
            servers = None if candidates is None else self._servers.numbers(candidates, "candidates")
            shared = None if list is None else self._list_id(list)
            present = None if adopt is None else self._servers.number(adopt)
            (number,) = self._begin([client])
            outcome = self._pool.insert(
                number, servers, list=shared, priority=priority, duration=duration, pinned=pinned, adopt=present
            )
            if outcome.status is Status.OK and len(self._pool.moves) == 1:  # Only it has changed.
                self._touched = None
            else:
                self._settle()
            return self._named(outcome)

    def insert_batch(self, wishes: Mapping[C, Iterable[S]]) -> dict[C, NamedOutcome]:
        """Inserts each client with its candidates, in order, and gives its status and its server after the batch."""
        with self._lock:
            clients, rows = self._rows(wishes)
            statuses, servers = self._pool.insert_batch(self._begin(clients), rows)
            self._settle()
            outcomes = map(NamedOutcome, map(Status, statuses), map(self._servers.name, servers))
            return dict(zip(clients, outcomes, strict=True))

    def insert_group(
        self,
        wishes: Mapping[C, Iterable[S]] | Iterable[C],
        *,
        list: Hashable = None,
        priority: int | None = None,
        duration: int = 0,
        pinned: bool = False,
    ) -> Status:
        """As Pool.insert_group. It takes each client with its candidates, or only the clients beside a list."""
        with self._lock:
            if list is None:
                (clients, rows), shared = self._rows(wishes), None
            elif isinstance(wishes, Mapping):
                raise TypeError("give either candidates or a list")
            else:
                clients, rows, shared = [*each_of(wishes, "clients")], None, self._list_id(list)
            ids = self._begin(clients)
            status = self._pool.insert_group(
                ids, rows, list=shared, priority=priority, duration=duration, pinned=pinned
            )
            self._settle()
            return status

    def replace_candidates(self, client: C, candidates: Iterable[S]) -> NamedOutcome:
        """Gives a client other candidates: OK, WAITING, NOT_FOUND, or NO_ROOM and no change. Moving policies."""
        with self._lock:
            servers = self._servers.numbers(candidates, "candidates")
            return self._named(self._change_client(self._pool.replace_candidates, client, servers))

    def release(self, client: C) -> bool:
        """Forgets a placed or waiting client, and says whether there was one."""
        return self._change_client(self._pool.release, client)

    def tick(self, ticks: int = 1) -> None:
        """Advances the clock: leases end, refills arrive, and those who wait are placed."""
        self._change(self._pool.tick, ticks)

    def renew(self, client: C, ticks: int = 0) -> Status:
        """Makes a lease end `ticks` from now, or after the pool's duration if that is 0: OK, WAITING or NOT_FOUND."""
        return self._change_client(self._pool.renew, client, ticks)

    def pin(self, client: C) -> Status:
        """Keeps a client on its server: OK, WAITING or NOT_FOUND. Moving policies."""
        return self._change_client(self._pool.pin, client)

    def unpin(self, client: C) -> Status:
        """Ends a pin: OK, WAITING or NOT_FOUND. Moving policies."""
        return self._change_client(self._pool.unpin, client)

    @property
    def moves(self) -> list[NamedMove]:
        """Every placement that the latest change altered, a newcomer's too, in an order that is safe to apply."""
        with self._lock:
            self._pool._gate.check()
            return list(self._name_moves())

    def set_duration(self, ticks: int) -> None:
        """As Pool.set_duration."""
        self._change(self._pool.set_duration, ticks)

    def set_refill(self, period: int, amount: int, chance: float = 1.0) -> None:
        """As Pool.set_refill."""
        self._change(self._pool.set_refill, period, amount, chance)

    def set_waiting(self, wait: bool) -> None:
        """As Pool.set_waiting."""
        self._change(self._pool.set_waiting, wait)

    def set_fallback(self, fall_back: bool) -> None:
        """As Pool.set_fallback."""
        self._change(self._pool.set_fallback, fall_back)

    def set_move_limit(self, moves: int | None) -> None:
        """As Pool.set_move_limit."""
        self._change(self._pool.set_move_limit, moves)

    def set_capacity(self, server: S | int, capacity: int) -> None:
        """Sets the clients that a server, or ALL_SERVERS, holds. 0 drains it."""
        self._change(self._pool.set_capacity, self._servers.number_or_all(server), capacity)

    def set_budget(self, server: S | int, units: int) -> None:
        """Sets the units that a server, or ALL_SERVERS, has now. Only with refills."""
        self._change(self._pool.set_budget, self._servers.number_or_all(server), units)

    def set_weight(self, server: S | int, weight: float) -> None:
        """Sets what a placement on a server, or on ALL_SERVERS, earns. OCR and RANKING."""
        self._change(self._pool.set_weight, self._servers.number_or_all(server), weight)

    def add_server(self, server: S, capacity: int = 1) -> None:
        """Adds a server with a new name."""
        with self._lock:
            self._servers.check_new(server)
            try:
                self._change(self._pool.add_server, capacity)
            finally:  # Ctrl-C may come just after the server is added.
                if self._pool.count(Counter.SERVERS) > len(self._servers.names):
                    self._servers.add(server)

    def reserve(self, clients: int, edges: int) -> None:
        """As Pool.reserve."""
        self._change(self._pool.reserve, clients, edges)

    def shrink(self) -> None:
        """As Pool.shrink."""
        self._change(self._pool.shrink)

    def set_stop(self, stop: Callable[[], object] | None) -> None:
        """As Pool.set_stop."""
        self._change(self._pool.set_stop, stop)

    def set_choice(self, choice: Choice | str) -> None:
        """As Pool.set_choice."""
        self._change(self._pool.set_choice, choice)

    def set_list(self, list: Hashable, servers: Iterable[S]) -> None:
        """Makes or replaces the list with this name: candidates that any number of clients share."""
        if list is None:
            raise InvalidError("None cannot name a list, since it stands for no list")
        with self._lock:
            numbers = self._servers.numbers(servers, "servers")
            with self._lists.adding([list]) as (number,):
                self._change(self._pool.set_list, number, numbers)

    def list_add(self, list: Hashable, server: S) -> None:
        """As set_list with one server more at the end."""
        with self._lock:
            self._change(self._pool.list_add, self._list_id(list), self._servers.number(server))

    def list_remove(self, list: Hashable, server: S) -> None:
        """As set_list with one server fewer."""
        with self._lock:
            self._change(self._pool.list_remove, self._list_id(list), self._servers.number(server))

    def drop_list(self, list: Hashable) -> bool:
        """Forgets a list that no client uses, and says whether there was one."""
        with self._lock:
            number = self._lists.id_of.get(list, _NOBODY)
            dropped = self._change(self._pool.drop_list, number)
            self._lists.forget(number)
            return dropped

    def query(self, client: C) -> NamedOutcome:
        """How a client stands: OK, WAITING or NOT_FOUND."""
        with self._lock:
            return self._named(self._pool.query(self._id(client)))

    def __contains__(self, client: C) -> bool:
        with self._lock:
            return self._id(client) in self._pool

    def __iter__(self) -> Iterator[C]:
        return iter(self.clients())

    def __len__(self) -> int:
        return len(self._pool)

    def __bool__(self) -> bool:
        return True

    def placements(self) -> dict[C, S]:
        """A new dict from each placed client to its server."""
        with self._lock:
            clients, servers = self._clients.name_of, self._servers.names
            return {clients[client]: servers[server] for client, server in self._pool.placements().items()}

    def count(self, counter: Counter | str) -> int:
        """Reads a counter."""
        return self._pool.count(counter)

    @property
    def policy(self) -> Policy:
        """The policy that the pool was made with."""
        return self._pool.policy

    @property
    def choice(self) -> Choice:
        """As Pool.choice."""
        return self._pool.choice

    @property
    def weight_earned(self) -> float:
        """As Pool.weight_earned."""
        return self._pool.weight_earned

    def servers(self) -> list[S]:
        """Every server, in the order in which they came."""
        self._pool._gate.check()
        return list(self._servers.names)

    def units_left(self, server: S) -> int:
        """As Pool.units_left."""
        return self._pool.units_left(self._servers.number(server))

    def server_load(self, server: S) -> int:
        """The number of clients on a server."""
        return self._pool.server_load(self._servers.number(server))

    def server_capacity(self, server: S) -> int:
        """A server's capacity."""
        return self._pool.server_capacity(self._servers.number(server))

    def client_priority(self, client: C) -> int:
        """A client's priority. An unknown client raises KeyError, here and in the other client_ methods."""
        return self._of_client(self._pool.client_priority, client)

    def client_pinned(self, client: C) -> bool:
        """As Pool.client_pinned."""
        return self._of_client(self._pool.client_pinned, client)

    def client_lease_end(self, client: C) -> int | None:
        """As Pool.client_lease_end."""
        return self._of_client(self._pool.client_lease_end, client)

    def client_candidates(self, client: C) -> list[S]:
        """As Pool.client_candidates."""
        return [self._servers.names[server] for server in self._of_client(self._pool.client_candidates, client)]

    def client_list(self, client: C) -> Any:
        """The name of a client's list, or None if it has candidates of its own."""
        with self._lock:
            number = self._of_client(self._pool.client_list, client)
            return None if number is None else self._lists.name_of[number]

    def lists(self) -> list[Any]:
        """Every list's name, in no promised order."""
        with self._lock:
            return [self._lists.name_of[number] for number in self._pool.lists()]

    def list_servers(self, list: Hashable) -> list[S]:
        """A list's servers, in its order. An unknown list raises KeyError."""
        with self._lock:
            self._pool._gate.check()
            return [self._servers.names[server] for server in self._pool.list_servers(self._lists.id_of[list])]

    def clients(self) -> list[C]:
        """Every kept client, placed or waiting, in no promised order."""
        return self._client_names(self._pool.clients)

    def clients_on(self, server: S) -> list[C]:
        """The clients on one server, in no promised order."""
        return self._client_names(self._pool.clients_on, self._servers.number(server))

    def waiting_clients(self) -> list[C]:
        """The waiting clients: highest priority first, then longest wait."""
        return self._client_names(self._pool.waiting_clients)

    def bottleneck(self, candidates: Iterable[S]) -> list[S]:
        """As Pool.bottleneck."""
        full = self._pool.bottleneck(self._servers.numbers(candidates, "candidates"))
        return [self._servers.names[server] for server in full]

    @property
    def lock(self) -> threading.RLock:
        """As Pool.lock."""
        return self._lock

    @property
    def closed(self) -> bool:
        """Whether close was called."""
        return self._pool.closed

    def close(self) -> None:
        """Frees the memory now. Any later use but close raises ClosedError."""
        with self._lock:
            self._pool.close()
            self._adopt(self._pool, self._servers, {}, {})

    def __enter__(self: Self) -> Self:
        self._pool._gate.check()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return represent(self)

    def _summary(self) -> str:
        return self._pool._summary()

    def _id(self, client: C) -> int:
        return self._clients.id_of.get(client, _NOBODY)

    def _list_id(self, name: Hashable) -> int:
        self._pool._gate.check()
        return list_id(self._lists, name)

    def _named(self, outcome: Outcome) -> NamedOutcome:
        return tuple.__new__(NamedOutcome, (outcome[0], self._servers.name(outcome[1])))  # Its own is slower.

    def _client_names(self, read: Callable[..., list[int]], *arguments: int) -> list[C]:
        with self._lock:
            return [self._clients.name_of[client] for client in read(*arguments)]

    def _of_client(self, read: Callable[[int], T], client: C) -> T:
        with self._lock:
            if client not in self:
                raise KeyError(client)
            return read(self._id(client))

    def _rows(self, wishes: object) -> tuple[list[C], list[list[int]]]:
        mapping = need_mapping(wishes, "wishes")
        return list(mapping), [self._servers.numbers(row, "candidates") for row in mapping.values()]

    def _change(self, method: Callable[..., T], *arguments: Any) -> T:
        with self._lock:
            self._begin([])
            result = method(*arguments)
            self._settle()
            return result

    def _change_client(self, method: Callable[..., T], client: C, *arguments: Any) -> T:
        with self._lock:
            result = method(*self._begin([client]), *arguments)
            self._settle()
            return result

    def _begin(self, clients: list[C]) -> list[int]:
        """Starts a change, and gives the ids of its clients. First settles one that an exception cut off."""
        self._pool._gate.check()
        self._settle()
        touched: list[int] = []
        self._touched, self._moves = touched, None
        touched.extend(map(self._clients.add, clients))
        return touched

    def _settle(self) -> None:
        """Forgets the names of the clients that the latest change left outside the pool."""
        if self._touched is None:
            return
        pool = self._pool
        gone = [number for number in self._touched if number not in pool]
        gone += [move[0] for move in pool.moves if move[3] in _ENDINGS and move[0] not in pool]
        if gone:
            self._name_moves()
            for number in gone:
                self._clients.forget(number)
        self._touched = None

    def _name_moves(self) -> list[NamedMove]:
        if self._moves is None:
            client, server = self._clients.name_of, self._servers.name
            try:
                self._moves = [NamedMove(client[who], server(a), server(b), why) for who, a, b, why in self._pool.moves]
            except KeyError:  # They are of the change before, since this one never reached the library.
                self._moves = []
        return self._moves
