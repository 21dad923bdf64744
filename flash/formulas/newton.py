"""Newton's method in ln T and ln ρ together, for any pair of properties. Each step evaluates the equation once."""

from math import nan
from typing import Any, NamedTuple

from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, greater, not_, only, where
from binodal.eos.formulas.surface import Gradient, Substance, Surface, jacobian

_SMALL = 1e-7  # the error that such a step leaves is about its square
_MOST_STEPS = 16

VARIABLES = "Tpvhsu"


class Root(NamedTuple):
    T: Value
    v: Value
    p: Value = nan


def _gradient(x: Surface, name: str | Value) -> Gradient:
    if isinstance(name, str):
        return x.gradient(name)
    chosen = x.gradient(VARIABLES[0])
    for place, each in enumerate(VARIABLES[1:], 1):
        chosen = where(name == place, x.gradient(each), chosen)
    return chosen


def newton(
    substance: Substance, names: tuple[str | Value, str | Value], goals: tuple[Value, Value], T: Value, v: Value
) -> Root:
    """The stable or metastable point with these properties, from a start; else NaN. It may lie on a false branch.

    Where a pair has two states, as cold water has at one p and v, it is the warmer. But if the properties are given
    by their places in `VARIABLES`, it is either.
    """

    def step(now: Root, names: tuple[Any, Any], goals: tuple[Value, Value]) -> tuple[Root, Value]:
        x = substance.surface(now.T, now.v)
        f, g = _gradient(x, names[0]), _gradient(x, names[1])
        f_gap, g_gap, per = goals[0] - f.value, goals[1] - g.value, 1 / jacobian(f, g)
        dlnT, dlnv = (f_gap * g.by_v - g_gap * f.by_v) * per, (g_gap * f.by_T - f_gap * g.by_T) * per
        size = abs(dlnT) + abs(dlnv)
        done = not_(size > _SMALL)
        # Neither T nor ρ may fall to less than half in one step, or more than treble.
        scale = 1 / greater(greater(greater(-2 * dlnT, 2 * dlnv), 0.5 * size), 1.0)
        p = x.p + x.T * x.p_T * dlnT - x.modulus * dlnv
        onward = Root(x.T + x.T * dlnT * scale, x.v / (1 - dlnv * scale), p)
        warmer = per * (-1 if names[0] == "v" else 1) > 0 if isinstance(names[0], str) else True
        sound = (x.modulus > 0) & not_(x.cv <= 0) & warmer  # from p and v, cv may be unknown
        return only(not_(done) | (sound & (size <= _SMALL)), onward), done

    return iterate(step, Root(T, v), names, goals, most=_MOST_STEPS)
