"""The two-phase state with a given h and s."""

from binodal.core.engine.bracket import bracketed_step
from binodal.core.engine.control import iterate, routine
from binodal.core.engine.values import Value, clipped, is_nan, not_, only, where
from binodal.eos.formulas.regimes import AT_SATURATION, TWO_PHASE
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas.search import Found

_ENTROPY_SPAN = 1000  # in R; more than a saturated liquid's s changes, so the slope changes by less


@routine
def mixture_from_h_and_s(substance: Substance, h: Value, s: Value, T: Value) -> Found:
    """Both phases have g = h − T s. That fixes T, from a start, wherever s is above the liquid's."""
    c = substance.formulas.curves

    def step(now: tuple[Value, ...], h: Value, s: Value) -> tuple[tuple[Value, ...], Value]:
        T, cold, hot = now
        saturated = c.saturate_T(T)
        h_liquid, s_liquid, _, _ = substance.heat_of(saturated)
        excess = h_liquid + T * (s - s_liquid) - h
        slope = s - s_liquid + saturated.v_liquid * saturated.h_vap / (T * (saturated.v_vapor - saturated.v_liquid))
        ahead = T - excess / slope
        solved = (slope > 0) & ((abs(ahead - T) < 1e-13 * T) | (abs(excess) < 1e-15 * (abs(h) + abs(T * s))))
        onward, cold, hot = bracketed_step(T, ahead, (excess > 0) | not_(slope > 0), cold, hot)
        ahead = where(solved & (onward != ahead), T, onward)
        hopeless = abs(excess) > (abs(slope) + _ENTROPY_SPAN * substance.formulas.R) * (hot - cold)
        return (ahead, cold, hot), solved | hopeless | not_(hot - cold > 1e-14 * T) | is_nan(h + s)

    T = clipped(where(T > 0, T, c.Tc), c.T_low, c.Tc * (1 - 1e-6))
    saturated = c.saturate_T(iterate(step, (T, c.T_low, c.Tc), h, s, most=120)[0])
    (h_liquid, s_liquid, _, _), T = substance.heat_of(saturated), saturated.T
    quality = (s - s_liquid) * T / saturated.h_vap
    exists = (abs(h_liquid + T * (s - s_liquid) - h) < 1e-10 * substance.formulas.R * c.Tc) & (
        abs(quality - 0.5) < 0.5 + AT_SATURATION
    )
    quality = clipped(quality, 0.0, 1.0)
    return only(exists, Found(T, saturated.p, saturated.volume(quality), TWO_PHASE, quality))
