import copy
import itertools
import pickle
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import matchpool
import pandas as pd
import pytest
from matchpool import ALL_SERVERS, Balancer, BalancerCounter, Goal, NamedMove, Outlook, Reason, rebalance


def after(placement, steps):
    placement = {client: set(servers) for client, servers in placement.items()}
    for client, source, target, _ in steps:
        servers = placement.setdefault(client, set())
        assert target not in servers
        if source is not None:
            servers.remove(source)
        if target is not None:
            servers.add(target)
    return {client: servers for client, servers in placement.items() if servers}


def settled(servers, clients, **options):
    balancer = Balancer(servers, **options)
    balancer.set_client_batch(clients)
    balancer.plan()
    balancer.apply()
    return balancer


def test_a_new_server_takes_its_share():
    balancer = settled(["a", "b", "c"], [("topic", number) for number in range(12)])
    before = balancer.placements()
    balancer.add_server("d")
    steps = balancer.plan()
    assert [(step.to_server, step.reason) for step in steps] == [("d", Reason.MOVED)] * 3
    assert balancer.loads() == {"a": 4, "b": 4, "c": 4, "d": 0} and set(balancer.loads(planned=True).values()) == {3}
    assert balancer.outlook(planned=True) == Outlook(12, 0, 0, 0, 0, 0, 3, Fraction(3), Fraction(3))
    assert after(before, steps) == after(balancer.placements(planned=True), [])
    balancer.apply(steps[:1])
    assert balancer.query(steps[0].client) == ["d"] and len(balancer.plan()) == 2
    balancer.apply(2)
    assert balancer.plan() == [] and balancer.server_load("d") == 3 and balancer.count(BalancerCounter.STEPS) == 15
    assert repr(balancer) == "<matchpool.Balancer EVEN: 4 servers, 12 clients, 12 of 12 copies placed>"


def test_weights_in_every_form():
    weights = {"a": 1, "b": 2, "c": 3}
    for servers, weight in (weights, 1), ([*weights], [1, 2, 3]), ([*weights], pd.Series({"c": 3, "b": 2})):
        assert settled(servers, range(600), weight=weight).loads() == {"a": 100, "b": 200, "c": 300}


def test_zones_lists_and_what_is_lacking():
    balancer = Balancer(["a", "b", "c", "d"], zone={"a": ("rack", 1), "b": ("rack", 1), "c": ("rack", 1)}, goal="cheap")
    assert balancer and len(balancer) == 0 and balancer.count("goal") == Goal.CHEAP
    balancer.set_list("bids", {"a": 5, "b": 1, "c": 2, "d": 9})
    balancer.set_list_batch({"one": ["a"], "none": []})
    balancer.set_client("paper", list="bids", copies=2)
    balancer.set_client_batch({"x": "one", "y": "none"}, copies={"x": 2})
    balancer.set_capacity(ALL_SERVERS, 7)
    balancer.set_capacity("b", None)
    balancer.plan()
    assert sorted(balancer.lacking_clients(planned=True)) == ["x", "y"] and balancer.outlook(planned=True).cost == 10
    balancer.apply()
    assert {client: sorted(on) for client, on in balancer.placements().items()} == dict(paper=["b", "d"], x=["a"], y=[])
    assert [balancer.get_server(server) for server in "ab"] == [(1, 7, ("rack", 1)), (1, None, ("rack", 1))]
    assert (balancer.get_client("x"), balancer.get_list("one"), len(balancer.get_list(None))) == (
        ("one", 2),
        {"a": 0},
        4,
    )
    assert balancer.release("y") and not balancer.release("y") and "y" not in balancer and "x" in balancer
    assert balancer.drop_list("none") and not balancer.drop_list("none") and sorted(balancer.lists()) == ["bids", "one"]


def test_spreading_each_list():
    balancer = Balancer(["a", "b"])
    for topic, server in ("red", "a"), ("blue", "b"):
        balancer.set_list(topic, ["a", "b"])
        for number in range(4):
            balancer.set_client((topic, number), list=topic)
            balancer.set_placement((topic, number), server)
    assert balancer.plan() == []
    balancer.set_spread_lists(True)
    assert len(balancer.plan()) == 4


def test_a_placement_is_one_server_or_several():
    balancer = Balancer(["ab", "a", "b", ("a", "b"), 7])
    balancer.set_client("x")
    for given, meant in ("ab", ["ab"]), (("a", "b"), [("a", "b")]), (("a",), ["a"]), (7, [7]), ({7}, [7]), (None, []):
        balancer.set_placement("x", given)
        assert balancer.query("x") == meant


def test_mistakes_are_named_and_change_nothing():
    balancer = settled(range(2), [5])
    balancer.set_list(1, [0])
    balancer.set_client(6, list=1)
    before = balancer.save()
    invalid = matchpool.InvalidError
    for call, kind, words in [
        (lambda: balancer.set_client("x", list="nope"), invalid, "no list 'nope'"),
        (lambda: balancer.set_client("x", copies=65), invalid, "65"),
        (lambda: balancer.set_client_batch(["x", "x", 5], copies={5: 0}), invalid, "0"),
        (lambda: balancer.set_client_batch("xy"), TypeError, "collection of names"),
        (lambda: balancer.set_client_batch({"x": 1}, list=1), TypeError, "too"),
        (lambda: balancer.set_list("x", [0, 2]), invalid, "no server 2"),
        (lambda: balancer.set_list("x", [False, True]), TypeError, "bool"),
        (lambda: balancer.set_list("x", {0: 0.5}), TypeError, "costs"),
        (lambda: balancer.set_list(None, [0]), invalid, "every server"),
        (lambda: balancer.set_placement("x", 0), KeyError, "x"),
        (lambda: balancer.set_placement_batch({5: [], "x": 0}), KeyError, "x"),
        (lambda: balancer.add_server(2, weight=-1), OverflowError, "weight"),
        (lambda: balancer.add_server(2, zone=[]), TypeError, "unhashable"),
        (lambda: balancer.drop_list(1), invalid, "list"),
        (lambda: balancer.query("x"), KeyError, "x"),
        (lambda: balancer.get_list("x"), KeyError, "x"),
        (lambda: balancer.loads(planned=True), invalid, "plan"),
        (lambda: balancer.apply(), invalid, "plan"),
        (lambda: balancer.apply([NamedMove(6, None, 1, Reason.PLACED)]), invalid, "first steps"),
    ]:
        with pytest.raises(kind, match=words):
            call()
        assert balancer.save() == before


def test_copies_keep_the_names_and_plan_alike():
    balancer = settled({"a": 1, "b": 2}, ["x", 2**64 - 1, 3, None], zone={"a": "east"})
    balancer.add_server("c", weight=9, zone="east")
    for twin in pickle.loads(pickle.dumps(balancer)), copy.copy(balancer), copy.deepcopy(balancer):
        assert twin.plan() == balancer.plan() != [] and twin.get_server("c").zone == "east"
        twin.set_client("y")
        twin.add_server("d")
        assert (len(twin), len(balancer), len(balancer.servers())) == (5, 4, 3)
    with pytest.raises(matchpool.InvalidError, match="pickle"):
        balancer.save()


def test_snapshots_are_the_librarys():
    samples = sorted((Path(__file__).parents[3] / "tests/snapshots").glob("balancer-1-*.bin"))
    assert samples
    for sample in samples:
        balancer = Balancer.load(sample.read_bytes())
        assert sum(map(len, balancer.placements().values())) == balancer.count("placed")
        assert {balancer.get_client(client).list for client in balancer} <= {None, *balancer.lists()}
        assert Balancer.load(balancer.save()).plan() == balancer.plan()
    with pytest.raises(matchpool.CorruptError):
        Balancer.load(b"")


def test_rebalance_agrees_with_enumeration():
    dice, weights = random.Random(1), {"a": 1, "b": 2, "c": 1}

    def aims(placed):
        loads = Counter(placed.values())
        evenness = sum(Fraction(load * (load + 1), weights[server]) for server, load in loads.items())
        cost = sum(wishes[client][server] for client, server in placed.items())
        return evenness, cost, sum(server != present.get(client) for client, server in placed.items())

    for _ in range(40):
        wishes = {x: {s: dice.randrange(2) for s in dice.sample([*weights], dice.randint(1, 3))} for x in "vwxyz"}
        present = {client: dice.choice([*weights, "dead"]) for client in dice.sample("uvwxyz", 4)}
        steps = rebalance(wishes, present, servers=weights)
        reached = {client: server for client, (server,) in after({c: [s] for c, s in present.items()}, steps).items()}
        best = min(aims(dict(zip(wishes, choice, strict=True))) for choice in itertools.product(*wishes.values()))
        assert reached.keys() == wishes.keys() and aims(reached) == best


def test_rebalance_in_its_short_forms():
    assert rebalance({}) == []
    assert rebalance({"job": ["host"]}, {"old": ["host"]}, capacity=1) == [
        ("old", "host", None, Reason.EVICTED),
        ("job", None, "host", Reason.PLACED),
    ]
    steps = rebalance(range(4), servers=iter("abc"), copies=2, zone=["east", "east", "west"])
    assert Counter(step.to_server for step in steps) == {"a": 2, "b": 2, "c": 4}
    assert len(rebalance({client: iter(["a", client]) for client in "xy"}, copies=2)) == 4
    with pytest.raises(matchpool.InvalidError, match="`servers`"):
        rebalance(["job"])
    with pytest.raises(TypeError, match="collection of names"):
        rebalance({"job": "host"})
