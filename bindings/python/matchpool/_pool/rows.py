"""The clients and candidates of a batch, as C arrays."""

from collections.abc import Callable, Mapping
from typing import Any

from .._buffers import Integers, c_array, flattened, pointer, size_array, view_of
from .._errors import InvalidError
from .._library import ffi
from .._native import join_rows, pack
from .._numbers import SIZE
from .._servers import server_bytes
from .._warnings import warn


def packed_rows(
    clients: Integers, candidates: Any, offsets: Integers | None, count_servers: Callable[[], int]
) -> tuple[Any, Any, Any]:
    """The three C arrays of a batch, checked against each other so that the library reads within them."""
    ids = c_array(clients, "Q", "clients")
    if offsets is None:
        starts, flat = _rows_joined(candidates, count_servers)
    else:
        starts, flat = _own_offsets(offsets), c_array(candidates, "I", "candidates")
    if len(starts) != len(ids) + 1:
        raise InvalidError(f"there are {len(ids)} clients, but {len(starts) - 1} rows of candidates")
    if starts[len(ids)] > len(flat):
        raise InvalidError(f"the last offset is {starts[len(ids)]}, but there are {len(flat)} candidates")
    return ids, starts, flat


def _own_offsets(offsets: Integers) -> Any:
    """A copy, since another thread could change the caller's after the check."""
    return size_array(bytes(ffi.buffer(c_array(offsets, SIZE, "offsets"))))


def _rows_joined(rows: Any, count_servers: Callable[[], int]) -> tuple[Any, Any]:
    if hasattr(rows, "tocsr"):
        if len(rows.shape) != 2:
            raise TypeError("sparse candidates must have two dimensions, with a row for each client")
        rows = rows.tocsr()
        return _own_offsets(rows.indptr), c_array(rows.indices, "I", "candidates")
    if isinstance(rows, Mapping):
        raise TypeError("candidates cannot be a mapping: pass its keys as the clients, and its values() here")
    view = view_of(rows, "candidates")
    if view is None:
        starts, flat = join_rows(rows, server_bytes)
        return size_array(starts), pointer(flat, "I")
    if view.shape is None or len(view.shape) != 2:
        raise TypeError(f"without offsets, candidates must have two dimensions, not {view.ndim}")
    count, width = view.shape
    flat = c_array(flattened(view), "I", "candidates")
    if count and width > 2 and width == count_servers() and all(server < 2 for server in flat):
        warn(
            "candidates has a column for each server and holds only 0 and 1, which are read as the servers 0 and 1: "
            "pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    return size_array(pack(range(0, count * width + 1, width) if width else [0] * (count + 1), SIZE, False)), flat
