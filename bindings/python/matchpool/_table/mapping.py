"""What the table and the concurrent table share."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from typing import Any, ClassVar, TypeVar, overload

from .._buffers import bytes_of, pointer
from .._constants import Status
from .._errors import Error, InvalidError, NoRoomError, error
from .._handle import Handle
from .._library import ffi
from .._mask import Mask
from .._native import TableCalls
from .._numbers import seed_or_random, size
from .formats import parse

K = TypeVar("K")
V = TypeVar("V")
T = TypeVar("T")
Self = TypeVar("Self", bound="TableMapping[Any, Any]")

ABSENT: Any = object()

_PIECE_BYTES = 1 << 22
"""A batch goes to the library in pieces of this size, between which Python sees Ctrl-C."""


class TableMapping(Handle, MutableMapping[K, V]):
    """A mapping over a C table of fixed-size keys and values."""

    _is_concurrent: ClassVar[bool] = False
    _c_load: ClassVar[Any]
    _c_get_batch: ClassVar[Any]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__getitem__ is not TableMapping.__getitem__ and cls.get is TableMapping.get:
            cls.get = Mapping.get  # type: ignore[method-assign, assignment]  # It goes through that __getitem__.

    def _make(self, function: Any, key: str, value: str | None, entries: int, seed: int | None) -> None:
        self._use_formats(key, value)
        sizes = size(self._key.size, "key"), size(self._value_format.size, "value"), size(entries, "entries")
        self._open(
            function, *sizes, seed_or_random(seed), about=f"a table of {entries} entries from {key!r} to {value!r}"
        )

    def _use_formats(self, key: str, value: str | None) -> None:
        self._formats = key, value
        self._key = parse(key, "key")
        self._value_format = parse(value, "value")

    def _open(self, function: Any, *arguments: Any, about: str) -> None:
        super()._open(function, *arguments, about=about)
        formats = self._key.native, self._value_format.native
        self._calls = TableCalls(self._gate, *formats, _error, self._is_concurrent)

    def _sizes(self) -> tuple[int, int]:
        """The bytes in the C table's keys and values."""
        raise NotImplementedError

    def save(self) -> bytes:
        """A snapshot of the entries and settings. It has the sizes of keys and values, but not their formats."""
        raise NotImplementedError

    @classmethod
    def load(
        cls: type[Self], snapshot: bytes | bytearray | memoryview, key: str = "q", value: str | None = "q"
    ) -> Self:
        """The table that was saved. Other bytes raise CorruptError, and formats of other sizes InvalidError."""
        data = pointer(bytes_of(memoryview(snapshot)), "B")
        table = cls.__new__(cls)
        table._use_formats(key, value)
        table._open(cls._c_load, data, len(data), about=f"{len(data)} bytes")
        sizes = table._sizes()
        if sizes != (table._key.size, table._value_format.size):
            table.close()  # A traceback could still reach it, and its calls would overrun their buffers.
            raise InvalidError(
                f"the snapshot's keys and values have {sizes} bytes, which are not {key!r} and {value!r}"
            )
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(), *self._formats)

    def __len__(self) -> int:
        return self._calls.len()

    def __contains__(self, key: object) -> bool:
        return self._calls.contains(key)

    def __getitem__(self, key: K) -> V:
        return self._calls.item(key)  # type: ignore[no-any-return]

    def __setitem__(self, key: K, value: V) -> None:
        self._calls.put(key, value)

    def __delitem__(self, key: K) -> None:
        self.pop(key)

    @overload
    def get(self, key: K, default: None = None) -> V | None: ...
    @overload
    def get(self, key: K, default: V) -> V: ...
    @overload
    def get(self, key: K, default: T) -> V | T: ...
    def get(self, key: K, default: Any = None) -> Any:
        """The key's value, or `default` if it is not there."""
        return self._calls.get(key, default)

    def insert(self, key: K, value: V) -> bool:
        """Adds an entry unless the key is there, and says whether it did."""
        return self._calls.insert(key, value)

    def pop(self, key: K, default: Any = ABSENT) -> Any:
        """Removes a key and gives its value. If it is not there, gives `default` or raises KeyError."""
        value = self._calls.remove(key, default)
        if value is ABSENT:
            raise KeyError(key)
        return value

    def get_batch(self, keys: Iterable[K]) -> tuple["array[Any]", Mask]:
        """The keys' values, and for each key 1 if it was found, or else 0 and a value of zero.

        numpy.asarray takes either array without a copy, and the second as a mask. Values that are bytes come joined, in
        an array of bytes.
        """
        packed, count = self._key.pack_all(keys)
        values, found = self._value_format.blank(count), Mask("B", bytes(count))
        outputs = pointer(values, "B"), pointer(found, "B")
        for first, length, keys_from, values_from in self._pieces(count, packed, outputs[0]):
            self._read(self._c_get_batch, keys_from, length, values_from, outputs[1] + first)
        return values, found

    def _pieces(self, count: int, keys: Any, values: Any) -> Iterator[tuple[int, int, Any, Any]]:
        """For each piece of a batch, of which there is at least one: its start, its length, its keys and its values."""
        key_size, value_size = self._key.size, self._value_format.size
        keys, values = ffi.cast("char *", keys), ffi.cast("char *", values)
        most = max(1, _PIECE_BYTES // max(key_size + value_size, 16))
        for first in range(0, max(count, 1), most):
            yield first, min(most, count - first), keys + first * key_size, values + first * value_size

    def __repr__(self) -> str:
        try:
            state = "closed" if self.closed else f"{len(self)} entries"
        except Error:
            state = "not readable now"
        return f"<matchpool.{type(self).__name__} from {self._formats[0]!r} to {self._formats[1]!r}: {state}>"


def _error(status: int, message: str) -> Error:
    return NoRoomError(message) if status == Status.NO_ROOM else error(status, message)
