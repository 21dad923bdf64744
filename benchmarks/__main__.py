"""Run every benchmark, print the tables, and with --write put them into docs/performance.md."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import llvmlite.binding
import pandas as pd

from benchmarks import accuracy
from benchmarks.speed import Row
from tools.pages import DOCS, fill, markdown

PACKAGES = ("binodal", "numba", "numpy", "CoolProp", "teqp", "thermo", "chemicals", "feos", "thermopack")
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    features = llvmlite.binding.get_host_cpu_features()
    vectors = "AVX-512" if features.get("avx512f") else "AVX2, no AVX-512" if features.get("avx2") else "no AVX2"
    processor = f"{named[1] if named else platform.processor()} ({llvmlite.binding.get_host_cpu_name()}; {vectors})"
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}; {versions}."


def speed(environment: dict[str, str]) -> dict:
    """In a process of its own, since numba fixes its target when it is imported."""
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.speed"], env=os.environ | environment, check=True, stdout=subprocess.PIPE
    )
    return json.loads(done.stdout.splitlines()[-1])


def duration(ns: float) -> str:
    unit, size = next((unit, size) for unit, size in (("s", 1e9), ("µs", 1e3), ("ns", 1)) if ns >= size or size == 1)
    return f"{ns / size:.3g} {unit}"


def ratio(row: Row) -> str:
    value = row.ours / row.theirs if row.at_most else row.theirs / row.ours
    missed = row.target is not None and (value > row.target if row.at_most else value < row.target)
    return f"{value:.{0 if value >= 20 else 1 if value >= 3 else 2}f}×{' slower' * row.at_most}{' (missed)' * missed}"


def speed_table(runs: dict[str, dict]) -> pd.DataFrame:
    rows = {target: [Row(*row) for row in run["rows"]] for target, run in runs.items()}
    table = pd.DataFrame(
        {"work": row.work, "beside": row.peer, "ours": duration(row.ours), "theirs": duration(row.theirs)}
        | {"target": "" if row.target is None else f"{'within ' * row.at_most}{row.target:g}×"}
        for row in rows["native"]
    )
    return table.assign(**{target: list(map(ratio, each)) for target, each in rows.items()})


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the manual's page and its figure")
    write = parser.parse_args().write
    runs = {"native": speed({})} | (
        {"AVX2": speed(AVX2)} if llvmlite.binding.get_host_cpu_features().get("avx2") else {}
    )
    scaling = pd.DataFrame(
        {
            "points": f"{size:.0e}".replace("+0", ""),
            "best, by the clock": duration(ours),
            "mean, without the operating system": duration(user),
            "peak memory / results": f"{peak:.3f}",
        }
        for size, ours, user, peak in runs["native"]["scaling"]
    )
    errors = accuracy.errors()
    blocks = {
        "machine": machine(),
        "speed": markdown(speed_table(runs)),
        "scaling": markdown(scaling),
        "accuracy": markdown(accuracy.summary(errors)),
    }
    print(*blocks.values(), sep="\n\n")
    figure = DOCS / "figures" / "accuracy.png" if write else Path("build") / "accuracy.png"
    figure.parent.mkdir(exist_ok=True)
    accuracy.plot(errors).savefig(figure, dpi=100)
    print(f"\nThe errors are drawn in {figure}.")
    if write:
        fill("performance.md", blocks)


main()
