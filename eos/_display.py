"""Small tables for `repr` and for notebooks, without loading pandas."""

from collections.abc import Sequence
from html import escape


def text_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A title over right-aligned columns."""
    lines = [header, *rows]
    widths = [max(len(cell) for cell in column) for column in zip(*lines, strict=True)]
    body = ("  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)) for line in lines)
    return "\n".join([title, *body])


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
