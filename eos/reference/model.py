"""The multiparameter reference equations as a model."""

from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.display import printable
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.table import Table
from binodal.core.errors import DataWarning, ModelError, Worded, warn
from binodal.core.files import PathLike
from binodal.core.lazy import lazy
from binodal.core.quantities import plain
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.catalogue import is_unchanged
from binodal.eos.coefficients import ROUNDING, FileEquation, coefficients, lowest_temperature
from binodal.eos.fluid import Fluid
from binodal.eos.formulas.curves import BACKENDS_DIFFER
from binodal.eos.formulas.density import volume
from binodal.eos.formulas.fluid_range import FluidRange, MeltingLine
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Helmholtz, Isotherm
from binodal.eos.model.contract import Model, Offers, Road
from binodal.eos.reference.soundness import IsothermData, isotherm_data, sound_pressure
from binodal.eos.reference.terms import Multiparameter

DATA = Path(__file__).parent / "data"

_FURTHER = 10  # times the stated T and p, with extrapolate=True
_TABLES = ("saturation", "caloric", "inverse", "limits")


def _stored_curves(name: str, fluid: Fluid, extrapolate: bool) -> StoredCurves:
    if isinstance(name, FileEquation):
        from binodal.eos.reference.dome import dome_of

        dome = dome_of(name.data, Path(name.path).name, extrapolate)
        return dome.curves(IdealTerms.of(name.data).at, fluid.Tc, fluid.pc)
    with np.load(DATA / "curves.npz") as file:
        stored = file[name]
    tables, T_low = [Table.stored(stored[key]) for key in _TABLES], lowest_temperature(name)
    if extrapolate:
        with np.load(DATA / "extensions.npz") as file:
            more = file[name]
        T_low, span, y_span = more["scales"].tolist()
        spans = span, span, y_span, span
        tables = [table.carried_on(more[key], each) for table, key, each in zip(tables, _TABLES, spans, strict=True)]
    curves = StoredCurves(fluid.Tc, fluid.pc, T_low, 0.0, *stored["scales"].tolist(), *tables)
    return curves._replace(p_low=curves.saturate_T(curves.T_low).p * (1 - BACKENDS_DIFFER))


class Equation:
    """One fluid's equation with its stored curves and its range: as records for formulas, and on flat arrays.

    It answers within `limits`, which are the `stated` ones unless it extrapolates.
    """

    def __init__(self, name: str, extrapolate: bool) -> None:
        data, self.fluid, self.extrapolate = coefficients(name), find_fluid(name), extrapolate
        self.R, self.T_min = data["R"], float(data["T_min"])
        # A few are stated to end just short of their own critical point.
        self.T_max, self.p_max = max(data["T_max"], self.fluid.Tc), max(data["p_max"], self.fluid.pc)
        self.terms, self.gas = Multiparameter.of(data), IdealTerms.of(data)
        self.curves = _stored_curves(name, self.fluid, extrapolate)
        line = data.get("melting")
        melting = MeltingLine.of(line, line.get("T_triple", self.T_min)) if line else MeltingLine()
        highest = self.T_max * (1 + ROUNDING), self.p_max * (1 + ROUNDING)
        self.limits = self.stated = FluidRange(lowest_temperature(name), *highest, melting)
        if extrapolate:
            further = _FURTHER * highest[0], _FURTHER * highest[1]
            self.limits = FluidRange(self.curves.T_low, *further, MeltingLine(), self._where_it_turns())

    def _densest_stated(self) -> tuple[Array, Array]:
        """Some temperatures, and the volume at each at the highest stated pressure."""
        T = np.geomspace(self.T_min, self.T_max, 9)
        liquid = 1 / self.curves.saturate_T(np.minimum(T, self.fluid.Tc)).v_liquid
        start = np.where(T < self.fluid.Tc, liquid, liquid / 100)
        with np.errstate(all="ignore"):
            return T, volume(self.terms, T, float(self.p_max), start, start)

    def _where_it_turns(self) -> float:
        """The largest volume beyond the stated range at which some isotherm's pressure stops rising."""
        T, stated = self._densest_stated()
        v = 0.97 * np.nanmin(stated) * np.geomspace(1, 0.3, 60)
        with np.errstate(all="ignore"):
            r = self.terms.residual(np.tile(T, v.size), np.repeat(v, T.size))
        rising = np.logical_and.accumulate((1 + 2 * r.a01 + r.a02 > 0).reshape(v.size, -1).all(axis=1))
        return float(v[max(rising.sum() - 1, 0)])

    @lazy
    def whole_limits(self) -> FluidRange:
        """With the least volume."""
        if self.extrapolate:
            return self.limits
        return self.limits._replace(v_least=0.97 * float(np.nanmin(self._densest_stated()[1])))

    @lazy
    def residuals(self) -> Kernel:
        """Of T and v."""
        return Kernel(Multiparameter.residual, self.terms)

    @lazy
    def pressure(self) -> Kernel:
        """Of T and v."""
        return Kernel(sound_pressure, self.terms, self.gas, self.curves, self.whole_limits)

    def holds_at(self, T: Array, p: Array) -> Any:
        """Whether (T, p) is within the range, and not solid."""
        with np.errstate(all="ignore"):
            return self.limits.side(T, p) == 0

    def isotherm_data(self, T: Array, compression: float) -> IsothermData:
        with np.errstate(all="ignore"):
            return isotherm_data(self.terms, self.curves, T, compression)


_equation = cache(Equation)


class Reference(Model):
    """The multiparameter equation of a fluid: stable states, and metastable ones as far as it is sound.

    Args:
        fluid: One of the 131 fluids that have such an equation, or its name.
        datum: As for `Model`.
        extrapolate: Go past the stated range and the melting line, as far as the equation is sound. Results then
            say which points are `extrapolated`.

    Examples:
        >>> round(bn.saturate(bn.Reference("water"), T=373.15).p)
        101418
        >>> round(bn.saturate(bn.Reference("water", extrapolate=True), T=260.0).p, 2)
        222.56
    """

    extrapolate = False

    def __init__(self, fluid: Fluid | str, *, datum: Any = None, extrapolate: bool = False) -> None:
        if not isinstance(extrapolate, bool | np.bool_):
            raise ModelError(f"extrapolate must be True or False, not {extrapolate!r}.")
        vars(self).update({"extrapolate": True} if extrapolate else {})
        found = find_fluid(fluid)
        if found.reference is None:
            raise ModelError(f"There is no reference equation for {found.name}. Use a cubic model, such as PR.")
        super().__init__(found.reference, datum=datum)
        if not is_unchanged(found):
            warn(
                f"The reference equation of {self.fluid.name} has its own constants, so yours are not used.",
                DataWarning,
            )

    @classmethod
    def from_file(cls, path: PathLike, *, datum: Any = None, extrapolate: bool = False) -> Self:
        """The equation in a REFPROP .FLD file or in CoolProp's JSON, of at most 4 MB and 500 terms. Its critical
        point, its curves and the constants of its `fluid` are computed from it, once in a process."""
        from binodal.eos.reference.loading import load

        return cls(load(path), datum=datum, extrapolate=extrapolate)

    @property
    def label(self) -> str:
        own = self.fluid.reference
        source = f" from {printable(Path(own.path).name)}" if isinstance(own, FileEquation) else ""
        return f"reference{source}{', extrapolated' * self.extrapolate}"

    def __repr__(self) -> str:
        if not isinstance(own := self.fluid.reference, FileEquation):
            return super().__repr__()
        return super().__repr__().replace(f"({self._fluid_repr()}", f".from_file({own.path!r}", 1)

    def _options(self) -> dict[str, Any]:
        return super()._options() | ({"extrapolate": True} if self.extrapolate else {})

    @property
    def equation(self) -> Equation:
        return _equation(self.fluid.reference, self.extrapolate)

    def offers(self) -> Offers:
        data = coefficients(self.fluid.reference)
        T_low = self.equation.curves.T_low if self.extrapolate else data["T_min"]
        return Offers(False, True, Road.MULTIPARAMETER, (T_low, self.fluid.Tc), data["R"], reference=True)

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
            f"is no fluid state of {self.title}: it is impossible, solid, unstable, or above "
            f"{self.equation.limits.p_high:.7g} Pa." + self.way_beyond
        )

    @property
    def way_beyond(self) -> str:
        """For the end of a message about the range."""
        return "" if self.extrapolate else " " + Worded("extrapolate=True", "--extrapolate") + " goes past the range."

    def why_no_isotherm(self, T: float) -> str | None:
        equation, limits = self.equation, self.equation.limits
        if limits.T_low <= T <= limits.T_high:
            return None
        if self.extrapolate:
            span = f"as far as it is sound and is followed, {limits.T_low:.7g} to {limits.T_high:.7g} K."
        else:
            span = f"{equation.T_min:.7g} to {equation.T_max:.7g} K."
        return super().why_no_isotherm(T) or (
            f"is outside the range of the reference equation for {self.fluid.name}, {span}" + self.way_beyond
        )
