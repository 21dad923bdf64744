"""Results as an aligned table, CSV or JSON, to the terminal or to a file."""

import csv
import io
import json
import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from binodal.core.display import printable, text_table
from binodal.core.errors import BinodalError, require_choice
from binodal.core.files import write_whole
from binodal.eos.fluid import Fluid
from binodal.presentation import Column, Units

PICTURES = (".png", ".svg", ".pdf", ".eps", ".jpg", ".jpeg")
_BY_ENDING = {".txt": "table", ".csv": "csv", ".json": "json"}


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def wrote(path: Path) -> None:
    note(f"Wrote {path}.")


def protect(source: Path | None, *targets: Path | None) -> None:
    """Refuse to write over the file that is being read."""
    for target in targets:
        if source and target and source.exists() and target.exists() and source.samefile(target):
            raise BinodalError(f"{target} is the file being read. Write to another, so that it is not lost.")


def frame_columns(frame: Any, units: dict[str, str]) -> list[Column]:
    return [Column(name, frame[name].to_numpy(), units.get(name)) for name in frame]


def _plain(values: Any) -> list[Any]:
    """Python values, with None where JSON has no number."""
    items = values.tolist() if hasattr(values, "tolist") else values
    return [None if isinstance(item, float) and not math.isfinite(item) else item for item in items]


def _csv_cell(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return int(value) if isinstance(value, bool) else value


@dataclass(frozen=True)
class Output:
    """Where results go, and in what form. Built first, so that a mistake costs no waiting."""

    format: str
    path: Path | None
    units: Units

    @classmethod
    def choose(
        cls, format: str | None, path: Path | None, units: str | None = None, fluid: Fluid | None = None
    ) -> "Output":
        if format is None and path is not None and path.suffix.lower() not in _BY_ENDING:
            raise BinodalError(
                f"Cannot tell the format of {path}. End it in {', '.join(_BY_ENDING)}, or give --format."
            )
        format = (format or (_BY_ENDING[path.suffix.lower()] if path else "table")).lower()
        require_choice("format", format, _BY_ENDING.values())
        if format == "json" and units not in (None, "si"):
            raise BinodalError("JSON has no place for units, so it is always in SI. Drop --units, or use --format csv.")
        return cls(format, path, Units.parse(units or ("molar" if format == "table" else "si"), fluid))

    @property
    def for_people(self) -> bool:
        return self.format == "table"

    def columns(self, title: str, columns: Sequence[Column]) -> None:
        if self.for_people:
            self.text(text_table(title, *self.units.table(columns)))
        elif self.format == "json":
            rows = zip(*(_plain(column.values) for column in columns), strict=True)
            records = (json.dumps(dict(zip((column.name for column in columns), row, strict=True))) for row in rows)
            self.text("[\n" + ",\n".join(records) + "\n]")
        else:
            header, values = zip(*map(self.units.convert, columns), strict=True)
            buffer = io.StringIO()
            rows = zip(*(map(_csv_cell, _plain(each)) for each in values), strict=True)
            csv.writer(buffer, lineterminator="\n").writerows([header, *rows])
            self.text(buffer.getvalue().removesuffix("\n"))

    def text(self, text: str) -> None:
        if self.path is None:
            print(text)
            return
        # Without the mark, Excel reads "ω" in a CSV file as two other letters.
        mark = "\ufeff" if self.format == "csv" and not text.isascii() else ""
        write_whole(self.path, f"{mark}{text}\n")
        wrote(self.path)
