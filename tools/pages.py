"""Putting computed tables into the manual, between `<!-- NAME -->` and `<!-- end -->`."""

import re
from typing import Any

import pandas as pd

from tools.published import ROOT

DOCS = ROOT / "docs"


def markdown(frame: pd.DataFrame, number: str = ".3g") -> str:
    def cell(value: Any) -> str:
        if isinstance(value, list):
            return ", ".join(map(cell, value))
        if isinstance(value, float):
            return "" if value != value else f"{value:.0f}" if abs(value) >= 1000 else format(value, number)
        return str(value)

    rows = [list(frame), ["---"] * frame.shape[1], *frame.itertuples(index=False)]
    return "\n".join("| " + " | ".join(map(cell, row)) + " |" for row in rows)


def fill(page: str, blocks: dict[str, str]) -> None:
    text = (DOCS / page).read_text(encoding="utf-8")
    for name, content in blocks.items():
        place = re.search(rf"(?<=<!-- {re.escape(name)} -->\n).*?(?=<!-- end -->)", text, re.DOTALL)
        if place is None:
            raise SystemExit(f"{page} has no place for {name!r}.")
        text = f"{text[: place.start()]}\n{content}\n\n{text[place.end() :]}"
    (DOCS / page).write_text(text, encoding="utf-8")
