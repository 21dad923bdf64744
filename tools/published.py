"""The papers' tables, as kept in tools/data."""

from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]


def table(name: str) -> pd.DataFrame:
    """One table, indexed by its first column."""
    return pd.read_csv(ROOT / "tools" / "data" / f"{name}.csv", comment="#", index_col=0)
