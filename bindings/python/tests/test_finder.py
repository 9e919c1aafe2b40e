import random

import matchpool
import pytest
from matchpool import Finder, Pool, Slot


class Cuckoo:
    """A table whose keys are the tuples of their buckets."""

    def __init__(self, buckets, slots):
        self.rows = {bucket: [None] * slots for bucket in buckets}

    def free_slot(self, bucket):
        return self.rows[bucket].index(None) if None in self.rows[bucket] else None

    def resident_buckets(self, bucket, position):
        return self.rows[bucket][position]

    def follow(self, path, key):
        assert self.rows[path[0].bucket][path[0].position] is None
        for to, resident in zip(path, [*(self.rows[bucket][at] for bucket, at in path[1:]), key], strict=True):
            assert to.bucket in resident
            self.rows[to.bucket][to.position] = resident


@pytest.mark.parametrize("policy", ["shortest_path", "binary_bfs"])
def test_finds_room_whenever_a_pool_does(policy):
    dice, top = random.Random(1), 2**64 - 1
    table, pool = Cuckoo(range(top - 29, top + 1), 2), Pool(30, capacity=2)
    finder = Finder(slots=2, choices=3, policy=policy, max_visits=30, seed=1)
    lengths = set()
    for client in range(80):
        servers = dice.sample(range(30), dice.randint(2, 3))
        key = tuple(top - server for server in servers)
        path = finder.find(key, table.free_slot, table.resident_buckets)
        assert bool(path) == bool(pool.insert(client, servers)) and finder.visits > 0
        lengths.add(path and len(path))
        if path:
            table.follow(path, key)
    assert lengths >= {None, 1, 2}


def test_a_path_and_a_pinned_resident():
    finder, table = Finder(slots=1), Cuckoo([5, 6], 1)
    table.rows[5][0] = (5, 6)
    assert finder.find([5], table.free_slot, table.resident_buckets) == [Slot(6, 0), Slot(bucket=5, position=0)]
    assert finder.find([5], table.free_slot, lambda bucket, position: ()) is None
    assert repr(finder) == "<matchpool.Finder SHORTEST_PATH: 1 slots, 2 choices, at most 4096 visits>" and finder.nbytes


def test_bad_answers_raise_and_leave_the_finder_usable():
    finder = Finder(slots=2)
    for free_slot, resident_buckets, kind in [
        (lambda bucket: 1 / 0, None, ZeroDivisionError),
        (lambda bucket: 2, None, matchpool.InvalidError),
        (lambda bucket: -1, None, matchpool.InvalidError),
        (lambda bucket: False, None, matchpool.InvalidError),
        (lambda bucket: 0.5, None, TypeError),
        (lambda bucket: None, lambda bucket, position: 1 / 0, ZeroDivisionError),
        (lambda bucket: None, lambda bucket, position: [1, 2, 3], matchpool.InvalidError),
        (lambda bucket: None, lambda bucket, position: [-1], OverflowError),
        (lambda bucket: None, lambda bucket, position: None, TypeError),
        (lambda bucket: finder.find([1], len, len), None, matchpool.InvalidError),
    ]:
        with pytest.raises(kind):
            finder.find([1], free_slot, resident_buckets)
    with pytest.raises(matchpool.InvalidError):
        finder.find([1, 2, 3], len, len)
    assert finder.find([1], lambda bucket: 1, len) == [(1, 1)]
    with pytest.raises(matchpool.UnsupportedError):
        Finder(slots=1, policy="greedy")
