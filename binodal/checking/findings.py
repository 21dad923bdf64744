"""Verdicts in words, by line and in the table's own units."""

import math

import numpy as np

from binodal.checking.verdicts import Verdict
from binodal.core.arrays import Array
from binodal.tables.plausibility import listed_lines

_MOST_FINDINGS = 20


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


def findings_of(verdicts: list[Verdict], lines: Array, word: str) -> list[str]:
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
