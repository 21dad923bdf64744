"""Small tables for `repr` and for notebooks, without loading pandas."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

_NUMERIC = re.compile(r"|[-+(]?\.?\d.*|-?(inf|nan)|\.\.\.|nowhere")


def _decoded(escaped: re.Match[str]) -> str:
    return escaped[0].encode("ascii", "surrogateescape").decode("utf-8", "replace")


def printable(text: str) -> str:
    """Text on one line, without the control characters that a terminal or an XML parser would act on.

    Where the locale is ASCII, Python keeps the other bytes of a file's name as escapes. They are read as UTF-8.
    """
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", re.sub(r"[\udc80-\udcff]+", _decoded, text))


def first_few(items: Any, most: int) -> str:
    """As in "1, 2, 3 and 4 more"."""
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most} more" if len(items) > most else "")


def holds_numbers(rows: Sequence[Sequence[str]], width: int) -> list[bool]:
    """For each column, whether it is one of numbers, to be aligned on the right."""
    return [
        all(
            _NUMERIC.fullmatch(row[k]) and len(row[k]) < 32 and row[k].replace(" to ", "").count(" ") < 2
            for row in rows
        )
        for k in range(width)
    ]


def text_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str] = ()) -> str:
    """A title over aligned columns, and notes below. Nothing is cut to fit a terminal."""
    lines = [[printable(cell) for cell in line] for line in (header, *rows) if line]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.rjust if numbers else str.ljust for numbers in holds_numbers(rows, len(widths))]
    body = (
        "  ".join(pad(cell, width) for cell, width, pad in zip(line, widths, pads, strict=True)).rstrip()
        for line in lines
    )
    return "\n".join([printable(title), *body, *map(printable, notes)])


def html_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A captioned table in which every cell stays text."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    head = f"<thead>{row('th', header)}</thead>" if header else ""
    body = "".join(row("td", cells) for cells in rows)
    # The two classes keep Jupyter from typesetting a "$" in a user's name.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(title)}</caption>'
        f"{head}<tbody>{body}</tbody></table>"
    )
