"""Is this table right? Which rows are slips, and which columns are off throughout?"""

import dataclasses
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from binodal.checking import printed
from binodal.checking.findings import findings_of
from binodal.checking.printed import Printed
from binodal.checking.verdicts import Verdict, verdicts_on
from binodal.comparison.compare import checked_tolerance
from binodal.comparison.result import Shown, percent
from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, TableError
from binodal.core.exports import public
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid
from binodal.tables.frames import as_table
from binodal.tables.plausibility import impossible_temperatures, listed_lines
from binodal.tables.read import Table, read

TOLERANCE = 0.2  # per cent; editions of a reference equation differ by about half of this


@dataclass(frozen=True, repr=False, eq=False)
class TableCheck(Shown):
    """What `check` found. `findings` says it in words, and is empty for a good table.

    Examples:
        >>> result = bn.check("R134a", "table.csv")
        >>> result.findings, result.passes(0.1)
        ((), True)
    """

    fluid: Fluid
    name: str
    tolerance: float
    findings: tuple[str, ...]
    notes: tuple[str, ...]
    _T: Printed
    _lines: Array
    _verdicts: tuple[Verdict, ...]
    _impossible: bool

    @property
    def worst(self) -> float:
        """The largest deviation of any row beyond its rounding, in per cent; infinite if a row is impossible."""
        return math.inf if self._impossible else max(float(each.excess.max()) for each in self._verdicts)

    def passes(self, limit: float | None = None) -> bool:
        """Whether every row is within this many per cent, by default the tolerance."""
        return self.worst <= (self.tolerance if limit is None else limit)

    def _summary(self) -> Iterator[dict[str, Any]]:
        for each in self._verdicts:
            known = np.isfinite(deviation := each.measure.deviation)
            worst = int(np.where(known, each.excess if each.excess.any() else np.abs(deviation), -1).argmax())
            yield {
                "column": each.measure.column.header,
                "property": each.measure.column.role,
                "against": each.measure.against,
                "n": int(known.sum()),
                "median": float(np.median(deviation[known])),
                "beyond_rounding": float(each.excess.max()),
                "worst_line": int(self._lines[worst]),
                "verdict": each.word,
            }

    @property
    def summary(self) -> Any:
        """One row for each column and test: its median deviation and its largest beyond rounding, in per cent."""
        import pandas as pd

        return pd.DataFrame(list(self._summary()))

    @property
    def points(self) -> Any:
        """One row for each value and test. `value` and `expected` are in the table's own `unit`."""
        import pandas as pd

        def frame(each: Verdict) -> Any:
            measure, column = each.measure, each.measure.column
            columns = {
                "line": self._lines,
                "column": column.header,
                "against": measure.against,
                "value": column.as_printed(column.values),
                "expected": column.as_printed(measure.expected),
                "unit": column.unit_text,
                "deviation": measure.deviation,
                "beyond_rounding": each.excess,
                "kind": np.where(each.typo, "typo", np.where(each.off, "bias" if each.bias else "off", "")),
            }
            return pd.DataFrame(columns).dropna(subset="deviation").sort_values("line")

        with np.errstate(all="ignore"):
            return pd.concat(map(frame, self._verdicts), ignore_index=True)

    def to_frame(self) -> Any:
        return self.summary

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        header = ["column", "against", "n", "median %", "most beyond rounding %", "at line", "verdict"]
        rows = [
            [
                row["column"],
                row["against"],
                str(row["n"]),
                percent(row["median"]),
                percent(row["beyond_rounding"]),
                str(row["worst_line"]),
                row["verdict"],
            ]
            for row in self._summary()
        ]
        return f"Check of {self.name} for {self.fluid.name}, {self._lines.size} rows", header, rows

    def _omissions(self) -> list[str]:
        return list(self.findings) or [f"No row is more than {self.tolerance:g} % off, beyond its rounding."]


def judged(fluid: Fluid, data: Any, tolerance: float) -> TableCheck:
    """`data` is a `Table` from a file, or anything else that `as_table` takes."""
    frame = as_table(data, fluid)
    with np.errstate(all="ignore"):
        columns, stated = printed.of_file(data, fluid) if isinstance(data, Table) else printed.of_frame(frame, fluid)
        word, lines = "row" if stated is None else "line", np.asarray(range(len(frame)) if stated is None else stated)
        order = np.argsort(frame["T"].to_numpy(), kind="stable")
        columns, lines = [dataclasses.replace(each, values=each.values[order]) for each in columns], lines[order]
        T = next(each for each in columns if each.role == "T")
        impossible = {
            reason: marked for reason, marked in impossible_temperatures(fluid, T.values).items() if marked.any()
        }
        skipped, notes = np.any([np.isnan(T.values), *impossible.values()], axis=0), list[str]()
        verdicts = verdicts_on(fluid, columns, tolerance, skipped, notes)
        findings = [
            f"On {listed_lines(lines, marked).replace('line', word)}, T is {reason}."
            for reason, marked in impossible.items()
        ]
        if not verdicts:
            raise TableError(" ".join([f"Nothing in this table can be checked for {fluid.name}.", *findings, *notes]))
        findings += findings_of(verdicts, lines, word)
        tested = np.any([np.isfinite(each.measure.deviation) for each in verdicts], axis=0)
    if (untested := ~tested & ~skipped).any():
        notes.append(f"Nothing could be checked on {listed_lines(lines, untested).replace('line', word)}.")
    if lost := frame.attrs.get("lost"):
        findings.append(
            f"{lost} row{'s or values' if lost > 1 else ' or value'} could not be read: "
            + "; ".join(f"line {line}, {why}" for line, why in frame.attrs["skipped"][:5])
            + "."
        )
    name = frame.attrs.get("name", "the table")
    return TableCheck(
        fluid, name, tolerance, tuple(findings), tuple(notes), T, lines, tuple(verdicts), bool(impossible or lost)
    )


@public
def check(fluid: Fluid | str, data: Any, *, tolerance: float = TOLERANCE, **reading: Any) -> TableCheck:
    """Judge a saturation table: each column against the best model, and the columns against each other.

    It allows for the digits printed, and for another zero of h and s. Their deviations are in per cent of the
    largest ΔHvap or ΔSvap.

    Args:
        fluid: The table's fluid.
        data: A file, or a DataFrame in SI.
        tolerance: The per cent, beyond rounding, from which a row is suspect.
        **reading: For a file, the options of `read_table`.

    Examples:
        >>> table = {"T": [300, 320, 340, 360, 380], "p": [3536.8, 10546, 27818, 62194, 128850]}
        >>> print(*bn.check("water", table).findings)
        Row 2: 'p' is 27818 Pa, where reference gives 27188. A typo?
    """
    found, tolerance = find_fluid(fluid), checked_tolerance(tolerance)
    if not isinstance(data, str | os.PathLike):
        if reading:
            raise BinodalError(f"{', '.join(reading)} describes a file, and the data is none.")
        return judged(found, data, tolerance)
    table = read(data, found, **reading)
    result = judged(found, table, tolerance)
    return dataclasses.replace(result, notes=(*result.notes, *table.frame.attrs["notes"]))
