"""Prints what one call from Python costs, with the loop around it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from matchpool import ConcurrentTable, NamedPool, Pool, Table
from timing import Setup, best_seconds

COUNT = 100_000
SERVERS = COUNT // 9  # Of capacity 10, so they end 90% full.

dice = np.random.default_rng(1)
KEY_ARRAY = dice.integers(0, 2**62, COUNT)
ROW_ARRAY = dice.integers(0, SERVERS, (COUNT, 3))
KEYS, ROWS = KEY_ARRAY.tolist(), ROW_ARRAY.tolist()
NAMES = [f"job {key}" for key in KEYS]
SERVER_NAMES = [f"host {server}" for server in range(SERVERS)]
NAMED_ROWS = [[SERVER_NAMES[server] for server in row] for row in ROWS]


def empty_pool() -> Pool:
    return Pool(SERVERS, capacity=10, seed=1)


def full_pool() -> Pool:
    pool = empty_pool()
    pool.insert_batch(KEY_ARRAY, ROW_ARRAY)
    return pool


def full_table() -> Table[int, int]:
    table: Table[int, int] = Table(seed=1)
    table.put_batch(KEY_ARRAY, KEY_ARRAY)
    return table


def insert(pool: Any, clients: Iterable[Any] = KEYS, rows: Iterable[Any] = ROWS) -> None:
    for client, row in zip(clients, rows, strict=True):
        pool.insert(client, row)


def insert_with_priority(pool: Pool) -> None:
    for client, row in zip(KEYS, ROWS, strict=True):
        pool.insert(client, row, priority=1)


def insert_and_read_moves(pool: Pool) -> None:
    for client, row in zip(KEYS, ROWS, strict=True):
        pool.insert(client, row)
        _ = pool.moves


def query(pool: Pool) -> None:
    for client in KEYS:
        pool.query(client)


def release(pool: Pool) -> None:
    for client in KEYS:
        pool.release(client)


def store(table: Any) -> None:
    for key in KEYS:
        table[key] = key


def look_up(table: Any) -> None:
    for key in KEYS:
        _ = table[key]


def miss(table: Any) -> None:
    for key in range(COUNT):
        table.get(key)


def full_concurrent_table() -> ConcurrentTable[int, int]:
    return ConcurrentTable.load(full_table().save())


def count(table: ConcurrentTable[int, int]) -> None:
    for key in KEYS:
        table.update_value(key, lambda value: value + 1, 0)


def on(make: Callable[[], Any], run: Callable[[Any], object]) -> Setup:
    return lambda: partial(run, make())


CASES = {
    "`pool.insert(client, row)`": on(empty_pool, insert),
    "with a priority": on(empty_pool, insert_with_priority),
    "with the row in a NumPy array": on(empty_pool, partial(insert, rows=list(ROW_ARRAY))),
    "and then `pool.moves`": on(empty_pool, insert_and_read_moves),
    "of a `NamedPool`, with strings": on(
        lambda: NamedPool(SERVER_NAMES, capacity=10, seed=1), partial(insert, clients=NAMES, rows=NAMED_ROWS)
    ),
    "`pool.query(client)`": on(full_pool, query),
    "`pool.release(client)`": on(full_pool, release),
    "a client of `insert_batch`, from NumPy": on(empty_pool, lambda pool: pool.insert_batch(KEY_ARRAY, ROW_ARRAY)),
    "a client of `insert_batch`, from lists": on(empty_pool, lambda pool: pool.insert_batch(KEYS, ROWS)),
    "`table[key] = value`": on(Table, store),
    "`table[key]`": on(full_table, look_up),
    "`table.get(absent)`": on(full_table, miss),
    "a key of `put_batch`, from NumPy": on(Table, lambda table: table.put_batch(KEY_ARRAY, KEY_ARRAY)),
    "a key of `get_batch`, from NumPy": on(full_table, lambda table: table.get_batch(KEY_ARRAY)),
    "`table[key] = value` in a `ConcurrentTable`": on(ConcurrentTable, store),
    "`table[key]` in one": on(full_concurrent_table, look_up),
    "`update_value` in one": on(full_concurrent_table, count),
    "`d[key] = value` in a `dict`": on(dict, store),
    "`d[key]` in a `dict`": on(lambda: dict.fromkeys(KEYS), look_up),
}

print("| call | ns |\n|---|--:|")
for label, seconds in zip(CASES, best_seconds(list(CASES.values()), rounds=7), strict=True):
    print(f"| {label} | {seconds / COUNT * 1e9:,.0f} |")
