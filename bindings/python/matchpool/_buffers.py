"""Python's collections and buffers as C's arrays, with nothing cut short or misread."""

import sys
from array import array
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._library import address_of, ffi

Integers: TypeAlias = Iterable[SupportsIndex]
"""An iterable of integers. One that is a buffer, such as a NumPy array, is read without a Python loop."""

_C_TYPES = {"b": "int8_t", "h": "int16_t", "i": "int32_t", "q": "int64_t", "d": "double"}
_C_TYPES |= {code.upper(): f"u{_C_TYPES[code]}" for code in "bhiq"}
_ARRAY_TYPES = {code: ffi.typeof(f"{c_type}[]") for code, c_type in _C_TYPES.items()}
_SIGNED = {1: "b", 2: "h", 4: "i", 8: "q"}
_INTEGER_KINDS = frozenset("bhilqnBHILQN")
_FOREIGN_ORDER = (">", "!") if sys.byteorder == "little" else ("<",)


def zeros(code: str, count: int) -> "array[Any]":
    return array(code, [0]) * count


def refuse_frame(items: object, name: str, instead: str = "pass one of its columns, or frame.to_numpy()") -> None:
    """A loop over a DataFrame gives its column labels, which may well be numbers."""
    if hasattr(items, "columns") and hasattr(items, "to_numpy"):
        raise TypeError(f"{name} cannot be a DataFrame: {instead}")


def view_of(items: Any, name: str) -> memoryview | None:
    """The buffer of `items`, or of the NumPy array that it stands for, if that holds data and not Python objects."""
    if isinstance(items, list | tuple | range):
        return None
    try:
        view = memoryview(items)
    except (TypeError, ValueError):
        refuse_frame(items, name)
        return _view_of_column(items)
    if hasattr(items, "compressed") and items.mask.any():  # The buffer has the hidden items too.
        raise TypeError(f"{name} cannot have masked items: pass its compressed() or filled()")
    return None if view.format == "O" else view


def _view_of_column(items: Any) -> memoryview | None:
    try:
        view = memoryview(items.__array__())
    except (AttributeError, TypeError, ValueError):
        return None
    return view if view.format in _INTEGER_KINDS or view.format in ("f", "d", "?") else None


def bytes_of(view: memoryview) -> memoryview:
    """A buffer's bytes in row order, copied only if they lie apart."""
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


def pointer(items: Any, code: str) -> Any:
    """A C array over a buffer, which it keeps alive and from being resized."""
    return ffi.from_buffer(_ARRAY_TYPES[code], _behind(items) if isinstance(items, memoryview) else items)


def _behind(view: memoryview) -> object:
    """The object with just the bytes of this contiguous view, or else a copy of them.

    Before Python 3.12.7 the collector crashes on a cycle, such as a traceback, in which a view lends its own buffer.
    """
    if not isinstance(view.obj, memoryview):
        with suppress(TypeError), memoryview(view.obj) as whole:
            if whole.c_contiguous and whole.nbytes == view.nbytes:
                return view.obj
    return view.tobytes()


def size_array(packed: bytes) -> Any:
    """A C array of size_t, which cffi tells from the integer type of its width."""
    return ffi.from_buffer("size_t[]", packed)


def c_array(items: Any, code: str, name: str, *, takes_bools: bool = False) -> Any:
    """`items` as a C array of the type with this array code. A buffer of that very type is not copied."""
    view = view_of(items, name)
    try:
        if view is None:
            return pointer(array(code, items) if code == "d" else _native.pack(items, code, takes_bools), code)
        if view.ndim != 1:
            raise TypeError(f"one dimension is needed, not {view.ndim}")
        return _converted(flattened(bytes_of(view) if takes_bools and view.format == "?" else view), code)
    except (OverflowError, TypeError) as problem:
        raise type(problem)(f"{name} must be a sequence of {_C_TYPES[code]}: {problem}") from None


def flattened(view: memoryview) -> Any:
    """A buffer of numbers as one dimension, in this machine's byte order."""
    kind = view.format.lstrip("@=<>!")
    if kind in _INTEGER_KINDS:
        code = _SIGNED[view.itemsize] if kind.islower() else _SIGNED[view.itemsize].upper()
    elif kind in ("f", "d"):
        code = kind
    elif kind == "?":
        raise TypeError("this is a mask of bools; numpy.flatnonzero(mask) gives its positions")
    else:
        raise TypeError(f"the buffer's format is {view.format!r}")
    if view.format.startswith(_FOREIGN_ORDER):
        swapped = array(code, view.tobytes())
        swapped.byteswap()
        return memoryview(swapped)
    return bytes_of(view).cast(code)  # type: ignore[call-overload]


def _converted(numbers: memoryview, code: str) -> Any:
    if numbers.format == code or (numbers.format == code.swapcase() and _top_bits_are_clear(numbers)):
        shared = pointer(numbers, code)
        return pointer(array(code, numbers.tobytes()), code) if address_of(shared) % numbers.itemsize else shared
    if code == "d" or numbers.format in ("f", "d"):
        return pointer(array(code, numbers), code)
    return pointer(_native.convert(numbers.tobytes(), numbers.format, code), code)


def _top_bits_are_clear(numbers: memoryview) -> bool:
    """Whether these integers mean the same signed and unsigned."""
    top = numbers.itemsize - 1 if sys.byteorder == "little" else 0
    return numbers.tobytes()[top :: numbers.itemsize].isascii()
