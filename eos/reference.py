"""The multiparameter reference equations as a model."""

from functools import cache
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.table import Table
from binodal.core.errors import DataWarning, ModelError, Worded, warn
from binodal.core.lazy import lazy
from binodal.core.quantities import plain
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.catalogue import is_unchanged
from binodal.eos.equation import DATA, ROUNDING, equations, lowest_temperature
from binodal.eos.fluid import Fluid
from binodal.eos.formulas.curves import ROADS_DIFFER
from binodal.eos.formulas.density import volume
from binodal.eos.formulas.fluid_range import FluidRange, MeltingLine
from binodal.eos.formulas.multiparameter import Multiparameter
from binodal.eos.formulas.reference import IsothermData, isotherm_data, sound_pressure
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Helmholtz, Isotherm
from binodal.eos.model import Model, Offers, Road


def _stored_curves(name: str, fluid: Fluid) -> StoredCurves:
    with np.load(DATA / "reference_curves.npz") as file:
        stored = file[name]
    tables = (Table.stored(stored[key]) for key in ("saturation", "caloric", "inverse", "limits"))
    curves = StoredCurves(fluid.Tc, fluid.pc, lowest_temperature(name), 0.0, *stored["scales"].tolist(), *tables)
    return curves._replace(p_low=curves.saturate_T(curves.T_low).p * (1 - ROADS_DIFFER))


class Equation:
    """One fluid's equation with its stored curves and its range: as records for formulas, and on flat arrays."""

    def __init__(self, name: str) -> None:
        data, self.fluid = equations()[name], find_fluid(name)
        self.R, self.T_min = data["R"], float(data["T_min"])
        # A few are stated to end just short of their own critical point.
        self.T_max, self.p_max = max(data["T_max"], self.fluid.Tc), max(data["p_max"], self.fluid.pc)
        self.terms, self.curves = Multiparameter.of(data), _stored_curves(name, self.fluid)
        parts = data["melting"]["parts"] if "melting" in data else []
        melting = MeltingLine.of(parts, self.T_min, self.curves.saturate_T(self.T_min).p)
        self.limits = FluidRange(self.curves.T_low, self.T_max * (1 + ROUNDING), self.p_max * (1 + ROUNDING), melting)

    @lazy
    def whole_limits(self) -> FluidRange:
        """With the least volume."""
        T = np.geomspace(self.T_min, self.T_max, 9)
        liquid = 1 / self.curves.saturate_T(np.minimum(T, self.fluid.Tc)).v_liquid
        start = np.where(T < self.fluid.Tc, liquid, liquid / 100)
        with np.errstate(all="ignore"):
            least = np.nanmin(volume(self.terms, T, float(self.p_max), start, start))
        return self.limits._replace(v_least=0.97 * float(least))

    @lazy
    def residuals(self) -> Kernel:
        """Of T and v."""
        return Kernel(Multiparameter.residual, self.terms)

    @lazy
    def pressure(self) -> Kernel:
        """Of T and v."""
        return Kernel(sound_pressure, self.terms, self.curves, self.whole_limits)

    def holds_at(self, T: Array, p: Array) -> Any:
        """Whether (T, p) is within the range, and not solid."""
        with np.errstate(all="ignore"):
            return self.limits.side(T, p) == 0

    def isotherm_data(self, T: Array, compression: float) -> IsothermData:
        with np.errstate(all="ignore"):
            return isotherm_data(self.terms, self.curves, T, compression)


_equation = cache(Equation)


class Reference(Model):
    """The multiparameter equation of a catalogue fluid: stable states, and metastable ones as far as it is sound.

    Args:
        fluid: One of the 131 fluids that have such an equation, or its name.
        datum: As for `Model`.

    Examples:
        >>> round(bn.saturate(bn.Reference("water"), T=373.15).p)
        101418
    """

    def __init__(self, fluid: Fluid | str, *, datum: Any = None) -> None:
        found = find_fluid(fluid)
        if found.reference is None:
            raise ModelError(f"There is no reference equation for {found.name}. Use a cubic model, such as PR.")
        super().__init__(found.reference, datum=datum)
        if not is_unchanged(found):
            warn(
                f"The reference equation of {self.fluid.name} has its own constants, so yours are not used.",
                DataWarning,
            )

    @property
    def label(self) -> str:
        return "reference"

    @property
    def equation(self) -> Equation:
        return _equation(self.fluid.reference)

    def offers(self) -> Offers:
        data = equations()[str(self.fluid.reference)]
        return Offers(False, True, Road.MULTIPARAMETER, (data["T_min"], self.fluid.Tc), data["R"], reference=True)

    def isotherm(self, T: Array) -> Isotherm:
        raise ModelError(
            "Between its spinodals a reference equation has false loops, so it has no whole isotherm. "
            "Use " + Worded("ShamsundarMurali", "--model sm") + ", which is fitted to it, or a cubic."
        )

    def helmholtz_energy(self, T: Array) -> Helmholtz:
        T = plain("T", T, "K")

        def residual(v: Any) -> Array:
            both = np.broadcast_arrays(T, plain("v", v, "m**3/mol"))
            return self.equation.residuals(*(each.ravel() for each in both)).a00.reshape(both[0].shape).copy()

        return Helmholtz(residual, 0.0)

    def residual_derivatives(self, T: Array, v: Array) -> Residual:
        return self.equation.residuals(T, v)

    def pressure_or_nan(self, T: Array, v: Array) -> Array:
        return self.equation.pressure(T, v).copy()

    def why_no_pressure(self, T: float, v: float) -> str:
        _, _, v_liquid, _, v_vapor = self.equation.curves.branch_ends(T)
        if v_liquid < v < v_vapor:
            return (
                f"is too far inside the dome for {self.title}: its liquid ends at {v_liquid:.8g} m³/mol, and its "
                f"vapor at {v_vapor:.8g}. ShamsundarMurali continues it through the dome."
            )
        return self.why_no_isotherm(T) or (
            f"is no fluid state of {self.title}: it is impossible, solid, or above {self.equation.p_max:g} Pa."
        )

    def why_no_isotherm(self, T: float) -> str | None:
        equation = self.equation
        if equation.limits.T_low <= T <= equation.limits.T_high:
            return None
        return super().why_no_isotherm(T) or (
            f"is outside the range of the reference equation for {self.fluid.name}, "
            f"{equation.T_min:.7g} to {equation.T_max:.7g} K. A cubic model, such as PR, has no such limit."
        )
