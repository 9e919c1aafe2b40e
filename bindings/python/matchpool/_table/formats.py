"""How a table's keys and values become bytes."""

import re
import struct
from array import array
from typing import Any

from .._errors import InvalidError
from .._numbers import bytes_of, c_array, pointer, view_of, zeros


class Number:
    """An integer or a float, in this machine's byte order."""

    def __init__(self, code: str, role: str) -> None:
        self._code = code
        self._role = role
        self._struct = struct.Struct(f"={code}")
        self.size = self._struct.size

    def pack(self, item: Any) -> bytes:
        try:
            return self._struct.pack(item)
        except struct.error:
            kind = OverflowError if hasattr(item, "__index__") else TypeError
            raise kind(f"the {self._role} {item!r} does not fit the format {self._code!r}") from None

    def unpack(self, data: Any) -> Any:
        return self._struct.unpack(data)[0]

    def pack_all(self, items: Any) -> tuple[Any, int]:
        packed = c_array(items, self._code, f"{self._role}s")
        return packed, len(packed)

    def blank(self, count: int) -> "array[Any]":
        return zeros(self._code, count)


class Bytes:
    """Bytes of one length."""

    def __init__(self, size: int, role: str) -> None:
        self._role = role
        self.size = size

    def pack(self, item: Any) -> bytes:
        data = item if isinstance(item, bytes) else memoryview(item).tobytes()
        self._check(len(data))
        return data

    def unpack(self, data: Any) -> Any:
        return bytes(data)

    def pack_all(self, items: Any) -> tuple[Any, int]:
        view = view_of(items)
        if view is None:
            view = memoryview(b"".join(map(self.pack, items)))
        elif view.nbytes and (view.ndim > 1 or view.itemsize > 1):
            self._check(view.nbytes // len(view))
        if view.nbytes % self.size:
            raise InvalidError(f"{view.nbytes} bytes are not a whole number of {self._role}s of {self.size}")
        return pointer(bytes_of(view), "B"), view.nbytes // self.size

    def blank(self, count: int) -> "array[Any]":
        return zeros("B", count * self.size)

    def _check(self, size: int) -> None:
        if size != self.size:
            raise InvalidError(f"a {self._role} must have {self.size} bytes, not {size}")


class Nothing(Bytes):
    """The value in a set."""

    def pack(self, item: Any) -> bytes:
        if item is not None:
            raise TypeError(f"a table without values stores None, not {item!r}")
        return b""

    def unpack(self, data: Any) -> None:
        return None

    def pack_all(self, items: Any) -> tuple[Any, int]:
        raise TypeError("a table without values takes none in a batch")


def parse(name: str | None, role: str) -> Number | Bytes:
    """The format of a "key" or a "value"."""
    if name is None and role == "value":
        return Nothing(0, role)
    # Equal floats can differ in their bytes, so they cannot be keys.
    codes = "bBhHiIqQd" if role == "value" else "bBhHiIqQ"
    if name in tuple(codes):
        return Number(str(name), role)
    if isinstance(name, str) and re.fullmatch(r"[1-9][0-9]*s", name):
        return Bytes(int(name[:-1]), role)
    raise InvalidError(f"the {role} format {name!r} is not one of {', '.join(codes)} or a length such as '16s'")
