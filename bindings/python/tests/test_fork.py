"""A child process has copies of the handles, but none of the other threads."""

import os
import signal
import threading

import matchpool
import pytest
from matchpool import Balancer, ConcurrentTable, NamedPool, Pool, Prober, Table

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


def holds_in_a_child(check):
    child = os.fork()
    if child == 0:
        signal.alarm(20)
        try:
            check()
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0


def holds_while_a_thread_is_in(work, check):
    """`work` calls its argument at the point where the fork is to come."""
    reached, forked = threading.Event(), threading.Event()

    def pause(*arguments):
        reached.set()
        return forked.wait()

    thread = threading.Thread(target=work, args=(pause,))
    thread.start()
    assert reached.wait(20)
    try:
        return holds_in_a_child(check)
    finally:
        forked.set()
        thread.join()


def is_lost(handle, use):
    with pytest.raises(matchpool.ClosedError, match="forked"):
        use()
    assert "closed" in repr(handle)
    handle.close()


def test_a_handle_in_a_call_is_lost_and_the_others_are_not():
    prober, idle = Prober(2), Pool(1)

    def plan(pause):
        prober.set_rule(pause)
        prober.best_plan([(0, 0.5, 1), (1, 0.5, 1)], 2)

    def check():
        is_lost(prober, prober.restart)
        assert idle.insert(1, [0])

    assert holds_while_a_thread_is_in(plan, check)
    prober.restart()


@pytest.mark.parametrize("make", [lambda: Pool(1), Table, NamedPool, Balancer])
def test_a_handle_whose_lock_is_held_is_lost(make):
    handle = make()

    def hold(pause):
        with handle.lock:
            pause()

    assert holds_while_a_thread_is_in(hold, lambda: is_lost(handle, lambda: 1 in handle))


def test_a_concurrent_table_in_a_call_is_lost():
    table = ConcurrentTable()
    assert holds_in_a_child(lambda: table.insert(1, 1))
    assert holds_while_a_thread_is_in(lambda pause: table.update_value(1, pause), lambda: is_lost(table, table.clear))


def test_the_forking_thread_may_hold_the_lock():
    pool = Pool(1)
    with pool.lock:
        assert holds_in_a_child(lambda: pool.insert(1, [0]))
