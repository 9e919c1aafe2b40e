"""Candidates and capacities, as pools and recordings of them take these."""

from collections.abc import Mapping, Set
from typing import Any

from ._buffers import c_array
from ._constants import ALL_SERVERS
from ._errors import InvalidError
from ._library import ffi
from ._numbers import u32


def server_array(candidates: Any, name: str = "candidates") -> Any:
    """A C array of servers. A sparse row stands for the columns of its stored entries."""
    if hasattr(candidates, "tocsr"):
        if len(candidates.shape) > 1 and candidates.shape[0] != 1:
            raise TypeError(f"{name} must be one row of a sparse matrix, not {candidates.shape[0]}")
        candidates = candidates.reshape((1, candidates.shape[-1])).tocsr().indices
    return c_array(candidates, "I", name)


def server_bytes(candidates: Any) -> bytes:
    return bytes(ffi.buffer(server_array(candidates)))


def capacities(servers: int | None, capacity: Any) -> tuple[int, list[tuple[int, int]]]:
    """The number of servers, and the pairs of server and capacity to set."""
    if getattr(capacity, "ndim", None) == 0 or not hasattr(capacity, "__iter__"):
        if servers is None:
            raise TypeError("give the number of servers, or a capacity for each")
        return u32(servers, "servers"), [] if capacity == 1 else [(ALL_SERVERS, u32(capacity, "capacity"))]
    if isinstance(capacity, Mapping | Set):
        raise TypeError(f"capacity must be in the order of the servers, which a {type(capacity).__name__} is not")
    each = c_array(capacity, "I", "capacity", takes_bools=True)
    if servers is not None and u32(servers, "servers") != len(each):
        raise InvalidError(f"there are {servers} servers, but {len(each)} capacities")
    return len(each), [(server, units) for server, units in enumerate(each) if units != 1]
