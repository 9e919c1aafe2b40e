"""The concurrent table."""

from collections.abc import Callable, ItemsView, Iterator, ValuesView
from enum import Enum
from typing import Any, Final

from .._buffers import pointer, zeros
from .._errors import ERR_LIMIT, error
from .._library import ffi, lib
from .._native import ConcurrentCalls
from .._numbers import size
from .._table.mapping import ABSENT, K, TableMapping, V


class _Removal(Enum):
    REMOVE = 1


class ConcurrentTable(TableMapping[K, V]):
    """A Table that any number of threads use at once, with no lock around the whole. It can be pickled and copied.

    Each method on one key is atomic. `table[key] += 1` is two, between which another thread can come: use
    `update_value`. A loop sees each key that is there throughout once, and others may change the table meanwhile.

    Args:
        key: A format, as for Table.
        value: The same, "d" for a float, or None for a set.
        entries: How many it holds without growing.
        seed: Decides where keys land. Leave it out if others choose your keys.
    """

    REMOVE: Final = _Removal.REMOVE
    """What the function of update_value gives to be without the entry."""

    _c_type = "matchpool_concurrent"
    _prefix = "matchpool_concurrent"
    _is_concurrent = True
    _c_load = lib.matchpool_concurrent_load
    _c_get_batch = lib.matchpool_concurrent_get_batch

    def __init__(self, *, key: str = "q", value: str | None = "q", entries: int = 0, seed: int | None = None) -> None:
        self._make(lib.matchpool_concurrent_new, key, value, entries, seed)

    def _open(self, function: Any, *arguments: Any, about: str) -> None:
        super()._open(function, *arguments, about=about)
        self._own = ConcurrentCalls(self._calls)

    def _sizes(self) -> tuple[int, int]:
        return self._call(lib.matchpool_concurrent_key_size), self._call(lib.matchpool_concurrent_value_size)

    def save(self) -> bytes:
        """A snapshot of one instant, which a Table can load too. It has the sizes of keys and values, not formats."""
        needed, room = ffi.new("size_t *"), 0
        while True:
            data = zeros("B", room)
            status = self._call(lib.matchpool_concurrent_save, pointer(data, "B"), room, needed)
            if status >= 0:
                return bytes(memoryview(data)[: needed[0]])
            if status != ERR_LIMIT or needed[0] <= room:
                raise error(status)
            room = needed[0] + needed[0] // 8  # Other threads may add keys before the next try.

    def update_value(self, key: K, function: Callable[[V], V | _Removal], default: Any = None) -> V | _Removal:
        """Replaces a key's value by `function(value)` while no other thread can, and gives what the function gave.

        For an absent key the function gets `default`. If it gives REMOVE, the key is left out. If it raises, or gives a
        value that does not fit, nothing changes and this raises. It must be brief, and must not use the table.
        """
        return self._own.update(key, function, default, self.REMOVE)  # type: ignore[no-any-return]

    def setdefault(self, key: K, default: Any = None) -> V:
        """The key's value, after adding it with `default` if it was not there."""
        while (value := self._calls.get(key, ABSENT)) is ABSENT:
            self.insert(key, default)
        return value  # type: ignore[no-any-return]

    def for_each(self, visitor: Callable[[K, V], bool | None]) -> bool:
        """Calls `visitor(key, value)` on each entry until it gives False, and says whether it came to the end.

        Unlike a loop, it copies nothing first, but holds up the threads that want the part of the table that it is in.
        If the visitor raises, so does this. It must not use the table.
        """
        return self._own.for_each(visitor)

    def __iter__(self) -> Iterator[K]:
        return (key for key, _ in self._own.entries())

    def items(self) -> ItemsView[K, V]:
        """A view of the entries, over which a loop never fails for a key that another thread removes."""
        return _Items(self)

    def values(self) -> ValuesView[V]:
        """The same for the values."""
        return _Values(self)

    def popitem(self) -> tuple[K, V]:
        """Removes some entry and gives it, or raises KeyError. Each call looks for one from the table's start."""
        found: list[K] = []

        def note(key: K, value: V) -> bool:
            found.append(key)
            return False

        while not self.for_each(note):
            if (value := self._calls.remove(found[-1], ABSENT)) is not ABSENT:
                return found[-1], value
        raise KeyError("the table is empty")

    def clear(self) -> None:
        """Removes every entry, and keeps the memory."""
        self._read(lib.matchpool_concurrent_clear)

    def reserve(self, entries: int) -> None:
        """Makes the table hold `entries` in all without growing."""
        self._read(lib.matchpool_concurrent_reserve, size(entries, "entries"), about=f"room for {entries} entries")

    @property
    def nbytes(self) -> int:
        """All the memory that the library holds for this table."""
        return self._call(lib.matchpool_concurrent_bytes)


class _Items(ItemsView[K, V]):
    _mapping: ConcurrentTable[K, V]

    def __iter__(self) -> Iterator[tuple[K, V]]:
        return iter(self._mapping._own.entries())


class _Values(ValuesView[V]):
    _mapping: ConcurrentTable[Any, V]

    def __iter__(self) -> Iterator[V]:
        return (value for _, value in self._mapping._own.entries())

    def __contains__(self, value: object) -> bool:
        return any(each == value for each in self)
