import copy
import pickle
import threading

import matchpool
import numpy as np
import pytest
from matchpool import ConcurrentTable, Table

REMOVE = ConcurrentTable.REMOVE


def test_updating_a_value():
    table = ConcurrentTable()
    assert [table.update_value(key, lambda value: value * 2, 5) for key in (1, 1, 2, 3)] == [10, 20, 10, 10]
    assert table.update_value(3, lambda value: REMOVE) is table.update_value(4, lambda value: REMOVE) is REMOVE
    assert (sorted(table), sorted(table.values())) == ([1, 2], [10, 20])
    assert 20 in table.values() and 2 not in table.values()


def test_no_update_is_lost_while_it_grows(threads):
    table = ConcurrentTable()

    def count(thread):
        won = 0
        for key in range(2_000):
            table.update_value(key % 7, lambda value: value + 1, 0)
            won += table.insert(100 + key, thread)
        return won

    assert sum(threads.map(count, range(4))) == 2_000
    assert sum(table[key] for key in range(7)) == 8_000 and len(table) == 2_007


def test_loops_and_snapshots_beside_a_writer(threads):
    table, done = ConcurrentTable(), threading.Event()
    table.update({key: key for key in range(100)})

    def churn():
        key = 1_000
        while not done.is_set():
            table[key] = key
            table.pop(key - 500, None)
            key += 1

    writer = threads.submit(churn)
    try:
        for _ in range(30):
            for items in table.items(), Table.load(table.save()).items():
                assert sorted(key for key, value in items if key == value < 100) == list(range(100))
    finally:
        done.set()
    writer.result()


def fail(*arguments):
    raise ZeroDivisionError


def test_what_a_callback_raises_comes_after_the_call_and_changes_nothing():
    table = ConcurrentTable(value="B")
    table[1] = 7
    for key in 1, 2:
        for function, kind in (fail, ZeroDivisionError), (lambda _: 256, OverflowError), (lambda _: None, TypeError):
            with pytest.raises(kind):
                table.update_value(key, function)
    with pytest.raises(ZeroDivisionError):
        table.for_each(fail)
    assert table == {1: 7}


def test_a_callback_cannot_use_or_close_its_table():
    table = ConcurrentTable()
    table[1] = 7
    for misuse in lambda *_: table[1], lambda *_: table.clear(), lambda *_: table.close():
        for call in lambda function: table.update_value(1, function), table.for_each:
            with pytest.raises(matchpool.InvalidError, match="callback"):
                call(misuse)
    assert table == {1: 7}


def test_a_visitor_stops_by_false_and_not_by_none():
    table, seen = ConcurrentTable(key="2s", value=None), []
    table.update(dict.fromkeys([b"ab", b"cd", b"ef"]))
    assert table.for_each(lambda key, value: seen.append((key, value)))
    assert sorted(seen) == [(b"ab", None), (b"cd", None), (b"ef", None)]
    assert not table.for_each(lambda key, value: seen.clear() or seen.append(key) or False) and len(seen) == 1
    assert table.update_value(b"gh", lambda nothing: nothing) is None and b"gh" in table


def test_closing_lets_a_call_of_another_thread_end(threads):
    table, inside, closed = ConcurrentTable(), threading.Event(), threading.Event()
    update = threads.submit(table.update_value, 1, lambda _: inside.set() or closed.wait(20))
    assert inside.wait(20)
    table.close()
    closed.set()
    assert update.result() is True
    with pytest.raises(matchpool.ClosedError):
        table[1]


def test_batches_copies_and_snapshots():
    table = ConcurrentTable(key="I", value="d")
    small = table.nbytes
    table.reserve(10_000)
    table[3] = 0.5
    values, found = table.get_batch(np.arange(4))
    assert np.asarray(values)[found].tolist() == [0.5] and table.nbytes > small + 100_000
    plain = Table.load(table.save(), "I", "d")
    for twin in copy.copy(table), pickle.loads(pickle.dumps(table)), ConcurrentTable.load(plain.save(), "I", "d"):
        assert twin == {3: 0.5} and repr(twin) == "<matchpool.ConcurrentTable from 'I' to 'd': 1 entries>"
    with pytest.raises(matchpool.InvalidError, match="snapshot"):
        ConcurrentTable.load(table.save())
    with pytest.raises(matchpool.LimitError):
        table.reserve(2**63)
