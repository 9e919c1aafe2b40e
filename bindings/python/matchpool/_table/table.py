"""The table."""

from array import array
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from .._constants import Status
from .._errors import InvalidError, NoRoomError, error
from .._handle import LockedHandle
from .._library import ffi, lib
from .._mask import Mask
from .._numbers import constant, size, u32
from .._warnings import flag
from .constants import TableCounter
from .mapping import K, TableMapping, V

Self = TypeVar("Self", bound="Table[Any, Any]")


class Table(TableMapping[K, V], LockedHandle):
    """A cuckoo hash table of fixed-size keys and values, which can be pickled and copied.

    A key or value that does not fit its format raises, in a lookup too. A loop over the table may remove keys and
    replace values; adding a key makes it raise RuntimeError.

    Args:
        key: A format as in the struct module: one of b, B, h, H, i, I, q and Q, or bytes of one length such as "16s".
        value: The same, "d" for a float, or None for a set, whose values are all None.
        entries: How many it holds without growing.
        fixed: Never grow to insert, and raise NoRoomError when full.
        choices: The buckets for each key, from 2 to 8. More are slower, and allow a higher load.
        dense: Keep less spare room and grow in smaller steps, at some cost in speed.
        seed: Makes the order of the entries repeatable. Leave it out if others choose your keys.
    """

    _c_type = "matchpool_table"
    _prefix = "matchpool_table"
    _c_load = lib.matchpool_table_load
    _c_get_batch = lib.matchpool_table_get_batch

    def __init__(
        self,
        *,
        key: str = "q",
        value: str | None = "q",
        entries: int = 0,
        fixed: bool = False,
        choices: int = 2,
        dense: bool = False,
        seed: int | None = None,
    ) -> None:
        self._make(lib.matchpool_table_new, key, value, entries, seed)
        if dense:
            self._change(lib.matchpool_table_set_dense, flag(dense, "dense"))
        if choices != 2:
            self._change(lib.matchpool_table_set_choices, u32(choices, "choices"))
        if fixed:
            self.set_fixed(fixed)

    def _open(self, function: Any, *arguments: Any, about: str) -> None:
        super()._open(function, *arguments, about=about)
        self._bulk_changes = 0
        self._pop_cursor = 0

    def _sizes(self) -> tuple[int, int]:
        return self.count(TableCounter.KEY_SIZE), self.count(TableCounter.VALUE_SIZE)

    def save(self) -> bytes:
        """A snapshot of the entries and settings. It has the sizes of keys and values, but not their formats."""
        return self._array("B", lib.matchpool_table_save).tobytes()

    def copy(self: Self) -> Self:
        """An independent table with the same entries, settings and counters."""
        table = type(self).__new__(type(self))
        table._use_formats(*self._formats)
        table._open(lambda out: self._call(lib.matchpool_table_clone, out), about="a copy of the table")
        return table

    __copy__ = copy

    def __iter__(self) -> Iterator[K]:
        self._gate.check()
        return self._keys_since(self._upheavals())

    def setdefault(self, key: K, default: Any = None) -> V:
        """The key's value, after adding it with `default` if it was not there."""
        with self._lock:
            if key not in self:
                self.insert(key, default)
            return self[key]

    def popitem(self) -> tuple[K, V]:
        """Removes some entry and gives it, or raises KeyError."""
        with self._lock:
            # Going on from the previous call's place keeps emptying a table linear.
            found = (self._calls.next(self._pop_cursor) or self._calls.next(0)) if self else None
            if found is None:
                raise KeyError("the table is empty")
            key, self._pop_cursor = found
            return key, self.pop(key)

    def clear(self) -> None:
        """Removes every entry, and keeps the memory."""
        self._change(lib.matchpool_table_clear)

    def put_batch(self, keys: Iterable[K], values: Iterable[V] | None = None) -> None:
        """Stores each key with its value, in order. A set takes no values.

        Buffers, such as NumPy arrays, are read without a Python loop. If a key cannot be stored, those before it are
        kept, and the exception says how many they are. Ctrl-C keeps them too.
        """
        packed_keys, count = self._key.pack_all(keys)
        packed_values = ffi.NULL
        if values is not None or self._value_format.size:
            packed_values, value_count = self._value_format.pack_all(() if values is None else values)
            if value_count != count:
                raise InvalidError(f"there are {count} keys, but {value_count} values")
        stored = ffi.new("size_t *")
        with self._lock:
            before = len(self)
            try:
                for first, length, keys_from, values_from in self._pieces(count, packed_keys, packed_values):
                    status = self._call(lib.matchpool_table_put_batch, keys_from, values_from, length, stored)
                    about = f"after {first + stored[0]} of {count} keys"
                    if status == Status.NO_ROOM:
                        raise NoRoomError(f"{about}: the fixed table is full")
                    if status < 0:
                        raise error(status, self._message(), about=about)
            finally:
                self._bulk_changes += len(self) != before

    def get_batch(self, keys: Iterable[K]) -> tuple["array[Any]", Mask]:
        with self._lock:  # No other thread comes between its pieces.
            return super().get_batch(keys)

    def reserve(self, entries: int) -> None:
        """Makes the table hold `entries` in all without growing."""
        self._rebuild(lib.matchpool_table_reserve, size(entries, "entries"))

    def shrink(self) -> None:
        """Gives back the memory that the entries do not need."""
        self._rebuild(lib.matchpool_table_shrink)

    def set_fixed(self, fixed: bool) -> None:
        """Whether the table raises NoRoomError where it would have grown."""
        self._change(lib.matchpool_table_set_fixed, flag(fixed, "fixed"))

    def count(self, counter: TableCounter | str) -> int:
        """Reads a counter or a setting."""
        number = constant(TableCounter, counter, "counter")
        return int(self._value("uint64_t", lib.matchpool_table_count, number, about=f"counter {counter}"))

    @property
    def slots(self) -> int:
        """Every place that an entry can take without growing."""
        return self._call(lib.matchpool_table_slots)

    @property
    def nbytes(self) -> int:
        """All the memory that the library holds for this table."""
        return self._call(lib.matchpool_table_bytes)

    def _rebuild(self, function: Any, *arguments: Any) -> None:
        with self._lock:
            self._change(function, *arguments)
            self._bulk_changes += 1

    def _upheavals(self) -> int:
        """The calls so far after which a cursor may skip or repeat entries."""
        return self._bulk_changes + self._calls.added

    def _keys_since(self, upheavals: int) -> Iterator[K]:
        cursor = 0
        while True:
            with self._lock:
                if self._upheavals() != upheavals:
                    raise RuntimeError("the table gained a key or was resized during iteration")
                found = self._calls.next(cursor)
            if found is None:
                return
            key, cursor = found
            yield key
