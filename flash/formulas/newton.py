"""Newton's method in ln T and ln ρ together, for any pair of properties. Each step evaluates the equation once."""

from math import nan
from typing import NamedTuple

from binodal.core.engine.control import iterate
from binodal.core.engine.values import Value, greater, not_, only
from binodal.eos.formulas.surface import Gradient, Substance, Surface, jacobian

_SMALL = 1e-7  # the error that such a step leaves is about its square
_MOST_STEPS = 16


class Root(NamedTuple):
    T: Value
    v: Value
    p: Value = nan


def _gradient(x: Surface, name: str | Value) -> Gradient:
    return x.gradient(name) if isinstance(name, str) else x.gradient_at(name)


def newton(
    substance: Substance, names: tuple[str | Value, str | Value], goals: tuple[Value, Value], T: Value, v: Value
) -> Root:
    """The stable or metastable point with these properties, from a start; else NaN. It may lie on a false branch.

    Where a pair has two states, as cold water has at one p and v, it is the warmer. But if the properties are given
    by their places in `VARIABLES`, it is either.
    """

    def step(now: Root, goals: tuple[Value, Value]) -> tuple[Root, Value]:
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

    return iterate(step, Root(T, v), goals, most=_MOST_STEPS)
