"""What all handles share: closing, threads, and agreement with the C header."""

import copy
import re
import subprocess
import sys
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import matchpool
import pytest
from matchpool import Balancer, ConcurrentTable, Counter, Finder, Hindsight, NamedPool, Planner, Pool, Prober, Table

HANDLES: list[tuple[Callable[[], Any], Callable[[Any], object]]] = [
    (lambda: Pool(1), lambda pool: pool.insert(1, [0])),
    (lambda: Pool(1), lambda pool: pool.moves),
    (NamedPool, lambda pool: pool.moves),
    (NamedPool, lambda pool: pool.release("job")),
    (Balancer, lambda balancer: balancer.plan()),
    (Balancer, lambda balancer: balancer.release("job")),
    (Balancer, lambda balancer: "job" in balancer),
    (ConcurrentTable, iter),
    (ConcurrentTable, lambda table: table.get(1)),
    (lambda: Finder(slots=1), lambda finder: finder.visits),
    (Table, len),
    (Table, iter),
    (Table, copy.copy),
    (lambda: Prober(1), lambda prober: prober.weight_earned),
    (lambda: Planner(degree=1, refills=1, capacity=1), lambda planner: planner.state()),
    (lambda: Hindsight(1), lambda hindsight: hindsight.optimum()),
]


@pytest.mark.parametrize(("make", "use"), HANDLES)
def test_a_closed_handle_raises(make: Callable[[], Any], use: Callable[[Any], object]) -> None:
    with make() as handle:
        use(handle)
    handle.close()
    assert handle.closed and type(handle).__name__ in repr(handle)
    with pytest.raises(matchpool.ClosedError):
        use(handle)


def test_a_repr_tells_the_state() -> None:
    planner, recording = Planner(degree=3, refills=0.5, capacity=4), Hindsight(capacity=[1, 2])
    planner.advance(1.5)
    recording.request([0])
    assert list(map(repr, [planner, recording, Prober(3, strategy="secretary", arrivals=1), Table(value="d")])) == [
        "<matchpool.Planner: degree 3, refills 0.5, capacity 4, at time 1.5>",
        "<matchpool.Hindsight: 2 servers, 1 requests>",
        "<matchpool.Prober SECRETARY: 3 servers, 0 earned>",
        "<matchpool.Table from 'q' to 'd': 0 entries>",
    ]


def test_a_repr_in_a_callback_does_not_raise() -> None:
    prober, seen = Prober(1), set()
    prober.set_rule(lambda edges: seen.add(repr(prober)))
    prober.best_plan([(0, 0.5, 1)], 1)
    assert seen == {"<matchpool.Prober, not readable now>"}


@pytest.mark.parametrize("make", [make for make, _ in HANDLES])
def test_a_handle_is_freed_without_waiting_for_the_collector(make: Callable[[], Any]) -> None:
    reference = weakref.ref(make())
    assert reference() is None


def test_a_handle_without_snapshots_cannot_be_copied() -> None:
    with pytest.raises(TypeError, match="Prober"):
        copy.copy(Prober(1))


def test_threads_share_a_table(threads: ThreadPoolExecutor) -> None:
    table: Table[int, int] = Table()

    def fill(start: int) -> None:
        for first in range(start, 400_000, 4_000):
            keys = range(first, first + 1_000)
            table.put_batch(keys, keys)
            assert list(table.get_batch(keys)[0]) == list(keys)

    list(threads.map(fill, range(0, 4_000, 1_000)))
    assert len(table) == 400_000


def test_the_lock_keeps_a_call_and_its_moves_together(threads: ThreadPoolExecutor) -> None:
    pool = Pool(4_000)

    def place(client: int) -> bool:
        with pool.lock:
            pool.insert(client, [client])
            return [move.client for move in pool.moves] == [client]

    assert all(threads.map(place, range(4_000))) and pool.count(Counter.PLACED) == 4_000


def test_closing_waits_for_a_call_in_another_thread(threads: ThreadPoolExecutor) -> None:
    table: Table[int, int] = Table()

    def grow() -> None:
        for entries in range(0, 10**7, 10**4):
            table.put_batch(range(entries, entries + 10**4), range(10**4))

    growing = threads.submit(grow)
    while not table and not growing.done():
        pass
    table.close()
    assert isinstance(growing.exception(), matchpool.ClosedError)


DAEMONS = """
import os, threading, time
from matchpool import *

def slowly(*arguments):
    time.sleep(0.001)
    return 1

def for_ever(work):
    while True:
        work()

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)

pool, table, balancer = Pool(1), ConcurrentTable(), Balancer()
for work in [
    lambda: pool.count("now"),
    lambda: pool.insert(1, map(slowly, [])),
    lambda: table.get(1),
    lambda: table.update_value(1, slowly),
    lambda: table.get_batch(iter(slowly, 0)),
    lambda: balancer.set_per_zone(1) or balancer.plan(),
    lambda: Table().close(),
    Table,
]:
    threading.Thread(target=for_ever, args=(work,), daemon=True).start()
os.slow_exit = SlowExit()
time.sleep(0.1)
"""


def test_python_exits_while_daemon_threads_are_in_calls() -> None:
    ended = subprocess.run([sys.executable, "-c", DAEMONS], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("prefix", "enum"),
    [
        ("POLICY", matchpool.Policy),
        ("REASON", matchpool.Reason),
        ("COUNTER", Counter),
        ("TABLE_COUNTER", matchpool.TableCounter),
        ("CHOICE", matchpool.Choice),
        ("GOAL", matchpool.Goal),
        ("BALANCER_COUNTER", matchpool.BalancerCounter),
        ("STRATEGY", matchpool.Strategy),
    ],
)
def test_an_enum_has_the_constants_of_the_header(prefix: str, enum: Any) -> None:
    header = (Path(__file__).parents[3] / "include/matchpool.h").read_text()
    constants = re.findall(rf"^#define MATCHPOOL_{prefix}_(\w+) (\d+)$", header, re.MULTILINE)
    assert {member.name: member.value for member in enum} == {name: int(number) for name, number in constants}


def test_a_kept_error_can_be_collected() -> None:
    program = """
import gc, numpy as np, matchpool
from array import array

def keep_error(call, *arguments):
    try:
        call(*arguments)
    except matchpool.Error as error:
        kept = error  # A cycle, through its traceback and this frame.
    assert kept

for ids in np.arange(2, dtype=np.uint64), memoryview(array("Q", [0, 1, 2]))[1:]:
    keep_error(matchpool.Pool(3).insert_batch, ids, np.array([[0], [9]], dtype=np.uint32))
    keep_error(matchpool.Table().put_batch, ids, [1])
    for kind in matchpool.Pool, matchpool.Table, matchpool.Balancer:
        keep_error(kind.load, ids)
    gc.collect()
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
