"""The clients and candidates of a batch, as C arrays."""

from collections.abc import Sized
from itertools import accumulate, chain
from typing import Any

from .._errors import InvalidError
from .._library import ffi
from .._numbers import (
    SIZE,
    Integers,
    c_array,
    flattened,
    view_of,
    zeros,
)


def packed_rows(clients: Integers, candidates: Any, offsets: Integers | None) -> tuple[Any, Any, Any]:
    """The three C arrays of a batch, checked against each other so that the library reads within them."""
    if offsets is None:
        offsets, candidates = _rows_joined(candidates)
    ids, flat = c_array(clients, "Q", "clients"), c_array(candidates, "I", "candidates")
    given = c_array(offsets, SIZE, "offsets")
    # A copy, since another thread could change the caller's after the check.
    starts = ffi.new("size_t[]", len(given))
    ffi.memmove(starts, given, ffi.sizeof(starts))
    if len(starts) != len(ids) + 1:
        raise InvalidError(f"there are {len(ids)} clients, but {len(starts) - 1} rows of candidates")
    if starts[len(ids)] > len(flat):
        raise InvalidError(f"the last offset is {starts[len(ids)]}, but there are {len(flat)} candidates")
    return ids, starts, flat


def _rows_joined(rows: Any) -> tuple[Integers, Integers]:
    view = view_of(rows)
    if view is None:
        lists: list[Any] = [row if isinstance(row, Sized) else list(row) for row in rows]
        return accumulate(map(len, lists), initial=0), chain.from_iterable(lists)
    if view.shape is None or len(view.shape) != 2:
        raise TypeError(f"without offsets, candidates must have two dimensions, not {view.ndim}")
    count, width = view.shape
    return range(0, count * width + 1, width) if width else zeros(SIZE, count + 1), flattened(view)
