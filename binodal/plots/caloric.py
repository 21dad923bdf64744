"""The T–s and p–h diagrams, with isolines that go on into the metastable regions."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, one_range_warning
from binodal.core.exports import public
from binodal.core.quantities import plain
from binodal.eos.model import Model
from binodal.eos.reference import Reference
from binodal.plots.axes import checked_limits, set_limits
from binodal.plots.curves import Line, draw_by_regime, draw_lines, lines_of, mark_critical, padded
from binodal.plots.figure import axes_for
from binodal.plots.frame import finish
from binodal.plots.labels import Labels
from binodal.plots.style import Overlay
from binodal.saturation import regimes
from binodal.saturation.properties import ENERGY, ENTROPY
from binodal.saturation.ranges import curve_temperatures, liquid_range, round_steps
from binodal.saturation.saturate import saturate
from binodal.saturation.solvers.dispatch import solver_for
from binodal.saturation.spinodal import spinodal
from binodal.saturation.states import State
from binodal.saturation.zchart import MOST_ISOTHERMS, chart_pieces, has_isotherm

_QUALITIES = (0.2, 0.4, 0.6, 0.8)


def _draw_dome(ax: Axes, overlay: Overlay, k: int, low: float, name: str, labels: Labels) -> tuple[Array, Array]:
    """The binodal, lines of equal quality and both spinodals, for "s" against T or "h" against p."""
    model, si = overlay.models[k], ENTROPY if name == "s" else ENERGY
    T = curve_temperatures(low, solver_for(model).T_range[1], 70)
    both, ends = saturate(model, T, errors="nan"), spinodal(model, T, errors="nan")
    liquid, vapor = (overlay.shown(k, getattr(both, f"{name}_{side}"), si) for side in ("liquid", "vapor"))
    y = overlay.shown(k, T, "K") if name == "s" else overlay.shown(k, both.p, "Pa")
    for quality in _QUALITIES if k == 0 else ():
        ax.plot(liquid + quality * (vapor - liquid), y, **overlay.style(k, "quality"))
        labels.add(f"x = {quality:g}", liquid + quality * (vapor - liquid), y, where=0.05, minor=True)
    for side in ("liquid", "vapor"):
        height = y if name == "s" else overlay.shown(k, getattr(ends, f"p_{side}"), "Pa")
        ax.plot(overlay.shown(k, getattr(ends, f"{name}_{side}"), si), height, **overlay.style(k, "spinodal"))
    ax.plot(np.append(liquid, vapor[::-1]), np.append(y, y[::-1]), **overlay.style(k, "binodal"))
    if liquid[-1] == vapor[-1]:
        mark_critical(ax, overlay, k, liquid[-1], y[-1])
    return np.append(liquid, vapor), y


def _branch(model: Model, p: float, start: float, end: float, phase: float) -> Line:
    """An isobar of one phase from T = `start` towards `end`, as far as it has states."""
    solver = solver_for(model)

    def states(T: Array) -> Any:
        return solver.state(T, np.full(T.size, p), phase)

    T = np.linspace(start, end, 13)
    for _ in range(4):  # close in on a spinodal, beside which the curve turns sharply
        count = int(np.logical_and.accumulate(~np.isnan(states(T)[2])).sum())
        if count in (0, T.size):
            break
        end, T = T[count - 1], np.linspace(T[count - 1], T[count], 9)
    T, pressures, v, regime = states(end + (start - end) * np.linspace(1, 0, 30) ** 2)
    return Line("isobar", T / model.fluid.Tc, pressures, v, regime)


def _isobar(model: Model, p: float, low: float, high: float) -> Iterator[Line]:
    """Stable from the cold end to the hot one, and then its two metastable branches."""
    both = saturate(model, p=p, errors="nan")
    if not low < both.T < model.fluid.Tc:
        yield _branch(model, p, model.fluid.Tc * 0.999, low, regimes.STABLE)
        yield _branch(model, p, model.fluid.Tc * 0.999, high, regimes.STABLE)
        return
    for end, phase in (
        (low, regimes.WANT_LIQUID),
        (high, regimes.WANT_VAPOR),
        (solver_for(model).Tc * (1 - 1e-9), regimes.WANT_LIQUID),
        (low, regimes.WANT_VAPOR),
    ):
        yield _branch(model, p, both.T, end, phase)


def _caloric(overlay: Overlay, k: int, name: str, line: Line) -> tuple[Array, Array]:
    model, T = overlay.models[k], line.Tr * overlay.models[k].fluid.Tc
    if line.curve == "reference isotherm":
        model = Reference(model.fluid, datum=model.datum)
    values = getattr(State(solver_for(model), (T, line.p, line.v, line.regime)), name)
    if name == "s":
        return overlay.shown(k, values, ENTROPY), overlay.shown(k, T, "K")
    return overlay.shown(k, values, ENERGY), overlay.shown(k, line.p, "Pa")


def _given_or(given: Any, name: str, si: str, default: Array) -> Array:
    values = default if given is None else plain(name, given, si).ravel()
    if values.size > MOST_ISOTHERMS or not np.all((values > 0) & (values < np.inf)):
        raise BinodalError(f"{name} takes at most {MOST_ISOTHERMS} values, each finite and above 0.")
    return values


def _datum(overlay: Overlay) -> str:
    return f"Datum: {overlay.first.datum}" if isinstance(overlay.first.datum, str) else ""


@public
def plot_Ts(
    model: Model | Sequence[Model],
    p: Any = None,
    *,
    ax: Axes | None = None,
    units: str | None = None,
    xlim: Any = None,
    ylim: Any = None,
    size: Any = None,
) -> Axes:
    """Temperature against entropy: the dome, qualities, both spinodals, and isobars as far as those.

    Args:
        model: One model, or several to overlay.
        p: The isobars in Pa; by default a few round ones.
        ax: Your own axes to draw on.
        units: As on the command line, such as "mass,degC,bar".
        xlim: The lowest and highest s, in those units.
        ylim: Likewise T.
        size: The width, or the width and height, in inches.

    Examples:
        >>> bn.plot_Ts(bn.PR("CO2", datum="IIR"), p=[2e6, 5e6], units="mass,degC,bar").get_xlabel()
        'Entropy $s$ [kJ/(kg K)]'
    """
    overlay, ends = Overlay(model, units), checked_limits("ylim", ylim)
    ax, domes, heights = axes_for(ax, size), [], []
    labels, pressure = Labels(ax), overlay.units.unit("Pa")[1]
    with np.errstate(all="ignore"), one_range_warning():
        for k, each in enumerate(overlay.models):
            Tc, pc, reach = each.fluid.Tc, each.fluid.pc, solver_for(each).state_range
            low, high = liquid_range(each, 0.5)[0], 1.12 * Tc
            if ends:
                low, high = overlay.units.unit("K")[1].to_si(np.array(ends))
            heights.append(overlay.shown(k, np.array([low, high]), "K"))
            low, high = float(np.clip(low, solver_for(each).T_range[0], 0.999 * Tc)), min(high, reach[1] * (1 - 1e-9))
            domes.append(_draw_dome(ax, overlay, k, low, "s", labels)[0])
            lowest = max(saturate(each, low + 0.12 * (Tc - low)).p, 1e-4 * pc)
            spread = np.append(
                np.geomspace(lowest, 0.6 * pc, 2 if overlay.several else 4), [] if overlay.several else 1.5 * pc
            )
            usual = pressure.to_si(np.unique([float(f"{value:.1g}") for value in pressure.from_si(spread)]))
            for value in _given_or(p, "p", "Pa", usual):
                lines = list(_isobar(each, value, low, high))
                curves = [_caloric(overlay, k, "s", line) for line in lines]
                for line, (x, y) in zip(lines, curves, strict=True):
                    draw_by_regime(ax, overlay, k, x, y, line.regime)
                if len(lines) > 2:
                    ax.plot(*np.array([[x[0], y[0]] for x, y in curves[:2]]).T, **overlay.style(k, "stable"))
                if k == 0 or not overlay.one_fluid:
                    joined = np.column_stack([np.array(curves[0])[:, :1], curves[1]])
                    labels.add(overlay.value(value, "Pa"), joined[0], joined[1], where=0.85)
    left, right = padded(domes, 0.03)
    set_limits(ax, ((left, right + 0.22 * (right - left)), padded(heights, 0)), xlim, ylim)
    ax.set(xlabel=overlay.axis("Entropy $s$", ENTROPY), ylabel=overlay.axis("Temperature $T$", "K"))
    return finish(ax, overlay.title("T–s diagram"), overlay.legend(), _datum(overlay))


@public
def plot_ph(
    model: Model | Sequence[Model],
    T: Any = None,
    *,
    ax: Axes | None = None,
    units: str | None = None,
    xlim: Any = None,
    ylim: Any = None,
    size: Any = None,
) -> Axes:
    """Pressure against enthalpy: the dome, qualities, both spinodals, and isotherms as far as those.

    p is logarithmic, unless `ylim` reaches down to 0 or into tension.

    Args:
        model: One model, or several to overlay.
        T: The isotherms in K; by default a few round ones.
        ax: Your own axes to draw on.
        units: As on the command line, such as "mass,degC,bar".
        xlim: The lowest and highest h, in those units.
        ylim: Likewise p.
        size: The width, or the width and height, in inches.

    Examples:
        >>> bn.plot_ph(bn.PR("R134a", datum="IIR"), units="mass,degC,bar").get_yscale()
        'log'
    """
    overlay = Overlay(model, units)
    return draw_ph(overlay, [T] * len(overlay.models), ax, xlim, ylim, size)


def _draw_isotherm(ax: Axes, overlay: Overlay, k: int, line: Line, log: bool) -> tuple[Array, Array, Any]:
    """Without its unstable part. Returns its points, and which of them may carry its label."""
    kept = np.where(line.regime == regimes.UNSTABLE, np.nan, 1)
    line = line._replace(v=kept * line.v, regime=kept * line.regime)
    x, y = _caloric(overlay, k, "h", line)
    draw_lines(ax, overlay, k, [line], lambda _: (x, y))
    if line.regime[0] != regimes.LIQUID:
        return x, y, slice(None)
    tie = [np.flatnonzero(line.regime == regimes.LIQUID)[-1], np.flatnonzero(line.regime == regimes.VAPOR)[0]]
    ax.plot(x[tie], y[tie], **overlay.style(k, "stable"))
    # On a linear axis the cold isotherms' tie lines all lie at p = 0.
    return x, y, np.r_[tie[0], tie[1] : x.size] if log else line.regime <= regimes.METASTABLE_LIQUID


def draw_ph(overlay: Overlay, temperatures: list[Any], ax: Axes | None, xlim: Any, ylim: Any, size: Any) -> Axes:
    """`temperatures` holds each model's isotherms, or None."""
    ends, ax, widths, heights = checked_limits("ylim", ylim), axes_for(ax, size), [], []
    labels, pressure = Labels(ax), overlay.units.unit("Pa")[1]
    if log := ends is None or ends[0] > 0:
        ax.set_yscale("log", nonpositive="clip")
    with np.errstate(all="ignore"), one_range_warning():
        for k, (each, given) in enumerate(zip(overlay.models, temperatures, strict=True)):
            Tc, pc, solver = each.fluid.Tc, each.fluid.pc, solver_for(each)
            low = liquid_range(each)[0]
            low = float(np.fmax(low, saturate(each, p=pressure.to_si(ends[0]) if ends else 2e-3 * pc, errors="nan").T))
            top = 1.1 * Tc if solver.offers.supercritical or solver.offers.reference else solver.T_range[1]
            usual = round_steps(low + 0.04 * (Tc - low), top, overlay.units.unit("K")[1], 3 if overlay.several else 9)
            usual = usual[[has_isotherm(each, value / Tc) for value in usual]]
            dome, y = _draw_dome(ax, overlay, k, low, "h", labels)
            widths.append(dome)
            heights.append([y[0], 2.5 * y[-1]])
            highest = max(pressure.to_si(ends[1]) / pc, 1.01) if ends else 2.5
            pieces = chart_pieces(each, _given_or(given, "T", "K", usual) / Tc, highest, 100)
            for line in (line for line in lines_of(pieces) if "isotherm" in line.curve):
                x, y, stretch = _draw_isotherm(ax, overlay, k, line, log)
                if k == 0 or not overlay.one_fluid:
                    name = overlay.value(line.Tr[0] * Tc, "K")
                    labels.add(name, x[stretch], y[stretch], where=0.25 if line.Tr[0] < 1 else 0.8)
                    widths.append(x[-1:])
    set_limits(ax, (padded(widths, 0.04), padded(heights, 0)), xlim, ylim)
    ax.set(xlabel=overlay.axis("Enthalpy $h$", ENERGY), ylabel=overlay.axis("Pressure $p$", "Pa"))
    return finish(ax, overlay.title("p–h diagram"), overlay.legend(), _datum(overlay))
