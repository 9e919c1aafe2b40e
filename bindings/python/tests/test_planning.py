import matchpool
import pytest
from matchpool import ALL_SERVERS, Hindsight, Planner


def test_the_planner_without_refills_serves_what_it_starts_with() -> None:
    planner = Planner(degree=3, refills=0, capacity=4)
    planner.start(2)
    assert planner.state().shares == [0, 0, 1, 0, 0]
    planner.advance(50)
    assert planner.state().served == pytest.approx(2)
    assert planner.steady_state().shares == pytest.approx([1, 0, 0, 0, 0])
    with pytest.raises(matchpool.InvalidError, match="degree -1"):
        Planner(degree=-1, refills=0, capacity=4)


def test_hindsight() -> None:
    budgets = Hindsight(1, capacity=9)
    budgets.set_budget(ALL_SERVERS, 1)
    budgets.set_refill(3, 2)
    budgets.tick(3)
    budgets.refill(0, 4)
    leases = Hindsight(1)
    for _ in range(10):
        budgets.request([0])
        leases.request([0])
        leases.tick()
    assert budgets.optimum() == 1 + 2 + 4 and leases.lease_bound(2) == pytest.approx(5)
