"""Ctrl-C and stop callbacks. Each test shows from what was left undone that the call ended early."""

import random
import signal
from contextlib import contextmanager

import matchpool
import numpy as np
import pytest
from matchpool import Balancer, Hindsight, NamedPool, Pool, Prober, Table


@contextmanager
def ctrl_c(after=0.01):
    """Expects KeyboardInterrupt from a signal that comes after this much processor time, however busy the machine."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("this system has no interval timers")
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            signal.setitimer(signal.ITIMER_VIRTUAL, after)
            yield caught
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def crowd(clients):
    """Candidates for as many servers, of which the last ones take long searches."""
    return np.random.default_rng(1).integers(0, clients, (clients, 3), dtype=np.uint32)


def test_ctrl_c_keeps_the_start_of_a_batch_of_clients():
    pool, clients, rows = Pool(2_000_000), np.arange(2_000_000, dtype=np.uint64), crowd(2_000_000)
    after, done = 0.01, 0
    while done == 0:  # The signal may come while the arrays are still being checked, which a debug build does slowly.
        with ctrl_c(after := 2 * after):
            pool.insert_batch(clients, rows)
        done = pool.count("accepted") + pool.count("refused")
    assert 0 < done < len(clients) and max(pool) < done
    assert pool.insert(2**40, [], priority=1).status == matchpool.Status.NO_ROOM


@pytest.mark.parametrize("named", [False, True])
def test_a_stopped_batch_lists_its_moves_and_can_go_on(named):
    rows = crowd(30_000).tolist()
    pool, whole = NamedPool(range(30_000), seed=1) if named else Pool(30_000, seed=1), Pool(30_000, seed=1)
    whole.insert_batch(range(30_000), rows)

    def insert_from(first):
        clients = range(first, 30_000)
        pool.insert_batch(*[dict(zip(clients, rows[first:], strict=True))] if named else (clients, rows[first:]))

    pool.set_stop(iter([False, True]).__next__)
    with pytest.raises(matchpool.StoppedError, match=r"after \d+ of 30000 clients") as caught:
        insert_from(0)
    assert {move.client: move.to_server for move in pool.moves} == pool.placements() != {}
    pool.set_stop(None)
    insert_from(int(str(caught.value).split()[1]))
    assert pool.placements() == whole.placements()


def test_ctrl_c_keeps_the_start_of_a_batch_of_keys():
    table, keys = Table(), np.arange(10_000_000)
    with ctrl_c():
        table.put_batch(keys, keys)
    assert 0 < len(table) < len(keys) and all(table.get_batch(keys[: len(table)])[1])


@pytest.fixture(scope="module")
def slow_plan():
    dice = random.Random(1)
    balancer = Balancer(range(2000), seed=1)
    balancer.set_list_batch(
        {at: {dice.randrange(2000): dice.randrange(10**6) for _ in range(10)} for at in range(20_000)}
    )
    balancer.set_client_batch({at: at for at in range(20_000)}, copies=3)
    return balancer.save()


@pytest.mark.parametrize("stop", [None, lambda: False])
def test_ctrl_c_ends_a_plan(slow_plan, stop):
    balancer = Balancer.load(slow_plan)
    balancer.set_stop(stop)
    with ctrl_c():
        balancer.plan()
    with pytest.raises(matchpool.InvalidError):
        balancer.loads(planned=True)
    assert balancer.save() == slow_plan


def forecast(arrivals):
    dice = random.Random(1)
    prober = Prober(arrivals // 2, strategy="priced", arrivals=arrivals)
    for arrival in range(arrivals):
        servers = dice.sample(range(arrivals // 2), min(10, arrivals // 2))
        prober.expect(arrival, 1, [(server, dice.random(), dice.uniform(1, 9)) for server in servers], 3)
    return prober


def recording(requests, refills):
    hindsight = Hindsight(requests // 50 + 1, capacity=2)
    if refills:
        hindsight.set_refill(requests // 30 + 1, 1)
    for candidates in np.random.default_rng(1).integers(0, requests // 50 + 1, (requests, 4)):
        hindsight.request(candidates)
        hindsight.tick()
    return hindsight


def test_ctrl_c_ends_a_solve():
    prober = forecast(3000)
    with ctrl_c():
        prober.solve()
    with pytest.raises(matchpool.InvalidError):
        prober.arrive_as(0)


def test_ctrl_c_ends_a_lease_bound():
    hindsight = recording(20_000, refills=False)
    with ctrl_c() as caught:
        hindsight.lease_bound(1000)
    assert caught.traceback[-1].statement.lines[0].strip() == "raise raised"  # Not from after the call.


def one_client():
    balancer = Balancer(["a"])
    balancer.set_client("x")
    return balancer


@pytest.mark.parametrize(
    ("make", "call"),
    [
        (one_client, Balancer.plan),
        (lambda: forecast(4), Prober.solve),
        (lambda: recording(9, refills=True), Hindsight.optimum),
        (lambda: recording(9, refills=False), lambda hindsight: hindsight.lease_bound(3)),
    ],
)
def test_a_stop_callback(make, call):
    handle = make()
    for stop, kind in [
        (lambda: True, matchpool.StoppedError),
        (lambda: 1 / 0, ZeroDivisionError),
        (lambda: call(handle), matchpool.InvalidError),
    ]:
        handle.set_stop(stop)
        with pytest.raises(kind):
            call(handle)
    with pytest.raises(TypeError, match="function"):
        handle.set_stop(True)
    handle.set_stop(None)
    assert call(handle) == call(make())
