"""Python's numbers and constants as C's, with nothing cut short."""

import os
from enum import IntEnum
from typing import SupportsIndex

from ._errors import InvalidError
from ._library import ffi
from ._native import checked
from ._warnings import warn

SIZE = "Q" if ffi.sizeof("size_t") == 8 else "I"
"""The array code of a size_t."""


def u32(value: SupportsIndex, name: str) -> int:
    return checked(value, "I", name)


def u64(value: SupportsIndex, name: str) -> int:
    return checked(value, "Q", name)


def i32(value: SupportsIndex, name: str) -> int:
    return checked(value, "i", name)


def size(value: SupportsIndex, name: str) -> int:
    return checked(value, SIZE, name)


def seed_or_random(seed: int | None) -> int:
    return int.from_bytes(os.urandom(8), "little") if seed is None else u64(seed, "seed")


def constant(kind: type[IntEnum], value: int | str, name: str) -> int:
    """The number of a member of an enum, given as itself, as its number or as its name in any case."""
    if type(value) is kind:
        return value
    if isinstance(value, str):
        member = kind.__members__.get(value.upper().replace("-", "_").replace(" ", "_"))
        if member is None:
            raise InvalidError(f"{name} is {value!r}, which is not one of {', '.join(kind.__members__).lower()}")
        return member
    if isinstance(value, IntEnum) and type(value).__module__ == "matchpool":
        warn(f"{name} is {type(value).__name__}.{value.name}, so it is read as the {kind.__name__} of number {value:d}")
    return u32(value, name)
