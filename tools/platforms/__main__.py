"""Compile and run on Windows, arm64, Mach-O and an old x86, and hold each to the uncompiled answers."""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tools.platforms import pythons
from tools.platforms.clone import clone_without_links
from tools.platforms.pythons import Python
from tools.published import ROOT

_JOB = str(Path(__file__).with_name("job.py"))
_KERNELS = 12  # that the job compiles
_ELF, _MACH_O = b"\x7fELF", b"\xcf\xfa\xed\xfe"  # how each starts; for Windows too, llvmlite writes ELF
_IN_NUMBA = """import binodal as bn, numba
print(round(numba.njit(lambda k: bn.jit.saturate_T(k, 373.15)[0])(bn.jit.pack(bn.Reference("water")))))"""


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(fault)


def answers(python: Python, folder: Path, *words: str, **environment: str) -> dict[str, np.ndarray]:
    printed = python.run(_JOB, "answers.npz", *words, folder=folder, NUMBA_CACHE_DIR="cache", **environment)
    require("without compiling" not in printed, printed)
    with np.load(folder / "answers.npz") as file:
        found = dict(file)
    (folder / "answers.npz").unlink()
    return found


def check_job(folder: Path, python: Python, uncompiled: dict[str, np.ndarray], *words: str) -> None:
    """Twice: the first run fills the cache, and the second must only read it."""
    folder.mkdir()
    caches, worst = [], 0.0
    for _ in range(2):
        found = answers(python, folder, *words)
        for name, expected in uncompiled.items():
            np.testing.assert_allclose(
                found[name], expected, rtol=1e-11, equal_nan=False, err_msg=f"{folder.name}: {name}"
            )
            worst = max(worst, np.abs(found[name] / expected - 1).max())
        caches.append({path: path.stat().st_mtime_ns for path in folder.rglob("*.code")})
    starts = [path.read_bytes()[:4] for path in caches[0]]
    require(starts == [_MACH_O if "mach-o" in words else _ELF] * _KERNELS, f"{folder.name} compiled {starts}.")
    require(caches[1] == caches[0], f"{folder.name} did not read its cache.")
    print(f"{folder.name}: {_KERNELS} kernels, compiled and then cached, within {worst:.0e} of uncompiled.", flush=True)


def check_windows_use(folder: Path, python: Python) -> None:
    """From the root of a clone as git makes it there."""
    clone_without_links(folder)
    commands = {
        ("-c", "import binodal.eos, os; print(os.path.relpath(binodal.eos.__file__))"): "\neos\\__init__.py",
        ("-m", "binodal", "fluids", "water"): "ω from its vapor pressure",
        ("-m", "binodal", "sat", "water", "--out", "воды-é.csv"): "Wrote воды-é.csv.",
        ("-m", "binodal", "precompile"): "Every kernel is compiled.",
        ("-c", _IN_NUMBA): "101418",
    }
    for arguments, expected in commands.items():
        printed = "\n" + python.run(*arguments, folder=folder)
        require(expected in printed, f"On Windows, {' '.join(arguments)} printed:{printed}")
    print("Windows: a clone without links, piped output, precompile and binodal.jit.", flush=True)


def main(scratch: Path) -> None:
    pythons.require_tools()
    pythons.uv("build", "--python", sys.executable, "--wheel", "--out-dir", scratch, ROOT)
    (wheel,) = scratch.glob("*.whl")
    windows, arm64 = pythons.windows(scratch / "win-64", wheel), pythons.arm64(scratch / "aarch64", wheel)
    uncompiled = answers(Python([sys.executable], {}), scratch, NUMBA_DISABLE_JIT="1")

    def check_windows() -> None:
        check_job(scratch / "Windows", windows, uncompiled)
        check_windows_use(scratch / "clone", windows)

    with ThreadPoolExecutor(2) as pool:
        checks = [
            pool.submit(check_windows),
            pool.submit(check_job, scratch / "arm64", arm64, uncompiled),
            pool.submit(check_job, scratch / "Mach-O", arm64, uncompiled, "mach-o"),
            pool.submit(check_job, scratch / "Nehalem", pythons.old_x86(), uncompiled),
        ]
        for check in checks:
            check.result()


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
    main(Path(name))
