import copy
import inspect
import pickle
import random
from typing import Any

import matchpool
import numpy as np
import pytest
from matchpool import ALL_SERVERS, NO_SERVER, Counter, Move, Policy, Pool, Reason, Status
from scipy import sparse


def test_a_newcomer_moves_another_client() -> None:
    pool = Pool(2)
    big = 2**64 - 1
    assert pool.insert(big, [0, 1], adopt=0) == (Status.OK, 0)
    outcome = pool.insert(2, [0])
    assert outcome and outcome.server == 0
    assert pool.moves == [Move(big, 0, 1, Reason.MOVED), Move(2, None, 0, Reason.PLACED)]
    assert pool.query(big).server == 1 and pool.count(Counter.MOVES) == 1
    assert sorted(pool) == [2, big] and pool.clients_on(1) == [big] and pool.client_candidates(big) == [0, 1]
    assert repr(pool) == "<matchpool.Pool SHORTEST_PATH: 2 servers, 2 placed, 0 waiting>"

    refused = pool.insert(3, [1])
    assert not refused and refused == (Status.NO_ROOM, None) and pool.moves == []
    assert sorted(pool.bottleneck([1])) == [0, 1]
    assert pool.insert(2, [1]).status is Status.EXISTS
    assert pool.release(2) and not pool.release(2) and 2 not in pool
    assert pool.bottleneck([1]) == []


def test_keyword_options() -> None:
    pool = Pool(2, policy=Policy.TIERED, waiting=True, duration=10)
    assert pool.insert(1, [0, 1], adopt=1, pinned=True, duration=3, priority=-4).server == 1
    assert (pool.client_pinned(1), pool.client_priority(1), pool.client_lease_end(1)) == (True, -4, 3)
    assert pool.insert(2, [1]).status is Status.WAITING
    assert 2 in pool and pool.waiting_clients() == [2] and pool.client_lease_end(2) is None
    assert pool.unpin(1) is Status.OK and pool.client_lease_end(2) == 10
    assert pool.renew(2, 1) is Status.OK and pool.pin(9) is Status.NOT_FOUND
    pool.tick()
    assert pool.moves == [Move(2, 1, None, Reason.EXPIRED)]
    assert pool.replace_candidates(1, [1]).server == 1


def test_a_move_limit_of_zero_is_a_limit() -> None:
    pool = Pool(2, move_limit=0)
    pool.insert(1, [0, 1], adopt=0)
    assert not pool.insert(2, [0])
    pool.set_move_limit(None)
    assert pool.insert(2, [0])


def test_servers_and_budgets() -> None:
    pool = Pool(1, policy=Policy.RANKING, capacity=9)
    pool.set_refill(2, 3)
    pool.set_budget(ALL_SERVERS, 1)
    pool.set_weight(0, 2.5)
    pool.reserve(10, 10)
    assert pool.insert(1, [0]) and pool.server_load(0) == 1 and not pool.insert(2, [0])
    pool.tick(2)
    assert (pool.units_left(0), pool.weight_earned, pool.policy) == (3, 2.5, Policy.RANKING)
    assert pool.add_server(4) == 1 and pool.server_capacity(1) == 4
    Pool(1, policy=Policy.OCR).set_fallback(False)


def test_errors_carry_the_message() -> None:
    pool = Pool(2, policy=Policy.FIRST_FIT)
    with pytest.raises(matchpool.InvalidError, match="77"):
        pool.insert(1, [77])
    with pytest.raises(ValueError, match=r"^server 5: invalid"):
        pool.units_left(5)
    with pytest.raises(matchpool.UnsupportedError):
        pool.bottleneck([0])
    with pytest.raises(matchpool.LimitError, match="2147483648 servers"):
        Pool(2**31)
    for method in pool.client_priority, pool.client_pinned, pool.client_lease_end, pool.client_candidates:
        with pytest.raises(KeyError):
            method(1)
    assert pool.insert(1, [1])


def test_a_batch_is_its_inserts_in_order() -> None:
    dice = random.Random(1)
    rows = [dice.sample(range(60), dice.randrange(4)) for _ in range(100)]
    single, batched = Pool(60, seed=1), Pool(60, seed=1)
    statuses = [single.insert(client, row).status for client, row in enumerate(rows)]
    batch = batched.insert_batch(range(100), map(iter, rows))
    assert list(batch.statuses) == statuses and Status.NO_ROOM in statuses
    assert [None if server == NO_SERVER else server for server in batch.servers] == [
        single.query(client).server for client in range(100)
    ]


def test_a_batch_that_fails_says_how_far_it_came() -> None:
    pool = Pool(2, policy=Policy.FOREST)
    with pytest.raises(matchpool.InvalidError, match="after 1 of 2 clients"):
        pool.insert_batch([1, 2], [[0, 1], [0, 1]])
    assert list(pool) == [1]


def test_a_group_is_all_or_nothing() -> None:
    pool = Pool(2)
    assert pool.insert_group([1, 2], [[0], [0]]) is Status.NO_ROOM and list(pool) == []
    assert pool.insert_group([1, 2], [0, 1, 0], offsets=[0, 2, 3]) is Status.OK and pool.query(1).server == 1


@pytest.mark.parametrize("offsets", [[], [0, 1], [0, 1, 2, 2], [0, 1, 3], [0, 9, 2]])
def test_offsets_that_disagree_are_refused(offsets: list[int]) -> None:
    with pytest.raises(matchpool.InvalidError):
        Pool(2).insert_batch([1, 2], [0, 1], offsets)


@pytest.mark.parametrize("policy", Policy)
def test_a_pickled_pool_decides_as_the_original(policy: Policy) -> None:
    pool = Pool(81, policy=policy, duration=7)
    for client in range(40):
        if client == 20:
            twins = pickle.loads(pickle.dumps(pool)), copy.copy(pool)
        for each in (pool, *twins) if client >= 20 else (pool,):
            each.tick()
            each.insert(client, [client, client + 1, client + 41])
            assert each.moves == pool.moves != []


def test_a_damaged_snapshot_is_refused() -> None:
    snapshot = Pool(3).save()
    assert Pool.load(memoryview(snapshot)).count(Counter.SERVERS) == 3
    for damaged in b"", snapshot[:-1], matchpool.Table().save():
        with pytest.raises(matchpool.CorruptError):
            Pool.load(damaged)


def test_constants_by_name() -> None:
    assert Pool(1, policy="ranking").policy is Policy.RANKING and Pool(1, policy="First-Fit").policy is Policy.FIRST_FIT
    assert Pool(3).count("servers") == 3
    with pytest.raises(matchpool.InvalidError, match=r"'best', which is not one of shortest_path, binary_bfs"):
        Pool(1, policy="best")


def test_a_capacity_for_each_server() -> None:
    for pool in Pool(2, capacity=[2, 3]), Pool(capacity=np.array([2, 3])), Pool(capacity=iter((2, 3))):
        assert (pool.count(Counter.SERVERS), pool.server_capacity(0), pool.server_capacity(1)) == (2, 2, 3)
    assert Pool(2, capacity=np.array(4)).server_capacity(1) == 4
    with pytest.raises(matchpool.InvalidError, match="3 servers, but 2 capacities"):
        Pool(3, capacity=[2, 3])
    for unordered in {0: 2, 1: 3}, {2, 3}:
        with pytest.raises(TypeError, match="order"):
            Pool(2, capacity=unordered)
    with pytest.raises(TypeError, match="number of servers"):
        Pool()


def test_placements_and_length() -> None:
    pool = Pool(2, waiting=True)
    assert pool and len(pool) == 0 and pool.placements() == {}
    pool.insert_batch([7, 8, 9], [[1], [0], [0]])
    assert pool.placements() == {7: 1, 8: 0} and len(pool) == 3


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok"])
def test_a_sparse_array_as_candidates(layout: str) -> None:
    graph = sparse.csr_array([[0, 5, 5], [0, 5, 0], [0, 0, 0]]).asformat(layout)
    pool = Pool(3)
    assert list(pool.insert_batch([7, 8, 9], graph).servers) == [2, 1, NO_SERVER]
    assert Pool(3).insert_group([7, 8], graph.tocsr()[:2]) == Status.OK
    with pytest.raises(matchpool.InvalidError, match="2 clients, but 3 rows"):
        pool.insert_batch([1, 2], graph)


def test_every_kind_of_collection_gives_the_same_candidates() -> None:
    for count in 0, 3, 100:
        servers = range(count)
        kinds = [list, tuple, set, frozenset, iter, dict.fromkeys, np.array, lambda s: list(np.array(s)), lambda s: s]
        pool = Pool(100, capacity=99)
        for client, kind in enumerate(kinds if count else kinds[:6]):
            assert bool(pool.insert(client, kind(servers))) == (count > 0)
            assert not count or sorted(pool.client_candidates(client)) == list(servers)


def test_a_subclass_overrides_the_compiled_methods() -> None:
    class Urgent(Pool):
        def __init__(self, label: str) -> None:
            with pytest.raises(AttributeError, match="__init__"):
                self.release(1)
            super().__init__(1)

        def insert(self, client: int, candidates: Any = None, **options: Any) -> Any:
            return super().insert(client=client, candidates=candidates, priority=client, duration=None)

    pool = Urgent("night")
    assert pool.insert(1, [0]) and pool.insert(2, [0]) and pool.placements() == {2: 0}
    assert inspect.signature(Pool.insert).parameters["priority"].default == 0
    assert list(inspect.signature(Pool).parameters)[:2] == ["servers", "policy"]
