"""The C library."""

from typing import Any

from . import _native

__all__ = ["VERSION", "address_of", "ffi", "lib", "text"]

_declared: dict[str, Any] = {}
exec(_native.DECLARATIONS, _declared)
ffi: Any = _declared["ffi"]
lib: Any = ffi.dlopen(_native.__file__)


def text(string: Any) -> str:
    """A C string. A message that was cut short may end inside a character."""
    return str(ffi.string(string), "utf-8", "replace")


def address_of(pointer: Any) -> int:
    return int(ffi.cast("uintptr_t", pointer))


VERSION = text(lib.matchpool_version())
