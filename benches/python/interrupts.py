"""Prints how long Ctrl-C takes to end each long call."""

import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from matchpool import Balancer, Hindsight, Pool, Prober, Table
from timing import Setup

MOMENTS = 0.01, 0.03, 0.07, 0.13, 0.23, 0.41, 0.73, 1.31
"""The seconds into a call at which the signal comes, one run for each."""

dice = np.random.default_rng(1)


def batch_of_clients(count: int, *, as_lists: bool) -> Setup:
    array = dice.integers(0, count, (count, 3))
    clients, rows = (range(count), array.tolist()) if as_lists else (np.arange(count), array)
    return lambda: partial(Pool(count, seed=1).insert_batch, clients, rows)


def batch_of_keys(count: int) -> Setup:
    keys = np.arange(count)
    return lambda: partial(Table(seed=1).put_batch, keys, keys)


def plan(clients: int) -> Setup:
    balancer: Balancer[int, int] = Balancer(range(clients // 10), seed=1)
    servers, costs = (dice.integers(0, bound, (clients, 10)).tolist() for bound in (clients // 10, 10**6))
    balancer.set_list_batch({at: dict(zip(servers[at], costs[at], strict=True)) for at in range(clients)})
    balancer.set_client_batch({at: at for at in range(clients)}, copies=3)
    snapshot = balancer.save()
    return lambda: Balancer.load(snapshot).plan


def solve(arrivals: int) -> Setup:
    rows = [
        [(server, dice.random(), dice.uniform(1, 9)) for server in set(dice.integers(0, arrivals // 2, 10).tolist())]
        for _ in range(arrivals)
    ]

    def setup() -> Callable[[], object]:
        prober = Prober(arrivals // 2, strategy="priced", arrivals=arrivals)
        for arrival, edges in enumerate(rows):
            prober.expect(arrival, 1, edges, 3)
        return prober.solve

    return setup


def recording(requests: int, *, refills: bool) -> Hindsight:
    hindsight = Hindsight(requests // 50, capacity=2)
    if refills:
        hindsight.set_refill(requests // 50, 1)
    for candidates in dice.integers(0, requests // 50, (requests, 4)).tolist():
        hindsight.request(candidates)
        hindsight.tick()
    return hindsight


def again(call: Callable[..., object], *arguments: object) -> Setup:
    return lambda: partial(call, *arguments)


def delay(run: Callable[[], object], moment: float) -> float | None:
    """None if the call ended before the signal."""
    due = time.perf_counter() + moment
    try:
        signal.setitimer(signal.ITIMER_REAL, moment)
        run()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        return time.perf_counter() - due
    return None


CASES: dict[str, Callable[[], Setup]] = {
    "`insert_batch` of 3M clients, from NumPy": lambda: batch_of_clients(3_000_000, as_lists=False),
    "the same, from lists": lambda: batch_of_clients(3_000_000, as_lists=True),
    "`put_batch` of 30M keys into a growing table": lambda: batch_of_keys(30_000_000),
    "`plan` for 50,000 clients with costs": lambda: plan(50_000),
    "`solve` for 5,000 arrivals": lambda: solve(5_000),
    "`lease_bound` of 5,000 requests": lambda: again(recording(5_000, refills=False).lease_bound, 100),
    "`optimum` of 500,000 requests with refills": lambda: again(recording(500_000, refills=True).optimum),
}

signal.signal(signal.SIGALRM, signal.default_int_handler)
print("| call | signals | median, ms | longest, ms |\n|---|--:|--:|--:|")
for label, make in CASES.items():
    setup = make()
    delays = [seconds * 1e3 for moment in MOMENTS if (seconds := delay(setup(), moment)) is not None]
    if not delays:
        sys.exit(f"{label} ended before any signal")
    print(f"| {label} | {len(delays)} | {median(delays):,.0f} | {max(delays):,.0f} |")
