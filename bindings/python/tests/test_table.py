import copy
import pickle
import random
from collections.abc import MutableMapping
from typing import Any

import matchpool
import pytest
from matchpool import Table, TableCounter

SAMPLES: dict[str | None, list[Any]] = {
    "b": [-128, 127],
    "H": [0, 65535],
    "i": [-(2**31), 7],
    "q": [-(2**63), 2**63 - 1],
    "Q": [2**64 - 1, 2**53 + 1],
    "3s": [b"\0\0\0", b"a\0b"],
    "d": [0.1, -1e300],
    None: [None, None],
}


@pytest.mark.parametrize("kind", [Table, matchpool.ConcurrentTable])
def test_agrees_with_a_dict(kind: type) -> None:
    table = kind(seed=1)
    model: dict[int, int] = {}
    dice = random.Random(1)
    for step in range(20_000):
        key = dice.randrange(-500, 500)
        assert (key in table, table.get(key), len(table)) == (key in model, model.get(key), len(model))
        match dice.randrange(5):
            case 0 | 1:
                table[key] = model[key] = step
            case 2:
                assert table.setdefault(key, step) == model.setdefault(key, step)
            case 3:
                assert table.pop(key, None) == model.pop(key, None)
            case 4 if model:
                key, value = table.popitem()
                assert model.pop(key) == value
    assert isinstance(table, MutableMapping) and table == model != {}
    table.clear()
    for missing in table.popitem, lambda: table[1], lambda: table.__delitem__(1):
        with pytest.raises(KeyError):
            missing()


@pytest.mark.parametrize("value", SAMPLES)
@pytest.mark.parametrize("key", ["b", "Q", "3s"])
def test_formats_survive_pickles_and_copies(key: str, value: str | None) -> None:
    entries = dict(zip(SAMPLES[key], SAMPLES[value], strict=True))
    table: Table[Any, Any] = Table(key=key, value=value, choices=3)
    table.update(entries)
    twins = pickle.loads(pickle.dumps(table)), copy.copy(table), copy.deepcopy(table)
    table.close()
    for twin in twins:
        assert dict(twin) == entries and twin.count(TableCounter.CHOICES) == 3


def test_a_pickle_names_no_private_module() -> None:
    assert b"matchpool._" not in pickle.dumps((Table(), matchpool.Pool(1), matchpool.Policy.OCR))


def test_what_does_not_fit_is_refused() -> None:
    table: Table[Any, Any] = Table(key="2s", value="B")
    for key, value, kind in [
        (b"abc", 1, ValueError),
        (b"a", 1, ValueError),
        ("ab", 1, TypeError),
        (2, 1, TypeError),
        (b"ab", 256, OverflowError),
        (b"ab", -1, OverflowError),
        (b"ab", 1.0, TypeError),
    ]:
        with pytest.raises(kind):
            table[key] = value
    assert not table
    with pytest.raises(matchpool.InvalidError, match="snapshot"):
        Table.load(table.save())
    for name in "d", "", "0s", "qq", None:
        with pytest.raises(matchpool.InvalidError, match="key format"):
            Table(key=name)


def test_a_loop_may_remove_and_replace_but_not_add() -> None:
    table: Table[int, int] = Table()
    table.put_batch(range(100), range(100))
    for key in table:
        if key % 2:
            del table[key]
        else:
            table[key] = -key
    assert table == {key: -key for key in range(0, 100, 2)}
    for upset in (
        lambda: table.insert(1, 1),
        lambda: table.put_batch([3], [3]),
        lambda: table.reserve(999),
        table.shrink,
    ):
        keys = iter(table)
        upset()
        with pytest.raises(RuntimeError):
            next(keys)


def test_a_fixed_table_fills_up() -> None:
    table: Table[int, None] = Table(value=None, entries=100, fixed=True, choices=6, seed=1)
    size = table.nbytes
    with pytest.raises(matchpool.NoRoomError, match=f"after {table.slots} of 1000 keys"):
        table.put_batch(range(1000))
    with pytest.raises(matchpool.NoRoomError):
        table[-1] = None
    assert len(table) == table.slots and table.nbytes == size
    assert list(table.get_batch([0, -1])[1]) == [1, 0]


def test_a_batch_needs_a_value_for_each_key() -> None:
    for values in None, [1], [1, 2, 3]:
        with pytest.raises(matchpool.InvalidError, match="2 keys"):
            Table().put_batch([1, 2], values)


def test_bytes_of_the_wrong_length_are_explained() -> None:
    table: Table[Any, Any] = Table(key="4s")
    for call in table.get, lambda key: table.put_batch([key], [1]):
        with pytest.raises(matchpool.InvalidError, match=r"4 bytes, not 3 as b'tea' has.*ljust\(4"):
            call(b"tea")
        with pytest.raises(matchpool.InvalidError, match="longer format"):
            call(b"butter")
        with pytest.raises(TypeError, match=r"'milk' must be 4 bytes; encode\(\)"):
            call("milk")
    with pytest.raises(TypeError, match="such as '16s'"):
        Table().get(b"tea")


def test_long_values_and_other_buffers() -> None:
    table: Table[Any, Any] = Table(key="2s", value="100s")
    table[bytearray(b"ab")] = memoryview(bytes(range(100)))
    assert table.pop(b"ab") == bytes(range(100))


def test_a_batch_of_several_pieces() -> None:
    table: Table[int, bytes] = Table(value="1000000s", entries=12)
    values = [bytes([key]) * 10**6 for key in range(11)]
    table.put_batch(range(11), values)
    joined, found = table.get_batch(range(12))
    assert joined.tobytes() == b"".join(values) + bytes(10**6) and list(found) == [1] * 11 + [0]


def test_get_goes_through_the_lookup_of_a_subclass() -> None:
    class Words(Table[Any, int]):
        def __getitem__(self, word: str) -> int:
            return super().__getitem__(len(word))

    words = Words()
    words[3] = 7
    assert (words.get("tea"), words.get("milk")) == (7, None)


def test_a_dense_table_is_smaller() -> None:
    dense, plain = Table(entries=100_000, dense=True), Table(entries=100_000)
    assert dense.nbytes < 0.95 * plain.nbytes and dense.count("capacity") >= 100_000
    assert [pickle.loads(pickle.dumps(table)).count(TableCounter.DENSE) for table in (dense, plain)] == [1, 0]
