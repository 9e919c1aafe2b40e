"""One plan in one call."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

from .._constants import Reason
from .._errors import InvalidError
from .._names import NamedMove, Servers, as_mapping, each_of, need_mapping
from .balancer import Balancer, C, PerServer, S
from .constants import Goal


def rebalance(
    wishes: Mapping[C, Iterable[S] | Mapping[S, int] | None] | Iterable[C],
    placement: Mapping[C, S | Iterable[S] | None] | None = None,
    *,
    servers: Iterable[S] | Mapping[S, int] | None = None,
    copies: int | Mapping[C, int] = 1,
    weight: PerServer[S] = 1,
    capacity: PerServer[S] | None = None,
    zone: Any = 0,
    goal: Goal | str = Goal.EVEN,
    move_cost: int = 0,
    per_zone: int = 1,
    seed: int = 0,
) -> list[NamedMove]:
    """The steps from the present placement to the best one, as Balancer.plan gives them. Names are any hashables.

    The keywords that are not described here are Balancer's. Ctrl-C ends a long call. A copy for which there is no
    room has no step; a Balancer's `lacking_clients` names those who go short.

    Args:
        wishes: For each client the servers that it may use: their names, a mapping to the cost on each, or None for
            any. Or only the clients, if all may use any.
        placement: For each client that has copies, its server or servers now. The copies of a client that is not among
            the wishes are EVICTED first. Those on a server that is not among `servers` must leave it.
        servers: Their names, or a mapping from each name to its weight. By default, those that the wishes name.
        copies: How many each client wants: one number for all, or a mapping, in which the default is 1.
    """
    wanted = as_mapping(wishes, "wishes")
    lists, list_of = _shared_lists(dict.fromkeys(each_of(wishes, "wishes")) if wanted is None else wanted)
    if servers is None:
        if None in list_of.values():
            raise InvalidError("a client may use any server, so `servers` must say which there are")
        servers = list(dict.fromkeys(chain.from_iterable(lists.values())))
    elif not isinstance(servers, Mapping):
        servers = list(each_of(servers, "servers"))
    known = Servers(servers)
    present = need_mapping({} if placement is None else placement, "placement")
    held = {client: list(dict.fromkeys(known.one_or_many(on))) for client, on in present.items()}
    steps = [
        NamedMove(client, server, None, Reason.EVICTED)
        for client in [client for client in held if client not in list_of]
        for server in held.pop(client)
    ]

    balancer: Balancer[C, S] = Balancer(
        servers,
        weight=weight,
        capacity=capacity,
        zone=zone,
        goal=goal,
        move_cost=move_cost,
        per_zone=per_zone,
        seed=seed,
    )
    with balancer:
        balancer.set_list_batch(lists)
        for gone in dict.fromkeys(server for on in held.values() for server in on if server not in known.number_of):
            balancer.add_server(gone, weight=0)
        balancer.set_client_batch(list_of, copies=copies)
        balancer.set_placement_batch(held)
        return steps + balancer.plan()


def _shared_lists(wishes: Mapping[Any, Any]) -> tuple[dict[int, dict[Any, int]], dict[Any, int | None]]:
    """Each distinct wish as a numbered list of servers with costs, and each client's number or None."""
    lists: dict[int, dict[Any, int]] = {}
    by_contents: dict[Hashable, int] = {}
    # Thousands of clients often share one long list, which is then read once. Keeping it keeps its id from reuse.
    by_identity: dict[int, tuple[int | None, object]] = {id(None): (None, None)}
    list_of = {}
    for client, wish in wishes.items():
        if id(wish) not in by_identity:
            costs = dict(wish) if isinstance(wish, Mapping) else dict.fromkeys(each_of(wish, "a client's servers"), 0)
            number = by_contents.setdefault(frozenset(costs.items()), len(lists))
            lists.setdefault(number, costs)
            by_identity[id(wish)] = number, wish
        list_of[client] = by_identity[id(wish)][0]
    return lists, list_of
