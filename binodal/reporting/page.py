"""The pieces of a page, and their rendering. The template, report.html, escapes all text."""

import base64
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from binodal.core.display import holds_numbers, printable
from binodal.plots.figure import picture

FIGURE_WIDTH = 4.3  # inches: at this width a phone shows the lettering almost at full size
_MOST_OPEN_ROWS = 10


class Block(NamedTuple):
    """`kind` is "heading", "lead", "text", "list", "table" or "figures"."""

    kind: str
    content: Any


def table(caption: str, header: list[str], rows: list[list[str]], folded: bool = False) -> Block:
    """A long one is always folded away."""
    numeric = holds_numbers(rows, len(header)) if header else [False, False]
    folded = folded or len(rows) > _MOST_OPEN_ROWS
    return Block("table", {"caption": caption, "header": header, "rows": rows, "numeric": numeric, "folded": folded})


def figures(*axes: Any) -> Block:
    def embedded(ax: Any) -> dict[str, str]:
        data = base64.b64encode(picture(ax, ".svg", keep_text=True)).decode()
        size = "small" if ax.figure.get_figwidth() < FIGURE_WIDTH else "large"
        return {"alt": ax.get_title(), "size": size, "src": f"data:image/svg+xml;base64,{data}"}

    return Block("figures", [embedded(ax) for ax in axes])


def texts(each: Iterable[str]) -> list[Block]:
    return [Block("text", text) for text in each]


def render(name: str, sections: Mapping[str, list[Block]]) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    template = environment.from_string((Path(__file__).parent / "report.html").read_text(encoding="utf-8"))
    return template.render(name=name, sections=sections)
