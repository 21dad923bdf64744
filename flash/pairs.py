"""The pairs of properties that fix a state: how each is solved, and which state it gives if it has several."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError, DataWarning, Worded, warn
from binodal.eos.formulas import regimes
from binodal.flash import reasons as why
from binodal.flash.formulas.search import Found
from binodal.flash.passes import first_pass, other_states, pair_kernels, states_from
from binodal.saturation import reasons
from binodal.saturation.solver import Solver


class Pair(NamedTuple):
    """Two properties, as in "p h".

    explain:       why a point has no state.
    rule:          which state is given, if the pair may have several.
    energy:        the one of h, s and u that it has, for which the model needs an ideal gas.
    is_searched:   it takes passes.py, and not one kernel.
    has_quality:   its second is the quality, so it takes no phase.
    """

    names: str
    explain: Callable[..., str]
    rule: str = ""
    energy: str = ""
    is_searched: bool = True
    has_quality: bool = False

    def solve(self, solver: Solver, phase: float, first: Value, second: Value) -> Any:
        """T, p, v, the regime's number and perhaps the quality, for floats or for flat arrays.

        Floats get the first pass alone. Where that finds nothing, ask again with arrays.
        """
        names, is_one = self.names, type(first) is float
        if self.energy and "ideal" not in solver.met and (error := solver.lacks("ideal", self.energy)):
            raise error
        if self.has_quality and phase != regimes.STABLE:
            raise BinodalError("A quality gives two phases, so it cannot go with a phase.")
        if not self.is_searched:
            kernel = solver.kernels.state if names == "T p" else solver.kernels[pair_kernels][names]
            inputs = (first, second) if self.has_quality else (first, second, phase)
            return kernel.one(*inputs) if is_one else kernel(*inputs)
        if is_one:
            found = first_pass(solver, names).one(first, second, phase)
        else:
            found = states_from(solver, names, first, second, phase)
        if self.energy and solver.may_extrapolate:
            solver.warn_outside(found[0])
        if self.rule and (suspect := self._may_have_several(solver, phase, first, second)) is not False:
            self._warn_of_another(solver, phase, suspect, first, second, *found)
        return found

    def _may_have_several(self, solver: Solver, phase: float, first: Value, second: Value) -> Value:
        if self.names == "T h":
            return True
        plane = solver.kernels[pair_kernels].plane(self.names, phase)
        return plane.is_near_fold(first, second) if plane and plane.folds else False

    def _warn_of_another(self, solver: Solver, phase: float, suspect: Value, *columns: Value) -> None:
        """Warn if any of the suspect points has a second state. To save time, small samples of them are tried first."""
        points = np.atleast_1d(*columns)
        suspects = np.flatnonzero(suspect & ~np.isnan(points[4]))
        for count in sorted({min(count, suspects.size) for count in (3, 200, suspects.size)} - {0}):
            stride = -(-suspects.size // count)
            first, second, *rest = (each[suspects[stride // 2 :: stride]] for each in points)
            other = other_states(solver, self.names, first, second, phase, own := Found(*rest))
            if (both := np.flatnonzero(~np.isnan(other.v))).size:
                k, hint = both[0], Worded('phase="liquid"', "--phase liquid")
                dense = self.names[0] == "T" and other.regime[k] == regimes.LIQUID and other.p[k] > own.p[k]
                own_text, other_text = (f"{each.T[k]:.7g} K and {each.p[k]:.7g} Pa" for each in (own, other))
                warn(
                    f"({self.names.replace(' ', ', ')}) does not fix a state of {solver.model.title}: the one at "
                    f"{own_text} has the same as one at {other_text}. Wherever there are several, you get {self.rule}."
                    + (" For the liquid, give " + hint + "." if dense and phase == regimes.STABLE else ""),
                    DataWarning,
                )
                return


_NEAREST = "the vapor or the mixture, else the one nearest to saturation, and from Tc up the thinnest"
_WARMEST = "the warmest"

PAIRS = {
    pair.names: pair
    for pair in (
        Pair("T p", reasons.no_state, is_searched=False),
        Pair("T v", why.no_volume, is_searched=False),
        *(Pair(f"T {name}", partial(why.no_isotherm, name), _NEAREST, name) for name in "hs"),
        Pair("p v", partial(why.no_isobar, "v"), _WARMEST),
        *(Pair(f"p {name}", partial(why.no_isobar, name), _WARMEST * (name == "u"), name) for name in "hsu"),
        *(Pair(f"v {name}", partial(why.no_isochore, name), _WARMEST * (name == "h"), name) for name in "hsu"),
        Pair("h s", why.no_isentrope, energy="s"),
        *(Pair(f"{name} quality", partial(why.no_quality, name), is_searched=False, has_quality=True) for name in "Tp"),
    )
}
