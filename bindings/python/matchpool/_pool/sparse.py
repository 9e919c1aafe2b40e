"""Matching a SciPy sparse matrix."""

from typing import Any, Literal

from .._errors import InvalidError
from .._native import match_quickly
from .constants import Policy
from .pool import Pool


def maximum_bipartite_matching(graph: Any, perm_type: Literal["row", "column"] = "row") -> Any:
    """A maximum matching of a sparse matrix's rows and columns, as scipy.sparse.csgraph's function of this name gives.

    Args:
        graph: A SciPy sparse matrix or array in any format. Every stored entry is an edge, a stored zero too.
        perm_type: "row" for the row of each column, or "column" for the column of each row.

    Returns:
        A NumPy array of int32, with -1 where there is no match.
    """
    if not hasattr(graph, "tocsr") or len(graph.shape) != 2:
        raise TypeError(f"graph must be a sparse matrix of two dimensions, not {type(graph).__name__}")
    if perm_type not in ("row", "column"):
        raise InvalidError(f"perm_type must be 'row' or 'column', not {perm_type!r}")
    import numpy  # Whoever has a sparse matrix has NumPy.

    # Transposing would take longer than matching a small matrix, so the clients are whichever side is compressed.
    by_columns = getattr(graph, "format", None) == "csc"
    graph = graph if by_columns else graph.tocsr()
    clients, servers = graph.shape[::-1] if by_columns else graph.shape
    wants_servers = by_columns == (perm_type == "row")
    if graph.indices.dtype == graph.indptr.dtype == numpy.int32:
        partners = match_quickly(graph.indptr.tobytes(), graph.indices.tobytes(), servers)
        if partners is not None:
            return numpy.frombuffer(partners[0 if wants_servers else 1], numpy.int32)

    with Pool(servers, policy=Policy.SHORTEST_PATH, seed=0) as pool:
        pool.reserve(min(clients, servers), len(graph.indices) if clients <= servers else 0)
        batch = pool.insert_batch(numpy.arange(clients, dtype=numpy.uint64), graph.indices, graph.indptr)
    server_of = numpy.frombuffer(batch.servers, numpy.int32)  # NO_SERVER reads as -1.
    if wants_servers:
        return server_of
    client_of = numpy.full(servers + 1, -1, numpy.int32)  # Those without a server write to the spare last place.
    client_of[server_of] = numpy.arange(clients, dtype=numpy.int32)
    return client_of[:-1]
