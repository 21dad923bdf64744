"""Run the benchmarks and print their tables, with our targets. With --write, put them into docs/performance.md."""

import argparse
import os
import platform
import re
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

import llvmlite.binding
import pandas as pd

import binodal as bn
from benchmarks import accuracy, cubics, latency, no_state, own, pairs, real_fluids, release, scripts
from benchmarks.timing import Row, duration
from tools.pages import DOCS, fill, markdown

PACKAGES = ("numba", "numpy", "CoolProp", "teqp", "thermo", "chemicals", "feos", "thermopack")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    features = llvmlite.binding.get_host_cpu_features()
    vectors = "AVX-512" if features.get("avx512f") else "AVX2, no AVX-512" if features.get("avx2") else "no AVX2"
    processor = f"{named[1] if named else platform.processor()} ({llvmlite.binding.get_host_cpu_name()}; {vectors})"
    versions = ", ".join([f"Binodal {bn.__version__}", *(f"{name} {version(name)}" for name in PACKAGES)])
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}; {versions}."


def ratio(row: Row) -> str:
    value = max(row.theirs / row.ours, row.ours / row.theirs)
    return (
        f"{value:.{0 if value >= 20 else 1 if value >= 3 else 2}f}× {'faster' if row.ours < row.theirs else 'slower'}"
    )


def speed_table(rows: Iterable[Row]) -> pd.DataFrame:
    """Rows that differ only in the fluid stand together."""
    records = []
    for row in rows:
        limit = row.target and (row.target if row.at_most else 1 / row.target)
        target = (
            f"{'within ' * row.at_most}{row.target:g}×{' MISSED' * bool(row.ours / row.theirs > limit)}"
            if limit
            else ""
        )
        records.append((row.work, row.peer, row.fluid, duration(row.ours), duration(row.theirs), ratio(row), target))
    table = pd.DataFrame(records, columns=["work", "beside", "fluid", "ours", "theirs", "we are", "target"])
    table = pd.concat(each for _, each in table.groupby(["work", "beside"], sort=False))
    table.loc[table.duplicated(["work", "beside"]), ["work", "beside"]] = ""
    if table.beside.nunique() <= 2 and "0.2.0" in set(table.beside):
        table = table.drop(columns="beside").rename(columns={"theirs": "0.2.0"})
    return table if any(table.fluid) else table.drop(columns="fluid")


def scaling() -> pd.DataFrame:
    rows = [
        (f"{size:.0e}".replace("+0", ""), duration(ours), duration(user), f"{peak:.3f}")
        for size, ours, user, peak in cubics.scaling()
    ]
    return pd.DataFrame(
        rows, columns=["points", "best, by the clock", "mean, without the operating system", "peak memory / results"]
    )


def tabular(svdsbtl: bool) -> pd.DataFrame:
    table = pd.DataFrame(real_fluids.tabular(("BICUBIC", "TTSE", *["SVDSBTL"] * svdsbtl)))
    return table.assign(ns=table.ns.map(duration)).rename(columns={"ns": "time"})


def errors(figure: Path) -> pd.DataFrame:
    found = accuracy.errors()
    figure.parent.mkdir(exist_ok=True)
    accuracy.plot(found).savefig(figure, dpi=100)
    return accuracy.summary(found)


def main() -> None:
    parts: dict[str, Callable[[], pd.DataFrame]] = {
        "scripts": lambda: speed_table(scripts.rows()),
        "sweep": scripts.sweep,
        "release": lambda: speed_table(release.rows()),
        "real": lambda: speed_table(real_fluids.rows()),
        "pairs": pairs.table,
        "no-state": no_state.table,
        "tabular": lambda: tabular(options.svdsbtl),
        "points": lambda: speed_table(latency.single_points()),
        "new-models": lambda: speed_table(latency.new_models()),
        "start": lambda: speed_table(latency.start_up()),
        "cubics": lambda: speed_table(cubics.rows()),
        "own": lambda: speed_table(own.rows()),
        "scaling": scaling,
        "accuracy": lambda: errors((DOCS / "figures" if options.write else Path("build")) / "accuracy.png"),
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts), help="run only these")
    parser.add_argument("--write", action="store_true", help="update the manual's page and its figure")
    parser.add_argument("--svdsbtl", action="store_true", help="also build CoolProp's SVDSBTL tables: five minutes")
    options = parser.parse_args()
    bn.set_threads(1)
    bn.precompile()
    print(machine())
    for name in options.only:
        print(f"\n{markdown(table := parts[name]())}", flush=True)
        if options.write:
            fill(
                "performance.md", {"machine": machine(), name: markdown(table.drop(columns="target", errors="ignore"))}
            )


if __name__ == "__main__":
    main()
