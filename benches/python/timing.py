"""Timing that bears a busy machine."""

import time
from collections.abc import Callable
from typing import TypeAlias

Setup: TypeAlias = Callable[[], Callable[[], object]]
"""Prepares a run, untimed, and gives it."""


def best_seconds(setups: list[Setup], rounds: int) -> list[float]:
    """The least processor time of each run, over rounds in which they take turns."""
    best = [float("inf")] * len(setups)
    for _ in range(rounds):
        for at, setup in enumerate(setups):
            run = setup()
            start = time.process_time()
            run()
            best[at] = min(best[at], time.process_time() - start)
    return best
