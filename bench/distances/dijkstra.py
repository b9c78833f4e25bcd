"""Time SciPy's Dijkstra.

All numbers are little-endian float64. The input is six lists, each after its length: the budget in
seconds, and 1 to ask for predecessors or else 0; a graph's row starts, columns and weights; the
sources; and the targets, where none means all. The output is the seconds taken, and then the rows
for as many sources as the budget allowed.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array  # type: ignore

MOST_BYTES = 1e9  # SciPy holds the distances to every vertex, whatever the targets


def read_list() -> NDArray[np.float64]:
    """Read one list from standard input."""
    length = int(np.frombuffer(sys.stdin.buffer.read(8), "<f8")[0])
    return np.frombuffer(sys.stdin.buffer.read(8 * length), "<f8").astype(np.float64)


def main() -> None:
    """Find from a few sources how many fit the budget, and report the best of 2 to 20 runs."""
    settings, starts, columns, weights, sources, targets = (read_list() for _ in range(6))
    budget, predecessors = settings[0], bool(settings[1])
    n = len(starts) - 1
    graph = csr_array((weights, columns.astype(np.int32), starts.astype(np.int32)), shape=(n, n))

    def run(count: int) -> tuple[float, NDArray[np.float64]]:
        indices = sources[:count].astype(np.int32)
        start = time.perf_counter()
        found = csgraph.dijkstra(graph, indices=indices, return_predecessors=predecessors)
        return time.perf_counter() - start, found[0] if predecessors else found

    few = min(4, len(sources))
    each = run(few)[0] / few
    count = max(few, int(min(len(sources), budget / 2 / each, MOST_BYTES / (8 * n))))
    least, table = run(count)
    for _ in range(max(1, min(19, int(budget / least) - 1))):
        del table
        took, table = run(count)
        least = min(least, took)
    if len(targets):
        table = table[:, targets.astype(np.int32)]
    sys.stdout.buffer.write(np.array([least], "<f8").tobytes())
    sys.stdout.buffer.write(table.astype("<f8").tobytes())


main()
