"""Matching a SciPy sparse matrix."""

from typing import Any, Literal

from .._errors import InvalidError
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

    rows = (graph if perm_type == "column" else graph.T).tocsr()
    clients, servers = rows.shape
    with Pool(servers, policy=Policy.SHORTEST_PATH, seed=0) as pool:
        batch = pool.insert_batch(numpy.arange(clients, dtype=numpy.uint64), rows.indices, rows.indptr)
    return numpy.frombuffer(batch.servers, numpy.int32)  # NO_SERVER reads as -1.
