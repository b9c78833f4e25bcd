"""Times one peer: prints its variants, then answers each line of JSON with another."""

import gc
import importlib
import json
import sys
import time
import zlib
from typing import Any

import numpy as np
from prepared import INF, Array, Prepared

# Stands for Inf in a product: twice it fits int16, and it never wins a minimum.
LARGE = 16000


def load(block: dict[str, Any], closure: bool) -> Array:
    whole = np.memmap(block["Path"], "<i2", "r").reshape(-1, block["Stride"])
    values: Array = np.minimum(np.asarray(whole[: block["Rows"], : block["Cols"]]), INF if closure else LARGE)
    return values


def best_time(prepared: Prepared, budget: float) -> float:
    """Return the seconds of a call, by the same steps as bestTime in timing.go."""
    best, spent, calls, batches = float("inf"), 0.0, 1, 0
    while spent < budget or (batches < 3 and spent < 4 * budget):
        start = time.perf_counter()
        prepared.run(calls)
        took = time.perf_counter() - start
        best, spent, batches = min(best, took / calls), spent + took, batches + 1
        if took < 1e-3:
            calls *= 2
    return best


def checksum(result: Array) -> int:
    if result.dtype.kind == "f":
        result = np.where(result == np.inf, INF, result)
    narrow = np.ascontiguousarray(result, "<i2")
    if not np.array_equal(narrow, result):
        raise ValueError("the result has an entry that is no int16")
    return zlib.crc32(narrow.data)


def main() -> None:
    peer = importlib.import_module("peer_" + sys.argv[1])
    gc.disable()
    print(json.dumps(peer.VARIANTS), flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        a, b = (load(request[name], request["Closure"]) for name in "AB")
        prepared = peer.prepare(request["Variant"], a, b)
        seconds = best_time(prepared, request["Budget"])
        answer = {"Seconds": seconds, "Checksum": checksum(prepared.result())}
        prepared.close()
        del prepared, a, b
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
