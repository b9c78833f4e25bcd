"""Fetch NVIDIA's tools from PyPI into the user's cache directory.

Run as a program, it prints the directory that holds cuda.h.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

KERNEL_DIR = Path(__file__).resolve().parent.parent / "kernel"


def install(package: str, version: str) -> Path:
    """Return the directory of a package's files, downloading them once."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tropical-cuda"
    target = cache / f"{package}-{version}"
    if not target.exists():
        cache.mkdir(parents=True, exist_ok=True)
        # Install aside and rename, so that an interrupted download is not taken for a whole one.
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            files = Path(scratch) / "files"
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
            subprocess.run([*pip, "--target", files, f"{package}=={version}"], check=True, stdout=sys.stderr)
            if not target.exists():
                files.rename(target)
    return target / "nvidia"


def headers() -> Path:
    return install("nvidia-cuda-runtime-cu12", "12.9.79") / "cuda_runtime/include"


def nvrtc_libraries() -> Path:
    return install("nvidia-cuda-nvrtc-cu12", "12.9.86") / "cuda_nvrtc/lib"


def ptxas() -> Path:
    return install("nvidia-cuda-nvcc-cu12", "12.9.86") / "cuda_nvcc/bin/ptxas"


def nvdisasm() -> Path:
    return install("nvidia-cuda-nvdisasm", "13.5.37") / "cu13/bin/nvdisasm"


if __name__ == "__main__":
    print(headers())
