"""Shared lists, the choice of a server, groups that evict, and shrink. Each holds by numbers and by names."""

import pickle

import matchpool
import pytest
from matchpool import Choice, NamedPool, Pool, Reason, Status


@pytest.fixture(params=["numbers", "names"])
def kind(request):
    """A maker of pools, and the list that they use."""
    if request.param == "numbers":
        return Pool, 0
    return lambda servers, **options: NamedPool(range(servers), **options), ("zone", "east")


@pytest.mark.parametrize(("choice", "loads"), [("spread", [6, 6, 6, 6]), (Choice.PACK, [0, 0, 4, 20])])
def test_the_choice_of_a_server(kind, choice, loads):
    make, shared = kind
    pool = make(4, capacity=20, choice=choice)
    pool.set_list(shared, range(4))
    for client in range(24):
        assert pool.insert(client, list=shared)
    assert sorted(map(pool.server_load, range(4))) == loads
    pool.set_choice("default")
    assert pool.choice is Choice.DEFAULT


def test_editing_a_list(kind):
    make, shared = kind
    pool = make(3, waiting=True)
    pool.set_list(shared, [])
    assert pool.insert(7, list=shared).status == Status.WAITING and pool.list_servers(shared) == []
    pool.list_add(shared, 2)
    assert pool.moves == [(7, None, 2, Reason.PLACED)]
    pool = pickle.loads(pickle.dumps(pool))
    pool.list_add(shared, 1)
    assert pool.list_servers(shared) == pool.client_candidates(7) == [2, 1]
    pool.list_remove(shared, 2)
    pool.insert(8, [0])
    assert pool.placements() == {7: 1, 8: 0}
    assert (pool.lists(), pool.client_list(7), pool.client_list(8)) == ([shared], shared, None)
    with pytest.raises(matchpool.InvalidError):
        pool.drop_list(shared)
    assert pool.release(7) and pool.drop_list(shared) and not pool.drop_list(shared) and pool.lists() == []


def test_mistakes(kind):
    make, shared = kind
    pool = make(1)
    for call, error in [
        (lambda: pool.insert(1), TypeError),
        (lambda: pool.insert(1, list=shared), matchpool.InvalidError),
        (lambda: pool.insert_group([1]), TypeError),
        (lambda: pool.list_add(shared, 0), matchpool.InvalidError),
        (lambda: pool.set_list(shared, [1]), matchpool.InvalidError),
        (lambda: pool.list_servers(shared), KeyError),
        (lambda: pool.client_list(1), KeyError),
        (lambda: pool.set_list(shared, [0]) or pool.insert(1, [0], list=shared), TypeError),
    ]:
        with pytest.raises(error):
            call()
    assert len(pool) == 0


def test_a_group_evicts_for_all_or_for_none(kind):
    make, shared = kind
    pool = make(1, capacity=4)
    pool.set_list(shared, [0])
    assert pool.insert_group(range(4), list=shared, priority=1, duration=9) == Status.OK
    assert pool.insert_group([4, 5], list=shared, priority=5, pinned=True) == Status.OK
    assert [move.reason for move in pool.moves].count(Reason.EVICTED) == 2 and pool.client_pinned(5)
    before = pool.placements()
    assert pool.insert_group([6, 7, 8], list=shared, priority=5) == Status.NO_ROOM and pool.placements() == before
    assert pool.client_lease_end(min(pool)) == 9


def test_a_plain_group_evicts_nobody():
    pool = Pool(1)
    pool.insert(1, [0], priority=-1)
    assert pool.insert_group([2], [[0]]) == Status.NO_ROOM
    assert pool.insert_group([2], [[0]], priority=0) == Status.OK and list(pool) == [2]


def test_shrink(kind):
    pool = kind[0](1)
    pool.reserve(100_000, 100_000)
    pool.insert(1, [0])
    held = pool.count("bytes")
    pool.shrink()
    assert pool.count("bytes") < held / 10 and pool.placements() == {1: 0}
