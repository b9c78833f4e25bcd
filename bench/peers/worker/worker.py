"""Times one peer: prints its variants, then answers each line of JSON with another."""

import gc
import importlib
import json
import sys
import time
import zlib
from typing import Any

import numpy as np
from prepared import Array, Prepared

# Stands for Inf in a product: twice it fits int16, and it never wins a minimum.
LARGE = 16000


def load(block: dict[str, Any], scale: Array) -> Array:
    """Read int16 entries, and convert them to the type of the scale."""
    whole = np.memmap(block["Path"], "<i2", "r").reshape(-1, block["Stride"])
    values: Array = np.minimum(np.asarray(whole[: block["Rows"], : block["Cols"]]), LARGE).astype(scale.dtype, copy=False)
    values *= scale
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


def checksum(result: Array, scale: Array) -> int:
    narrow = np.ascontiguousarray(result / scale if scale.dtype.kind == "f" else result // scale, "<i2")
    if result.dtype != scale.dtype or not np.array_equal(narrow * scale, result):
        raise ValueError("the result is not int16 entries times the scale, in its type")
    return zlib.crc32(narrow.data)


def main() -> None:
    peer = importlib.import_module("peer_" + sys.argv[1])
    gc.disable()
    print(json.dumps(peer.VARIANTS), flush=True)
    # Preparing and checking can take far longer than a turn, so a request that repeats
    # the one before reuses both.
    previous, prepared, result_checksum = None, None, None
    for line in sys.stdin:
        request = json.loads(line)
        budget = request.pop("Budget")
        scale = np.array([request["Scale"]], request["Element"])
        if prepared is None or request != previous:
            if prepared is not None:
                prepared.close()
            prepared = result_checksum = None
            prepared = peer.prepare(request["Variant"], load(request["A"], scale), load(request["B"], scale))
            previous = request
        seconds = best_time(prepared, budget)
        if result_checksum is None:
            result_checksum = checksum(prepared.result(), scale)
        print(json.dumps({"Seconds": seconds, "Checksum": result_checksum}), flush=True)


if __name__ == "__main__":
    main()
