"""Natural code that would otherwise give a wrong answer in silence."""

import copy
import pickle
from array import array

import matchpool
import numpy as np
import pandas as pd
import pytest
from matchpool import (
    Balancer,
    Counter,
    Hindsight,
    Mask,
    NamedPool,
    Policy,
    Pool,
    Prober,
    Status,
    Strategy,
    Table,
    TableCounter,
    rebalance,
)
from scipy import sparse


@pytest.mark.parametrize(
    "call",
    [
        lambda pool, client: pool.insert_group([client + 10], [[client]]),
        lambda pool, client: pool.pin(1 // client),
        lambda pool, client: pool.unpin(1 // client),
        lambda pool, client: pool.renew(1 // client, 5),
        lambda pool, client: pool.query(1 // client).status,
    ],
)
def test_the_truth_of_a_status_warns_and_stays(call):
    pool = Pool(3)
    pool.insert(1, [2])
    success, refusal = call(pool, 1), call(pool, 2)
    with pytest.warns(RuntimeWarning, match=r"status == Status\.OK") as caught:
        assert (bool(success), bool(refusal)) == (False, True)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert success == Status.OK == 0 and refusal != Status.OK and f"{refusal:d}" == str(int(refusal))


def test_the_truth_of_a_batch_warns():
    batch = Pool(1).insert_batch([1, 2], [[0], [0]])
    with pytest.warns(RuntimeWarning, match=r"all\(batch\.placed\)"):
        assert batch
    assert np.array([7, 8])[batch.placed].tolist() == [7]


def found_of(*keys):
    table = Table()
    table.put_batch([1, 3], [10, 30])
    return table.get_batch(keys)


def test_numpy_takes_found_for_a_mask():
    values, found = found_of(1, 2, 3)
    values = np.asarray(values)
    assert values[np.asarray(found)].tolist() == values[found].tolist() == [10, 30]
    assert (~np.asarray(found)).tolist() == [False, True, False]
    assert np.shares_memory(np.asarray(found), np.asarray(found))
    twins = found[:], copy.copy(found), copy.deepcopy(found), found * 1, 1 * found, found[:1] + found[1:]
    for twin in *twins, *(pickle.loads(pickle.dumps(found, protocol)) for protocol in (2, 5)):
        assert values[twin].tolist() == [10, 30]


def test_found_is_still_an_array_of_bytes():
    _, found = found_of(1, 2, 3)
    assert found == array("B", [1, 0, 1]) == found and isinstance(found, array) and isinstance(found, Mask)
    assert (found.typecode, repr(found.tolist()), found.count(1), found.index(0)) == ("B", "[1, 0, 1]", 2, 1)
    assert bytes(found) == found.tobytes() == np.frombuffer(found, np.uint8).tobytes() == b"\1\0\1"
    for flags in found, np.asarray(found), pd.Series([True, False, True]), [True, False, True]:
        table = Table(value="B")
        table.put_batch([4, 5, 6], flags)
        assert table == {4: 1, 5: 0, 6: 1}
    with memoryview(found), pytest.raises(BufferError):
        found.append(0)
    found.append(0)
    assert len(found) == 4


TAKES_NUMBERS = [
    lambda items: Pool(3).insert(1, items),
    lambda items: Pool(3).insert_batch([1], [items]),
    lambda items: Pool(3).insert_batch(items, [[0]] * 3),
    lambda items: Pool(3).insert_batch([1], items, [0, 3]),
    lambda items: Pool(3).insert_group([1], [items]),
    lambda items: Pool(3).replace_candidates(1, items),
    lambda items: Pool(3).bottleneck(items),
    lambda items: Pool(3).set_list(1, items),
    lambda items: Hindsight(3).request(items),
    lambda items: Table().get_batch(items),
    lambda items: NamedPool(range(3)).insert("a", items),
]
FLAGS = [False, False, True]


@pytest.mark.parametrize("call", TAKES_NUMBERS)
def test_a_mask_is_not_read_as_numbers(call):
    for mask in (
        pd.Series(FLAGS),
        pd.Series(FLAGS, dtype="boolean"),
        pd.Series(FLAGS, dtype=object),
        pd.Index(FLAGS),
        np.array(FLAGS),
        list(np.array(FLAGS)),
        FLAGS,
        iter(FLAGS),
    ):
        with pytest.raises(TypeError):
            call(mask)
    for numbers in pd.Series([0, 1, 2]), pd.Series([0, 1, 2], dtype="Int64"), pd.Series([0, 1, 2], dtype="category"):
        call(numbers)


@pytest.mark.parametrize("call", TAKES_NUMBERS[:-1])
def test_found_and_masked_items_are_not_read_as_numbers(call):
    for items in found_of(1, 2, 3)[1], np.ma.array([0, 1, 2], mask=FLAGS):
        with pytest.raises(TypeError, match="mask"):
            call(items)
    call(np.ma.array([0, 1, 2]))


@pytest.mark.parametrize(
    "call",
    [
        *TAKES_NUMBERS,
        lambda frame: Pool(3).insert_batch([1, 2, 3], frame),
        lambda frame: Pool(capacity=frame),
        lambda frame: Table(key="8s").get_batch(frame),
        lambda frame: Prober(3).arrive(frame, 1),
        lambda frame: NamedPool(range(3)).insert_batch(frame),
    ],
)
def test_a_data_frame_is_not_read_as_its_labels(call):
    with pytest.raises(TypeError, match="cannot be a DataFrame: pass"):
        call(pd.DataFrame(np.full((3, 3), 2)))


def test_a_sparse_row_is_its_columns():
    for kind in sparse.csr_array, sparse.csr_matrix:
        graph = kind([[0, 0, 1], [0, 1, 1]])
        pool = Pool(3)
        for client, row in enumerate([*graph, graph[[0]]]):
            pool.insert(client, row)
        assert pool.placements() == {0: 2, 1: 1}
        with pytest.raises(TypeError, match="one row"):
            pool.insert(5, graph)


def test_a_dense_adjacency_matrix_warns():
    with pytest.warns(RuntimeWarning, match="csr_array"):
        Pool(3).insert_batch([1, 2], np.array([[0, 0, 1], [0, 1, 0]]))
    Pool(3).insert_batch([1, 2], np.array([[0, 0, 1], [0, 2, 0]]))
    Pool(2).insert_batch([1, 2], np.array([[0, 1], [1, 0]]))


def test_adopt_is_a_server_and_not_a_flag():
    for flag in False, True:
        with pytest.raises(TypeError, match="adopt"):
            Pool(2).insert(1, [0, 1], adopt=flag)


def test_a_constant_of_another_kind_warns():
    with pytest.warns(RuntimeWarning, match=r"Strategy\.GREEDY"):
        assert Pool(1, policy=Strategy.GREEDY).policy is Policy.SHORTEST_PATH
    with pytest.warns(RuntimeWarning, match=r"TableCounter\.CAPACITY"):
        Pool(1).count(TableCounter.CAPACITY)
    with pytest.warns(RuntimeWarning, match=r"Counter\.PLACED"):
        Table().count(Counter.PLACED)


def test_text_for_a_flag_warns():
    prober = Prober(1)
    prober.arrive([(0, 1, 1)], 1)
    prober.next_probe()
    for call in (
        prober.report,
        lambda text: Pool(1, waiting=text),
        lambda text: Table(fixed=text),
        lambda text: Pool(1).insert(1, [0], pinned=text),
    ):
        with pytest.warns(RuntimeWarning, match="'False'"):
            call("False")


def test_short_strings_in_an_array_are_not_joined_into_keys():
    with pytest.raises(matchpool.InvalidError, match="2 bytes, not 1"):
        Table(key="2s").get_batch(np.array([b"a", b"b"]))


@pytest.mark.parametrize("pool", [Pool(1), NamedPool([0])])
def test_comparing_an_outcome_with_a_status_warns(pool):
    outcome = pool.insert(1, [0])
    with pytest.warns(RuntimeWarning, match=r"outcome\.status ==") as caught:
        assert (outcome == Status.OK, outcome != Status.OK) == (False, True)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert outcome == (Status.OK, 0) != pool.query(2) and outcome in {(0, 0)} and outcome != "placed"


def test_zones_in_the_servers_order_are_not_one_zones_name():
    racks = {"a": 0, "b": 1}
    for zone in (0, 1), range(2), racks.values(), iter([0, 1]), np.arange(2), pd.Series(racks):
        balancer = Balancer(["a", "b"], zone=zone)
        assert [balancer.get_server(server).zone for server in "ab"] == [0, 1]
    for zone in racks.get, frozenset([0, 1]):
        with pytest.raises(TypeError, match="order of the servers"):
            Balancer(["a", "b"], zone=zone)


@pytest.mark.parametrize(
    "call",
    [
        Balancer,
        NamedPool,
        lambda series: Balancer([1, 2, "a", "b"]).set_list("costs", series),
        lambda series: Balancer([1]).set_client_batch(series),
        lambda series: rebalance({"job": series}),
    ],
)
def test_a_series_of_weights_is_not_read_as_names(call):
    with pytest.raises(TypeError, match=r"to_dict\(\)"):
        call(pd.Series({"a": 2, "b": 1}))


def test_a_column_is_not_read_by_its_row_numbers():
    frame = pd.DataFrame({"id": [1, 0], "number": [3, 2]})
    balancer = Balancer(frame["id"], weight=frame["number"].tolist())
    for call in (
        lambda: Balancer(frame["id"], weight=frame["number"]),
        lambda: NamedPool(frame["id"], capacity=frame["number"]),
        lambda: balancer.set_client_batch(["x", "y"], copies=frame["number"]),
    ):
        with pytest.raises(TypeError, match=r"tolist\(\)"):
            call()
    balancer.set_client_batch(["x", "y"], copies=frame["number"].tolist())
    assert (balancer.get_server(1).weight, balancer.get_client("x").copies) == (3, 3)
    assert Balancer(range(2), weight=frame["number"]).get_server(1).weight == 2


@pytest.mark.parametrize("missing", [np.nan, pd.NA])
def test_an_empty_cell_is_not_a_name(missing):
    for call in (
        lambda: rebalance({"x": ["a"]}, {"x": missing}),
        lambda: NamedPool(["a", missing]),
        lambda: Balancer(["a", "b"], zone=["east", missing]),
    ):
        with pytest.raises(matchpool.InvalidError, match="missing value"):
            call()


def test_a_setting_is_not_ignored_beside_a_mapping_of_servers():
    for call in lambda: Balancer({"a": 1}, weight=2), lambda: NamedPool({"a": 1}, capacity={"a": 2}):
        with pytest.raises(TypeError, match="cannot be given too"):
            call()
