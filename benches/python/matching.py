"""matching.py FOLDER: prints the time of maximum_bipartite_matching beside SciPy's, on the matrices in the folder."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import matchpool
import numpy as np
from scipy import io, sparse
from timing import best_seconds


def repeat(times: int, match: Callable[[Any], Any], graph: Any) -> None:
    for _ in range(times):
        match(graph)


def random_graph(rows: int, degree: int) -> Any:
    columns = np.random.default_rng(1).integers(0, rows, rows * degree, dtype=np.int32)
    offsets = np.arange(0, len(columns) + 1, degree, dtype=np.int32)
    return sparse.csr_array((np.ones(len(columns)), columns, offsets), shape=(rows, rows))


graphs = {path.stem: sparse.csr_array(io.mmread(path)) for path in Path(sys.argv[1]).glob("*.mtx")}
if not graphs:
    print(f"skipped: the real matrices, as there are no .mtx files in {sys.argv[1]}\n")
graphs |= {f"random, {degree} a row": random_graph(100_000, degree) for degree in (3, 5)}

print("| matrix | entries | matchpool, µs | SciPy, µs | ratio |\n|---|--:|--:|--:|--:|")
matchers = [matchpool.maximum_bipartite_matching, sparse.csgraph.maximum_bipartite_matching]
ratios = []
for name, graph in sorted(graphs.items(), key=lambda named: named[1].nnz):
    if len({(match(graph) >= 0).sum() for match in matchers}) != 1:
        sys.exit(f"the matchings of {name} differ in size")
    times = 1 + 20_000 // (graph.nnz + 500)
    ours, theirs = best_seconds([partial(partial, repeat, times, match, graph) for match in matchers], rounds=7)
    ratios.append(ours / theirs)
    print(f"| {name} | {graph.nnz:,} | {ours / times * 1e6:,.0f} | {theirs / times * 1e6:,.0f} | {ratios[-1]:.2f} |")
print(f"\nThe geometric mean of the ratios is {geometric_mean(ratios):.2f}.")
