"""Telling a table's slips from its bias and from its rounding."""

from typing import NamedTuple

import numpy as np

from binodal.checking.measures import Measure, against_itself, against_model
from binodal.checking.printed import Printed
from binodal.core.arrays import Array, Mask
from binodal.eos.fluid import Fluid
from binodal.tables.plausibility import judge_of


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


def verdicts_on(
    fluid: Fluid, columns: list[Printed], tolerance: float, skipped: Mask, notes: list[str]
) -> list[Verdict]:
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
