from typing import Any

import numpy as np
import pytest
from matchpool import maximum_bipartite_matching
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching as scipy_matching


def check(graph: Any) -> None:
    stored = graph.tocoo()
    edges = set(zip(stored.row.tolist(), stored.col.tolist(), strict=True))
    for perm_type in "row", "column":
        ours, theirs = maximum_bipartite_matching(graph, perm_type), scipy_matching(graph.tocsr(), perm_type)
        assert (ours.shape, ours.dtype, (ours == -1).sum()) == (theirs.shape, theirs.dtype, (theirs == -1).sum())
        pairs = [(at, to) for at, to in enumerate(ours.tolist()) if to != -1]
        assert len({to for _, to in pairs}) == len(pairs)
        assert {pair if perm_type == "column" else pair[::-1] for pair in pairs} <= edges


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil"])
def test_matches_as_many_as_scipy(layout: str) -> None:
    dice = np.random.default_rng(1)
    for _ in range(25):
        rows, columns = dice.integers(1, 300, 2)
        density = min(1, dice.uniform(0.5, 4) / max(rows, columns))
        check(sparse.random(rows, columns, density, layout, random_state=dice))


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3)])
def test_a_matrix_without_entries(shape: tuple[int, int]) -> None:
    check(sparse.csr_array(shape))


def test_stored_zeros_repeats_and_wide_indices() -> None:
    graph = sparse.csr_array(([0, 0, 1, 0], np.array([1, 1, 0, 1], np.int64), np.array([0, 3, 4], np.int64)))
    assert maximum_bipartite_matching(graph, "column").tolist() == [0, 1]


def test_bad_arguments() -> None:
    with pytest.raises(TypeError, match="sparse"):
        maximum_bipartite_matching(np.eye(2))
    with pytest.raises(ValueError, match="perm_type"):
        maximum_bipartite_matching(sparse.eye(2), "rows")


@pytest.mark.parametrize("layout", ["csr", "csc"])
def test_every_small_matrix(layout: str) -> None:
    for bits in range(2**6):
        entries = np.array([bits >> at & 1 for at in range(6)])
        for shape in (2, 3), (3, 2):
            check(sparse.csr_array(entries.reshape(shape)).asformat(layout))


def test_an_index_out_of_range() -> None:
    graph = sparse.csr_array(np.eye(2))
    graph.indices[1] = 2
    with pytest.raises(ValueError, match="2"):
        maximum_bipartite_matching(graph)


@pytest.mark.parametrize("rows", [3000, 30_000])
def test_larger_matrices_that_need_a_search(rows: int) -> None:
    places = np.random.default_rng(1).integers(0, rows, (2, 2 * rows), dtype=np.int32)
    check(sparse.csr_array((np.ones(2 * rows), places), shape=(rows, rows)))


@pytest.mark.parametrize(("part", "wrong"), [("indices", 3), ("indices", -1), ("indptr", 9), ("indptr", 0)])
def test_a_damaged_matrix_that_needs_a_search(part: str, wrong: int) -> None:
    graph = sparse.csr_array(np.array([[1, 1, 0], [1, 0, 0], [0, 0, 1]]))
    getattr(graph, part)[-1] = wrong
    with pytest.raises((ValueError, OverflowError)):
        maximum_bipartite_matching(graph)
