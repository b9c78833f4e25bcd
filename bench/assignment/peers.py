"""Times the assignment solvers of other packages, for the Go program beside this file.

Standard input is a square matrix of little-endian float64. Each argument names a solver,
for which the output has a line with its seconds and its total.
"""

import importlib
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

# Each solver's module, and a call that returns the column of each row.
SOLVERS: dict[str, tuple[str, Callable[[Any, Any], Any]]] = {
    "scipy": ("scipy.optimize", lambda m, c: m.linear_sum_assignment(c)[1]),
    "lap": ("lap", lambda m, c: m.lapjv(c)[1]),
    # The package lapx also installs as the module lap, so it needs its own environment.
    "lapx": ("lap", lambda m, c: m.lapjvs(c)[2]),
    "lapjv": ("lapjv", lambda m, c: m.lapjv(c)[0]),
}


def main() -> None:
    entries = np.frombuffer(sys.stdin.buffer.read(), dtype="<f8").copy()
    n = math.isqrt(entries.size)
    costs = entries.reshape(n, n)
    for solver in sys.argv[1:]:
        name, solve = SOLVERS[solver]
        module = importlib.import_module(name)
        start = time.perf_counter()
        cols = solve(module, costs)
        seconds = time.perf_counter() - start
        print(seconds, costs[np.arange(n), cols].sum())


if __name__ == "__main__":
    main()
