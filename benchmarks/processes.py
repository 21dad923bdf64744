"""Other processes, and earlier releases to run in them."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable

from tools.published import ROOT

RELEASES = {"0.1.0": "4dd1a5e", "0.3.0": "b021d2d"}


def as_installed() -> None:
    for package in ("binodal", "core", "eos", "flash", "saturation", "correlations"):
        compileall.compile_dir(ROOT / package, quiet=1)


def release(version: str, folder: str) -> str | None:
    """A folder in which `import binodal` finds that release. None in a shallow clone, which lacks it."""
    archive = subprocess.run(["git", "archive", RELEASES[version]], cwd=ROOT, capture_output=True)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tree:
        tree.extractall(own := os.path.join(folder, version), filter="data")
    compileall.compile_dir(own, quiet=1)
    return own


def environment(folder: str, empty_cache: bool = False, threads: int = 1) -> dict[str, str]:
    cache = tempfile.mkdtemp(dir=folder) if empty_cache else os.path.join(folder, "cache")
    return os.environ | {"NUMBA_CACHE_DIR": cache, "BINODAL_NUM_THREADS": str(threads)}


def output(folder: str, *arguments: str, empty_cache: bool = False, threads: int = 1) -> str:
    """Of Python with these arguments, run in a folder that also holds its cache."""
    settings = environment(folder, empty_cache, threads)
    return subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=settings, check=True, capture_output=True, text=True
    ).stdout


def process(folder: str, *arguments: str, empty_cache: bool = False, threads: int = 1) -> tuple[Callable, int]:
    """An entry for `race`."""
    return (lambda: output(folder, *arguments, empty_cache=empty_cache, threads=threads)), 1
