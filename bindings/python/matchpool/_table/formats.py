"""How a table's keys and values become bytes."""

import re
import reprlib
import struct
from array import array
from functools import cache
from typing import Any

from .._buffers import bytes_of, c_array, pointer, view_of, zeros
from .._errors import InvalidError
from .._native import Format


class Number:
    """An integer or a float, in this machine's byte order."""

    def __init__(self, code: str, role: str) -> None:
        self._code = code
        self._role = role
        self._struct = struct.Struct(f"={code}")
        self.size = self._struct.size
        self.native = Format(code, self.size, self.pack)

    def pack(self, item: Any) -> bytes:
        try:
            return self._struct.pack(item)
        except struct.error:
            if hasattr(item, "__index__"):
                raise OverflowError(f"the {self._role} {item!r} does not fit the format {self._code!r}") from None
            raise TypeError(
                f"the {self._role} {reprlib.repr(item)} does not fit the format {self._code!r}, which is for "
                f"{'floats' if self._code == 'd' else 'integers'}; bytes need a format such as '16s'"
            ) from None

    def pack_all(self, items: Any) -> tuple[Any, int]:
        packed = c_array(items, self._code, f"{self._role}s", takes_bools=self._role == "value")
        return packed, len(packed)

    def blank(self, count: int) -> "array[Any]":
        return zeros(self._code, count)


class Bytes:
    """Bytes of one length."""

    def __init__(self, size: int, role: str) -> None:
        self._role = role
        self.size = size
        self.native = Format("s", size, self.pack)

    def pack(self, item: Any) -> bytes:
        try:
            data = item if isinstance(item, bytes) else memoryview(item).tobytes()
        except TypeError:
            advice = "; encode() it" if isinstance(item, str) else ""
            raise TypeError(f"the {self._role} {reprlib.repr(item)} must be {self.size} bytes{advice}") from None
        if len(data) != self.size:
            raise self._wrong_size(len(data), reprlib.repr(data))
        return data

    def pack_all(self, items: Any) -> tuple[Any, int]:
        view = view_of(items, f"{self._role}s")
        if view is None:
            view = memoryview(b"".join(map(self.pack, items)))
        elif view.nbytes and (view.ndim > 1 or view.itemsize > 1 or view.format.endswith("s")):
            each = view.nbytes // len(view)
            if each != self.size:
                raise self._wrong_size(each, "each item of this array")
        if view.nbytes % self.size:
            raise InvalidError(f"{view.nbytes} bytes are not a whole number of {self._role}s of {self.size}")
        return pointer(bytes_of(view), "B"), view.nbytes // self.size

    def blank(self, count: int) -> "array[Any]":
        return zeros("B", count * self.size)

    def _wrong_size(self, size: int, what: str) -> InvalidError:
        advice = f"pad it, as with ljust({self.size}, b'\\0')" if size < self.size else "use a longer format"
        return InvalidError(
            f"a {self._role} must have {self.size} bytes, not {size} as {what} has: "
            f"the format '{self.size}s' neither pads nor cuts, so {advice}"
        )


class Nothing(Bytes):
    """The value in a set."""

    def pack(self, item: Any) -> bytes:
        if item is not None:
            raise TypeError(f"a table without values stores None, not {item!r}")
        return b""

    def pack_all(self, items: Any) -> tuple[Any, int]:
        raise TypeError("a table without values takes none in a batch")


def parse(name: str | None, role: str) -> Number | Bytes:
    """The format of a "key" or a "value"."""
    # Equal floats can differ in their bytes, so they cannot be keys.
    codes = "bBhHiIqQd" if role == "value" else "bBhHiIqQ"
    if name is None and role == "value":
        return _made(None, role)
    if isinstance(name, str) and re.fullmatch(rf"[{codes}]|[1-9][0-9]*s", name):
        return _made(name, role)
    raise InvalidError(f"the {role} format {name!r} is not one of {', '.join(codes)} or a length such as '16s'")


@cache
def _made(name: str | None, role: str) -> Number | Bytes:
    """Each is made once and kept, since it and its native half refer to each other."""
    if name is None:
        return Nothing(0, role)
    return Bytes(int(name[:-1]), role) if name.endswith("s") else Number(name, role)
