"""Assemble the shipped PTX with ptxas, and print what each product kernel costs.

Fails if any kernel spills, or if an inner loop is over its budget.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import toolkit

# Each architecture, the PTX it runs, and its budget of instructions per add-and-min in productNarrow.
TARGETS = ((70, 70, 1.7), (75, 70, 1.7), (80, 80, 1.2), (89, 80, 1.2), (90, 90, 0.7), (100, 90, 0.7), (120, 90, 1.2))

# Add-and-min pairs that a thread does in one pass of the loop: STEP × 8 × 8 × LANES in product.cu.
PAIRS = {"productNarrow": 8 * 8 * 8 * 2, "productWide": 8 * 8 * 8}


def run(*command: str | Path) -> str:
    done = subprocess.run(command, check=False, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        sys.exit(done.stdout)
    return done.stdout


def find(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.DOTALL)
    if not match:
        sys.exit(f"no {pattern!r} in:\n{text[:2000]}")
    return match[1]


def longest_loop(listing: str, kernel: str) -> int:
    """Count the instructions from a label to the branch back to it."""
    labels: dict[str, int] = {}
    count = longest = 0
    for line in find(rf"\n\.text\.{kernel}:(.*?)(?:\n//-----|$)", listing).splitlines():
        if label := re.match(r"(\.L\w+):", line):
            labels[label[1]] = count
        elif re.match(r"\s*/\*[0-9a-f]+\*/", line):
            count += 1
            if (branch := re.search(r"BRA.*`\((\.L\w+)\)", line)) and branch[1] in labels:
                longest = max(longest, count - labels[branch[1]])
    return longest


def measure(architecture: int, source: int, budget: float, ptxas: Path, nvdisasm: Path | None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        cubin = Path(scratch) / "kernels.cubin"
        log = run(ptxas, "-v", f"-arch=sm_{architecture}", "-o", cubin, toolkit.KERNEL_DIR / f"sm_{source}.ptx")
        listing = run(nvdisasm, "-c", cubin) if nvdisasm else None
    if set(re.findall(r"(\d+) bytes (?:spill|stack)", log)) != {"0"}:
        sys.exit(f"sm_{architecture} spills:\n{log}")
    cells = [f"sm_{architecture}", find(r"'productNarrow'.*?(\d+) bytes smem", log)]
    for kernel, pairs in PAIRS.items():
        cells.append(find(rf"'{kernel}'.*?Used (\d+) registers", log))
        if listing is None:
            cells.append("not counted")
            continue
        cost = longest_loop(listing, kernel) / pairs
        allowed = budget if kernel == "productNarrow" else 2.3
        if not 0.5 <= cost <= allowed:
            sys.exit(f"sm_{architecture} {kernel}: {cost:.2f} instructions per add-and-min, outside 0.5…{allowed}")
        cells.append(f"{cost:.2f}")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nvdisasm", type=Path, help="that of CUDA 12; the one on PyPI does not read sm_70")
    given: Path | None = parser.parse_args().nvdisasm
    ptxas, nvdisasm = toolkit.ptxas(), given or toolkit.nvdisasm()
    print("| target | shared bytes | narrow: registers | narrow: instructions | wide: registers | wide: instructions |")
    print("|---|---|---|---|---|---|")
    with ThreadPoolExecutor(2) as pool:
        rows = [pool.submit(measure, *t, ptxas, nvdisasm if given or t[0] >= 75 else None) for t in TARGETS]
        for row in rows:
            print(row.result())


if __name__ == "__main__":
    main()
