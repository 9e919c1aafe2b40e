import itertools
import math
import random
import weakref

import matchpool
import pytest
from matchpool import Edge, Prober, Strategy

EDGES = [Edge(0, 0.5, 9), Edge(1, 0.5, 8), Edge(2, 0.5, 2)]


def expected_weight(order: tuple[Edge, ...]) -> float:
    return sum(e.probability * e.weight * math.prod(1 - x.probability for x in order[:i]) for i, e in enumerate(order))


def one_of_the_first_two(edges: list[Edge]) -> bool:
    return sum(edge.server < 2 for edge in edges) <= 1


def test_the_best_plan_agrees_with_enumeration() -> None:
    dice = random.Random(1)
    prober = Prober(0)
    prober.set_rule(one_of_the_first_two)
    for _ in range(30):
        edges = [Edge(server, dice.random(), dice.uniform(1, 9), dice.randint(1, 3)) for server in range(5)]
        orders = (order for length in range(6) for order in itertools.permutations(edges, length))
        allowed = (order for order in orders if sum(e.cost for e in order) <= 5 and one_of_the_first_two(list(order)))
        plan = prober.best_plan(edges, 5)
        assert plan.value == pytest.approx(max(map(expected_weight, allowed)))
        assert plan.value == pytest.approx(expected_weight(tuple(edges[server] for server in plan.servers)))


def test_a_run() -> None:
    prober = Prober(3)
    prober.arrive([(0, 0.5, 9), (1, 0.5, 8, 5), (2, 0.5, 2)], patience=2)
    asked = []
    for server in iter(prober.next_probe, None):
        asked.append(server)
        prober.report(server == 2)
    assert (asked, prober.weight_earned, prober.match_of(2), prober.match_of(0)) == ([0, 2], 2, 0, None)
    prober.restart()
    assert prober.match_of(2) is None
    with pytest.raises(matchpool.InvalidError, match=r"1\.25"):
        prober.arrive([(0, 1.25, 1)], 1)
    prober.set_work_limit(1)
    with pytest.raises(matchpool.LimitError):
        prober.best_plan(EDGES, 2)


def test_a_forecast() -> None:
    prober = Prober(1, strategy=Strategy.PLAN, arrivals=1, seed=1)
    assert (prober.expect(0, 0.25, [], 1), prober.expect(0, 0.75, [(0, 0.5, 8)], 1)) == (0, 1)
    assert prober.solve() == pytest.approx(3)
    prober.clear_forecast()
    row = prober.expect_all(1, [(0, 0.5, 1)], 1)
    assert prober.solve() == pytest.approx(0.5)
    prober.arrive_as(row)
    assert prober.next_probe() == 0


def test_a_row_keeps_the_rule_that_it_came_with() -> None:
    prober = Prober(3, strategy=Strategy.RCRS, arrivals=1)
    prober.set_rule(lambda edges: one_of_the_first_two(edges))
    prober.expect(0, 1, EDGES, 2)
    prober.set_rule(lambda edges: False)
    prober.set_rule(None)
    assert prober.solve() == pytest.approx(5)


def test_greedy_lets_go_of_an_old_rule() -> None:
    prober = Prober(3)
    rule = lambda edges: True  # noqa: E731
    prober.set_rule(rule)
    prober.arrive(EDGES, 2)
    old = weakref.ref(rule)
    del rule
    prober.set_rule(lambda edges: False)
    assert old() is None and prober.next_probe() == 0


def test_a_rule_that_raises_leaves_no_wrong_solution() -> None:
    prober = Prober(3, strategy=Strategy.RCRS, arrivals=1)
    prober.set_rule(lambda edges: 1 / (len(edges) - 2) < 0)
    prober.expect(0, 1, EDGES, 2)
    with pytest.raises(ZeroDivisionError):
        prober.solve()
    with pytest.raises(matchpool.InvalidError):
        prober.arrive_as(0)


def test_a_rule_cannot_use_or_close_its_prober() -> None:
    prober = Prober(3)
    for misuse in prober.close, prober.restart:
        prober.set_rule(lambda edges, misuse=misuse: misuse())
        with pytest.raises(matchpool.InvalidError, match="callback"):
            prober.best_plan(EDGES, 2)
    prober.set_rule(None)
    assert prober.best_plan(EDGES, 2) == ([0, 1], 6.5)


def test_prices() -> None:
    prober = Prober(1, strategy="priced", arrivals=2)
    rows = prober.expect(0, 1, [(0, 1, 1)], 1), prober.expect(1, 1, [(0, 0.5, 10)], 1)
    with pytest.raises(matchpool.InvalidError, match="price of server 0"):
        prober.price(0)
    prober.solve()
    prober.arrive_as(rows[0])
    # The price p of what is still to come solves p = 0.5 * (10 - p).
    assert prober.price(0) == pytest.approx(10 / 3) and prober.next_probe() is None
    prober.arrive_as(rows[1])
    assert prober.next_probe() == 0
    with pytest.raises(matchpool.UnsupportedError):
        Prober(1).price(0)
