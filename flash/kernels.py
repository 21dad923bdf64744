"""The kernels for pairs other than (T, p)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.engine.kernel import Kernel
from binodal.core.engine.packing import is_packable
from binodal.core.lazy import lazy
from binodal.eos.formulas.surface import Substance
from binodal.flash.formulas import isochores, pairs, qualities
from binodal.flash.formulas.isentropes import along_isentrope
from binodal.flash.formulas.isobars import along_isobar
from binodal.flash.formulas.isotherms import along_isotherm, other_on_isotherm
from binodal.flash.formulas.search import QUICK, THOROUGH
from binodal.flash.guesses.isentropes import IsentropeGuesses
from binodal.flash.guesses.isobars import IsobarGuesses
from binodal.flash.guesses.isochores import IsochoreGuesses, VolumeGuesses
from binodal.flash.outline import Outline
from binodal.flash.plane import Plane


class PairKernels(dict[str, Kernel]):
    """By the pair's names, as in "p h". With "quick" in front it gives up early, and with "other" it gives the pair's
    second answer. "from a start" serves any pair."""

    def __init__(self, solver: Any) -> None:
        self.solver = solver
        self._outlines: dict[float, Outline] = {}
        self._planes: dict[tuple[str, float], Plane | None] = {}

    @lazy
    def _substance(self) -> Substance:
        return self.solver.substance._replace(formulas=self.solver.equation.whole_formulas)

    def _guesses(self, make: Callable[..., Any], name: str) -> tuple[Any, ...]:
        """A user's functions are not asked for the thousands of far-flung points in a table of initial guesses."""
        substance = self._substance
        with np.errstate(all="ignore"):
            return substance, make(substance, name) if is_packable(substance) else None, name, THOROUGH

    def _made(self, names: str) -> Kernel:
        match names.split():
            case ["T", "p"]:
                return self.solver.kernels.state
            case ["T", "v"]:
                return Kernel(isochores.from_volume, self.solver.equation.whole_formulas)
            case ["T", "quality"]:
                return Kernel(pairs.from_T_and_quality, self.solver.formulas.curves)
            case ["p", "quality"]:
                return Kernel(pairs.from_p_and_quality, self.solver.equation.whole_formulas.curves)
            case [name, "quality"]:
                with np.errstate(all="ignore"):
                    return Kernel(qualities.warmest, self._substance, qualities.Sides.of(self._substance, name), name)
            case ["other", name, "quality"]:
                return Kernel(qualities.next_warmest, *self[f"{name} quality"].constants)
            case ["T", name]:
                return Kernel(along_isotherm, self._substance, name)
            case ["p", name]:
                return Kernel(
                    pairs.from_pressure, *self._guesses((VolumeGuesses if name == "v" else IsobarGuesses).of, name)
                )
            case ["v", name]:
                return Kernel(pairs.from_volume_and, *self._guesses(IsochoreGuesses.of, name))
            case ["other", "T", name]:
                return Kernel(other_on_isotherm, self._substance, name)
            case ["quick", first, second]:  # with the same tables and the same machine code
                thorough = self[f"{first} {second}"]
                return Kernel(thorough.formula, *thorough.constants[:-1], QUICK)
            case ["from", "a", "start"]:
                return Kernel(pairs.from_start, self._substance)
        with np.errstate(all="ignore"):  # here Newton's method is lost without a start, so any model gets a table
            guesses = IsentropeGuesses.of(self._substance) if isinstance(self.solver.formulas, tuple) else None
        return Kernel(along_isentrope, self._substance, guesses, THOROUGH)

    def __missing__(self, names: str) -> Kernel:
        return self.setdefault(names, self._made(names))

    def plane(self, names: str, phase: float) -> Plane | None:
        """None where a user's function refuses to go to the ends of the model's range."""
        if (names, phase) not in self._planes:
            try:
                with np.errstate(all="ignore"):
                    if phase not in self._outlines:
                        self._outlines[phase] = Outline(self.solver, self._substance, phase)
                    self._planes[names, phase] = Plane(self._outlines[phase], names)
            except (ValueError, ArithmeticError):
                self._planes[names, phase] = None
        return self._planes[names, phase]

    def where_states_end(self, names: str, *point: float) -> Any:
        """The T at which the search along an isobar or an isochore gives up on a point, as an array."""
        search = along_isobar if names[0] == "p" else isochores.along_isochore
        return np.array([Kernel(search, *self[names].constants).uncompiled(*point).T])
