"""Is this table right? Which rows are slips, and which columns are off throughout?"""

import dataclasses
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from binodal.checking import printed
from binodal.checking.measures import Measure, against_itself, against_model
from binodal.checking.printed import Printed
from binodal.comparison.compare import checked_tolerance
from binodal.comparison.result import Shown, percent
from binodal.core.arrays import Array, Mask
from binodal.core.errors import BinodalError, TableError
from binodal.core.exports import public
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import Fluid
from binodal.tables.frames import as_table
from binodal.tables.plausibility import impossible_temperatures, judge_of, listed_lines
from binodal.tables.read import Table, read

TOLERANCE = 0.2  # per cent; editions of a reference equation differ by about half of this
_MOST_FINDINGS = 20


class Verdict(NamedTuple):
    """A measure, judged. `excess` is each row's deviation beyond rounding, in per cent; 0 where it is not judged."""

    measure: Measure
    excess: Array
    trend: Array
    typo: Mask
    off: Mask
    bias: bool
    rough: bool

    @property
    def word(self) -> str:
        kinds = ["bias"] if self.bias else [f"{self.off.sum()} off"] * bool(self.off.any())
        kinds += [f"{self.typo.sum()} typo{'s' * int(self.typo.sum() > 1)}"] * bool(self.typo.any())
        return ", ".join(kinds) or ("smooth" if self.rough else "agrees")


def _trend(deviation: Array) -> tuple[Array, Array]:
    """A running median, which follows any steady drift but no single row, and the usual step between rows."""
    trend, step, known = np.full(deviation.size, np.nan), np.full(deviation.size, np.inf), np.isfinite(deviation)
    if known.sum() >= 3:
        window = np.lib.stride_tricks.sliding_window_view
        trend[known] = np.median(window(np.pad(deviation[known], 2, mode="reflect"), 5), axis=1)
        steps = np.abs(np.diff(deviation[known]))
        width = min(6, steps.size)
        near = np.clip(np.arange(known.sum()) - 3, 0, steps.size - width)[:, None] + np.arange(width)
        # An end row has neighbours on one side only, so there a drift can look like a slip.
        step[known] = np.quantile(steps[near], 0.4, axis=1, method="lower") * np.r_[3, np.ones(known.sum() - 2), 3]
    return trend, step


def _judge(measure: Measure, tolerance: float, rough: bool, explained: Mask) -> Verdict:
    """A `rough` model's own error is larger than a table's, so against it only slips count."""
    deviation, allowed = np.where(explained | ~(measure.scale > 0), np.nan, measure.deviation), measure.allowed
    excess, (trend, step) = np.nan_to_num(np.maximum(np.abs(deviation) - allowed, 0)), _trend(deviation)
    apart = np.abs(deviation - trend) - 2 * allowed
    typo = (apart > np.maximum(tolerance, 4 * step)) & (rough | (excess > tolerance))
    if rough:
        return Verdict(measure, np.where(typo, apart, 0), trend, typo, typo & False, False, True)
    off, others = (excess > tolerance) & ~typo, np.isfinite(deviation) & ~typo
    same_sign = max((off & (deviation > 0)).sum(), (off & (deviation < 0)).sum())
    return Verdict(measure, excess, trend, typo, off, bool(same_sign >= max(2, 0.6 * others.sum())), False)


@public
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


def _slip(verdict: Verdict, k: int, word: str, line: int) -> str:
    measure, column = verdict.measure, verdict.measure.column
    expected = measure.expected[k]
    if verdict.rough:  # where the rows beside it put it
        shift = verdict.trend[k] / 100
        expected = expected / (1 + shift) if column.unit.kind == "density" else expected + shift * measure.scale[k]
    found, wanted = column.as_printed(column.values[k]), column.as_printed(expected)
    decades = math.log10(abs(found / wanted)) if found and wanted else 0.0
    kind = "A misplaced decimal point?" if round(decades) and abs(decades - round(decades)) < 0.01 else "A typo?"
    source = "its neighbours suggest" if verdict.rough else f"{measure.against} gives"
    printed_as = f"{column.header!r} is {found:.8g} {column.unit_text}"
    return f"{word.capitalize()} {line}: {printed_as}, where {source} {wanted:.5g}. {kind}"


def _findings(verdicts: list[Verdict], lines: Array, word: str) -> list[str]:
    slips, runs = [], []
    for each in verdicts:
        name, against, deviation = repr(each.measure.column.header), each.measure.against, each.measure.deviation
        slips += [(lines[k], _slip(each, int(k), word, lines[k])) for k in np.flatnonzero(each.typo)[:_MOST_FINDINGS]]
        if each.bias:
            size = float(np.median(deviation[each.off]))
            runs.append(
                f"{name} is {abs(size):.3g} % {'above' if size > 0 else 'below'} {against} "
                f"in {each.off.sum()} of {np.isfinite(deviation).sum()} rows: a bias, not a typo."
            )
        elif each.off.any():
            k, column = int(np.where(each.off, each.excess, 0).argmax()), each.measure.column
            found, wanted = column.as_printed(column.values[k]), column.as_printed(each.measure.expected[k])
            where = listed_lines(np.sort(lines[each.off]), slice(None)).replace("line", word)
            runs.append(
                f"{name} departs from {against} on {where}; most on {word} {lines[k]}, "
                f"by {deviation[k]:+.3g} % ({found:.8g} {column.unit_text} for {wanted:.5g})."
            )
    more = sum(int(each.typo.sum()) for each in verdicts) - _MOST_FINDINGS
    return [
        *runs,
        *(text for _, text in sorted(slips)[:_MOST_FINDINGS]),
        *[f"{more} more slips are listed by --points."] * (more > 0),
    ]


def _verdicts(fluid: Fluid, columns: list[Printed], tolerance: float, skipped: Mask, notes: list[str]) -> list[Verdict]:
    first, verdicts = {each.role: each for each in reversed(columns)}, []
    if (model := judge_of(fluid)) is not None:
        verdicts = [
            _judge(each, tolerance, not fluid.reference, skipped)
            for each in against_model(model, columns, first, notes)
        ]
    if not fluid.reference:
        used = "PR serves only to find slips, and a bias shows" if model else "A fault shows"
        notes.append(f"{fluid.name} has no reference equation. {used} only where the table contradicts itself.")
    slips = np.any([skipped, *(each.typo for each in verdicts)], axis=0)
    wrong_p = np.any([skipped, *(each.typo for each in verdicts if each.measure.column.role in "Tp")], axis=0)
    verdicts += [_judge(each, tolerance, False, slips) for each in against_itself(columns, first, wrong_p)]
    return [each for each in verdicts if np.isfinite(each.measure.deviation).any()]


def judged(fluid: Fluid, data: Any, tolerance: float) -> TableCheck:
    """`data` is a `Table` from a file, or a frame from `as_table`."""
    frame = data.frame if isinstance(data, Table) else data
    with np.errstate(all="ignore"):
        columns, stated = printed.of_file(data, fluid) if isinstance(data, Table) else printed.of_frame(data, fluid)
        word, lines = "row" if stated is None else "line", np.asarray(range(len(frame)) if stated is None else stated)
        order = np.argsort(frame["T"].to_numpy(), kind="stable")
        columns, lines = [dataclasses.replace(each, values=each.values[order]) for each in columns], lines[order]
        T = next(each for each in columns if each.role == "T")
        impossible = {
            reason: marked for reason, marked in impossible_temperatures(fluid, T.values).items() if marked.any()
        }
        skipped, notes = np.any([np.isnan(T.values), *impossible.values()], axis=0), list[str]()
        verdicts = _verdicts(fluid, columns, tolerance, skipped, notes)
        findings = [
            f"On {listed_lines(lines, marked).replace('line', word)}, T is {reason}."
            for reason, marked in impossible.items()
        ]
        if not verdicts:
            raise TableError(" ".join([f"Nothing in this table can be checked for {fluid.name}.", *findings, *notes]))
        findings += _findings(verdicts, lines, word)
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
        return judged(found, data if isinstance(data, Table) else as_table(data, found), tolerance)
    table = read(data, found, **reading)
    result = judged(found, table, tolerance)
    return dataclasses.replace(result, notes=(*result.notes, *table.frame.attrs["notes"]))
