"""The table."""

from array import array
from collections.abc import Iterable, Iterator, MutableMapping
from typing import Any, TypeVar

from .._constants import Status
from .._errors import InvalidError, NoRoomError, error
from .._handle import Handle
from .._library import ffi, lib
from .._numbers import bytes_of, pointer, seed_or_random, size, u32, zeros
from .constants import TableCounter
from .formats import parse

K = TypeVar("K")
V = TypeVar("V")
Self = TypeVar("Self", bound="Table[Any, Any]")

_ABSENT: Any = object()


class Table(Handle, MutableMapping[K, V]):
    """A cuckoo hash table of fixed-size keys and values, which can be pickled and copied.

    A key or value that does not fit its format raises, in a lookup too. A loop over the table may remove keys and
    replace values; adding a key makes it raise RuntimeError.

    Args:
        key: A format as in the struct module: one of b, B, h, H, i, I, q and Q, or bytes of one length such as "16s".
        value: The same, "d" for a float, or None for a set, whose values are all None.
        entries: How many it holds without growing.
        fixed: Never grow to insert, and raise NoRoomError when full.
        choices: The buckets for each key, from 2 to 8. More are slower, and allow a higher load.
        seed: Makes the order of the entries repeatable. Leave it out if others choose your keys.
    """

    _c_type = "matchpool_table"
    _prefix = "matchpool_table"

    def __init__(
        self,
        *,
        key: str = "q",
        value: str | None = "q",
        entries: int = 0,
        fixed: bool = False,
        choices: int = 2,
        seed: int | None = None,
    ) -> None:
        self._use_formats(key, value)
        sizes = size(self._key.size, "key"), size(self._value_format.size, "value"), size(entries, "entries")
        about = f"a table of {entries} entries from {key!r} to {value!r}"
        self._open(lib.matchpool_table_new, *sizes, seed_or_random(seed), about=about)
        if choices != 2:
            self._change(lib.matchpool_table_set_choices, u32(choices, "choices"))
        if fixed:
            self.set_fixed(True)

    def _use_formats(self, key: str, value: str | None) -> None:
        self._formats = key, value
        self._key = parse(key, "key")
        self._value_format = parse(value, "value")
        self._upheavals = 0  # The calls so far after which a cursor may skip or repeat entries.
        self._pop_cursor = ffi.new("size_t *")

    def save(self) -> bytes:
        """A snapshot of the entries and settings. It has the sizes of keys and values, but not their formats."""
        return self._array("B", lib.matchpool_table_save).tobytes()

    @classmethod
    def load(
        cls: type[Self], snapshot: bytes | bytearray | memoryview, key: str = "q", value: str | None = "q"
    ) -> Self:
        """The table that was saved. Other bytes raise CorruptError, and formats of other sizes InvalidError."""
        data = pointer(bytes_of(memoryview(snapshot)), "B")
        table = cls.__new__(cls)
        table._use_formats(key, value)
        table._open(lib.matchpool_table_load, data, len(data), about=f"{len(data)} bytes")
        sizes = table.count(TableCounter.KEY_SIZE), table.count(TableCounter.VALUE_SIZE)
        if sizes != (table._key.size, table._value_format.size):
            raise InvalidError(
                f"the snapshot's keys and values have {sizes} bytes, which are not {key!r} and {value!r}"
            )
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(), *self._formats)

    def copy(self: Self) -> Self:
        """An independent table with the same entries, settings and counters."""
        table = type(self).__new__(type(self))
        table._use_formats(*self._formats)
        table._open(lambda out: self._call(lib.matchpool_table_clone, out), about="a copy of the table")
        return table

    __copy__ = copy

    def __len__(self) -> int:
        return self._call(lib.matchpool_table_len)

    def __contains__(self, key: object) -> bool:
        return self._read(lib.matchpool_table_get, self._key.pack(key), ffi.NULL) == Status.OK

    def __getitem__(self, key: K) -> V:
        value = ffi.new("char[]", self._value_format.size)
        if self._read(lib.matchpool_table_get, self._key.pack(key), value) != Status.OK:
            raise KeyError(key)
        return self._unpacked(value)

    def __setitem__(self, key: K, value: V) -> None:
        entry = self._key.pack(key), self._value_format.pack(value)
        with self._lock:
            if not self._insert(*entry):
                self._change(lib.matchpool_table_put, *entry)

    def __delitem__(self, key: K) -> None:
        self.pop(key)

    def __iter__(self) -> Iterator[K]:
        self._check_open()
        return self._keys_since(self._upheavals)

    def insert(self, key: K, value: V) -> bool:
        """Adds an entry unless the key is there, and says whether it did."""
        return self._insert(self._key.pack(key), self._value_format.pack(value))

    def setdefault(self, key: K, default: Any = None) -> V:
        """The key's value, after adding it with `default` if it was not there."""
        with self._lock:
            if key not in self:
                self.insert(key, default)
            return self[key]

    def pop(self, key: K, default: Any = _ABSENT) -> Any:
        """Removes a key and gives its value. If it is not there, gives `default` or raises KeyError."""
        value = ffi.new("char[]", self._value_format.size)
        if self._change(lib.matchpool_table_remove, self._key.pack(key), value) == Status.OK:
            return self._unpacked(value)
        if default is _ABSENT:
            raise KeyError(key)
        return default

    def popitem(self) -> tuple[K, V]:
        """Removes some entry and gives it, or raises KeyError."""
        key = ffi.new("char[]", self._key.size)
        with self._lock:
            if not self:
                raise KeyError("the table is empty")
            # Going on from the previous call's place keeps emptying a table linear.
            while self._read(lib.matchpool_table_next, self._pop_cursor, key, ffi.NULL) != Status.OK:
                self._pop_cursor[0] = 0
            found = self._key.unpack(ffi.buffer(key))
            return found, self.pop(found)

    def clear(self) -> None:
        """Removes every entry, and keeps the memory."""
        self._change(lib.matchpool_table_clear)

    def put_batch(self, keys: Iterable[K], values: Iterable[V] | None = None) -> None:
        """Stores each key with its value, in order, in one call of the library. A set takes no values.

        Buffers, such as NumPy arrays, are read without a Python loop. If a key cannot be stored, those before it are
        kept, and the exception says how many they are.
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
            status = self._call(lib.matchpool_table_put_batch, packed_keys, packed_values, count, stored)
            self._upheavals += len(self) != before
            about = f"after {stored[0]} of {count} keys"
            if status == Status.NO_ROOM:
                raise NoRoomError(f"{about}: the fixed table is full")
            if status < 0:
                raise error(status, self._message(), about=about)

    def get_batch(self, keys: Iterable[K]) -> tuple["array[Any]", "array[int]"]:
        """The keys' values, and for each key 1 if it was found, or else 0 and a value of zero.

        numpy.asarray takes either array without a copy. Values that are bytes come joined, in an array of bytes.
        """
        packed, count = self._key.pack_all(keys)
        values, found = self._value_format.blank(count), zeros("B", count)
        self._read(lib.matchpool_table_get_batch, packed, count, pointer(values, "B"), pointer(found, "B"))
        return values, found

    def reserve(self, entries: int) -> None:
        """Makes the table hold `entries` in all without growing."""
        self._rebuild(lib.matchpool_table_reserve, size(entries, "entries"))

    def shrink(self) -> None:
        """Gives back the memory that the entries do not need."""
        self._rebuild(lib.matchpool_table_shrink)

    def set_fixed(self, fixed: bool) -> None:
        """Whether the table raises NoRoomError where it would have grown."""
        self._change(lib.matchpool_table_set_fixed, bool(fixed))

    def count(self, counter: TableCounter) -> int:
        """Reads a counter or a setting."""
        number = u32(counter, "counter")
        return int(self._value("uint64_t", lib.matchpool_table_count, number, about=f"counter {counter}"))

    @property
    def slots(self) -> int:
        """Every place that an entry can take without growing."""
        return self._call(lib.matchpool_table_slots)

    @property
    def nbytes(self) -> int:
        """All the memory that the library holds for this table."""
        return self._call(lib.matchpool_table_bytes)

    def __repr__(self) -> str:
        with self._lock:
            state = "closed" if self.closed else f"{len(self)} entries"
        return f"<matchpool.Table from {self._formats[0]!r} to {self._formats[1]!r}: {state}>"

    def _unpacked(self, value: Any) -> V:
        unpacked: V = self._value_format.unpack(ffi.buffer(value))
        return unpacked

    def _insert(self, key: bytes, value: bytes) -> bool:
        with self._lock:
            status = self._change(lib.matchpool_table_insert, key, value)
            if status == Status.NO_ROOM:
                raise NoRoomError(f"the fixed table is full, with {len(self)} entries")
            self._upheavals += status == Status.OK
            return status == Status.OK

    def _rebuild(self, function: Any, *arguments: Any) -> None:
        with self._lock:
            self._change(function, *arguments)
            self._upheavals += 1

    def _keys_since(self, upheavals: int) -> Iterator[K]:
        cursor, key = ffi.new("size_t *"), ffi.new("char[]", self._key.size)
        while True:
            with self._lock:
                if self._upheavals != upheavals:
                    raise RuntimeError("the table gained a key or was resized during iteration")
                if self._read(lib.matchpool_table_next, cursor, key, ffi.NULL) != Status.OK:
                    return
            yield self._key.unpack(ffi.buffer(key))
