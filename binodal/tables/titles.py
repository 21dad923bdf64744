"""Lines that hold nothing but a fluid's name, and so head the rows below them."""

from collections.abc import Sequence

import numpy as np

from binodal.eos.identity import identify_by_synonym
from binodal.tables.fluids import Wanted, identity_of
from binodal.tables.rows import Row

_LONGEST = 120  # letters


def lone_text(row: Row) -> str:
    """The one thing that a row says, without a closing colon; or nothing."""
    words = [row.text.strip()] if row.text else list({str(cell).strip() for cell in row.cells} - {""})
    return words[0].rstrip(":") if len(words) == 1 and not row.width and len(words[0]) < _LONGEST else ""


def title_lines(lone: dict[int, str], rows: Sequence[int], wanted: Wanted | None) -> dict[int, str]:
    """Of the lone texts by line, those that name a compound. `rows` are the lines of the table's rows.

    `chemicals` is slow to load, so it is asked only if some such line stands between two rows.
    """
    is_parted = any(rows[0] < line < rows[-1] for line in lone)

    def is_name(text: str) -> bool:
        return bool(
            identity_of(text) or (wanted and wanted.is_spelt(text)) or (is_parted and identify_by_synonym(text))
        )

    return {line: text for line, text in lone.items() if is_name(text)}


def title_of_each(rows: Sequence[int], titles: dict[int, str]) -> list[str]:
    """The last title above each row, or nothing."""
    texts = ["", *titles.values()]
    return [texts[k] for k in np.searchsorted(list(titles), rows)] if titles else []
