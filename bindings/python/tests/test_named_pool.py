import copy
import gc
import pickle
import random
import weakref

import matchpool
import pandas as pd
import pytest
from matchpool import ALL_SERVERS, NamedMove, NamedPool, Policy, Pool, Reason, Status


def test_a_newcomer_moves_another_client():
    pool = NamedPool({"east": 1, ("west", 2): 2})
    assert pool and len(pool) == 0
    assert pool.insert("web", ["east", ("west", 2)], adopt="east") == (Status.OK, "east")
    assert pool.insert(None, {"east"}).server == "east"
    assert pool.moves == [NamedMove("web", "east", ("west", 2), Reason.MOVED), (None, None, "east", Reason.PLACED)]
    assert pool.placements() == {"web": ("west", 2), None: "east"}
    assert not pool.insert("late", ["east"]) and "late" not in pool and pool.bottleneck(["east"]) == ["east"]
    assert pool.client_candidates("web") == pool.servers() == ["east", ("west", 2)]
    assert (pool.server_capacity(("west", 2)), pool.server_load("east"), pool.units_left(("west", 2))) == (2, 1, 1)
    assert repr(pool) == "<matchpool.NamedPool SHORTEST_PATH: 2 servers, 2 placed, 0 waiting>"


@pytest.mark.parametrize("waiting", [False, True])
def test_agrees_with_a_pool_of_numbers(waiting):
    dice = random.Random(1)
    servers = [f"server {number}" for number in range(6)]
    plain, named = Pool(6, waiting=waiting, duration=9, seed=1), NamedPool(servers, waiting=waiting, duration=9, seed=1)

    def name(client):  # Integers, which are their own ids, among names that get the highest ids.
        return 2**64 - client if client % 2 else str(client)

    def server(number):
        return None if number is None else servers[number]

    for step in range(3000):
        client, row = dice.randrange(30), dice.sample(range(len(servers)), dice.randrange(4))
        names = [servers[number] for number in row]
        match dice.randrange(10):
            case 0 | 1 | 2:
                priority = dice.randrange(-1, 2)
                status, on = plain.insert(client, row, priority=priority)
                assert named.insert(name(client), names, priority=priority) == (status, server(on))
            case 3:
                assert named.release(name(client)) == plain.release(client)
            case 4:
                assert named.replace_candidates(name(client), names)[0] == plain.replace_candidates(client, row)[0]
            case 5:
                plain.tick(), named.tick()
            case 6:
                plain.set_capacity(client % 6, step % 3), named.set_capacity(servers[client % 6], step % 3)
            case 7:
                batch = plain.insert_batch([client, client + 1], [row, row])
                outcomes = named.insert_batch({name(client): names, name(client + 1): names})
                assert [outcome.status for outcome in outcomes.values()] == list(batch.statuses)
            case 8:
                status = plain.insert_group([client, client + 1], [row, row])
                assert named.insert_group({name(client): names, name(client + 1): names}) == status
            case 9:
                method = dice.choice(["pin", "unpin", "renew"])
                assert getattr(named, method)(name(client)) == getattr(plain, method)(client)
        assert named.moves == [(name(who), server(a), server(b), why) for who, a, b, why in plain.moves]
        assert named.placements() == {name(who): servers[on] for who, on in plain.placements().items()}
        assert named.waiting_clients() == list(map(name, plain.waiting_clients()))
        assert set(named) == set(map(name, plain)) == set(named.__getstate__()["clients"])
        if step % 500 == 0:
            named = pickle.loads(pickle.dumps(named))


class Job:
    pass


def test_lets_go_of_the_names_of_clients_that_are_gone():
    pool = NamedPool(["a"], policy="ranking")
    pool.set_refill(100, 1)
    pool.set_weight(ALL_SERVERS, 2)
    served, refused, failed = Job(), Job(), Job()
    assert pool.insert(served, ["a"]) and not pool.insert(refused, ["a"]) and pool.weight_earned == 2
    with pytest.raises(matchpool.UnsupportedError):
        pool.insert(failed, ["a"], priority=1)
    references = [weakref.ref(job) for job in (served, refused, failed)]
    del served, refused, failed
    pool.tick(), pool.tick()
    gc.collect()
    assert [reference() for reference in references] == [None] * 3


def test_a_copy_is_independent():
    pool = NamedPool(["ab"], policy=Policy.FIRST_FIT)
    twin = copy.copy(pool)
    twin.add_server("c", 2)
    twin.insert("job", ["c"])
    assert (pool.servers(), list(pool), twin.clients_on("c"), twin.policy) == (["ab"], [], ["job"], Policy.FIRST_FIT)


def test_capacities():
    for capacity in [1, 3], {"b": 3}, pd.Series({"b": 3, "a": 1}):
        assert list(map(NamedPool(["a", "b"], capacity=capacity).server_capacity, "ab")) == [1, 3]


def test_mistakes_are_named_and_change_nothing():
    pool = NamedPool(["a", "b"])
    for call, kind, words in [
        (lambda: pool.insert("job", "ab"), TypeError, r"\['ab'\]"),
        (lambda: pool.insert("job", ["a", "c"]), matchpool.InvalidError, "no server 'c'"),
        (lambda: pool.insert_batch({"x": ["a"], "y": ["c"]}), matchpool.InvalidError, "no server 'c'"),
        (lambda: pool.insert_batch(["xa"]), TypeError, "must be a mapping"),
        (lambda: pool.insert(["job"], ["a"]), TypeError, "unhashable"),
        (lambda: pool.add_server("a"), matchpool.InvalidError, "already"),
        (lambda: pool.add_server(None), matchpool.InvalidError, "None"),
        (lambda: pool.add_server("c", -1), OverflowError, "capacity"),
        (lambda: pool.client_priority("job"), KeyError, "job"),
        (lambda: NamedPool(3), TypeError, "collection of names"),
        (lambda: NamedPool(["a"], capacity=[1, 2]), matchpool.InvalidError, "1 servers"),
    ]:
        with pytest.raises(kind, match=words):
            call()
    assert (pool.servers(), list(pool), pool.moves) == (["a", "b"], [], [])


def test_a_pool_of_numbers_points_here():
    with pytest.raises(TypeError, match=r"'job'.*NamedPool"):
        Pool(1).insert("job", [0])


def test_has_every_method_of_a_pool_but_snapshots():
    def public(kind):
        return {name for name in dir(kind) if not name.startswith("_")}

    assert public(Pool) - public(NamedPool) == {"save", "load"}
