"""What can be computed from a model, on flat SI arrays, and the general way to compute it.

This class needs only the interface of `Model`. Subclasses replace parts of it where a model offers a faster road.
Methods return NaN where there is no answer; reasons.py says why.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError, MissingInputError, ModelError
from binodal.core.lazy import lazy
from binodal.core.numerics.roots import Branch
from binodal.eos import helmholtz
from binodal.eos.datum import CONVENTIONS, datum_text
from binodal.eos.dome.critical import CriticalPoint, softest_volume
from binodal.eos.fluid import R
from binodal.eos.formulas import regimes
from binodal.eos.formulas.curves import Ends, Saturated
from binodal.eos.formulas.ideal import UNKNOWN_GAS
from binodal.eos.formulas.surface import Point, Substance
from binodal.eos.helmholtz import Residual
from binodal.eos.model import Model
from binodal.eos.model.ideal_gas import warn_outside
from binodal.eos.surface_tension import reference_surface_tension
from binodal.saturation import cautions, maxwell
from binodal.saturation.formulas.phases import Caloric
from binodal.saturation.kernels import Kernels


class Solver:
    """Saturation, spinodals and states of any model. Without an `eos` for the formulas, it is that itself."""

    __slots__ = ("__dict__", "model")  # for `lent_to`

    exact_slopes, extrapolates, p_low = False, False, 0.0
    doubts_energies = False  # whether `caution` looks at h and s too
    way_beyond = why_no_dome = ""

    def __init__(self, model: Model, eos: Any = None) -> None:
        self.model, self.fluid, self.offers = model, model.fluid, model.offers()
        self.eos: Any = eos or self
        self.kernels, self.R = Kernels(self), self.offers.gas_constant
        self.met = {""}  # the needs that `lacks` has found nothing against

    def lent_to(self, model: Model) -> "Solver":
        """For an equal model. The two share all that either makes, and each one's results name its own model."""
        twin = object.__new__(type(self))
        twin.__dict__, twin.model = self.__dict__, model
        return twin

    @lazy
    def whole_eos(self) -> Any:
        """With the parts that take some milliseconds to make, and that only some formulas read."""
        return self.eos

    @property
    def eos_for_long_jobs(self) -> Any:
        """With whatever only makes `state` quicker."""
        return self.eos

    @property
    def is_patchy(self) -> bool:
        return False

    @property
    def T_low(self) -> float:
        return self.T_range[0]

    @property
    def ends(self) -> Any:
        """The least record that has `spinodal` and `branch_ends`."""
        return self.eos

    @property
    def curves(self) -> "Solver":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.model,)

    @lazy
    def critical(self) -> CriticalPoint:
        with np.errstate(all="ignore"):
            return CriticalPoint(self.Tc, self.pc, float(self._softest(np.array([self.Tc]))[0]))

    @lazy
    def Tc(self) -> float:
        return self.fluid.Tc if self.eos is self else self.eos.curves.Tc

    @lazy
    def pc(self) -> float:
        return self.fluid.pc if self.eos is self else self.eos.curves.pc

    @property
    def T_range(self) -> tuple[float, float]:
        """Where to look for saturated states."""
        return self.offers.T_range or (1e-3 * self.Tc, self.Tc)

    @property
    def state_range(self) -> tuple[float, float]:
        """Where to look for any state."""
        if self.eos is not self:
            return self.eos.state_range
        return self.T_range[0], 4000 * self.Tc if self.offers.supercritical else self.T_range[1]

    def pressure_range(self, T: Array) -> tuple[Array, Array]:
        """Between which pressures its stated range lies. The lower is 0, except for water below its triple point."""
        return np.zeros(T.size), np.full(T.size, np.inf)

    def _subcritical(self, T: Array) -> Array:
        return np.where((T > 0) & (T <= self.Tc), T, np.nan)

    def _softest(self, T: Array) -> Array:
        return softest_volume(self.model.isotherm(T), R * self.fluid.Tc / self.fluid.pc / 4, T.size)

    def _at_critical(self, T: Array, p: Array, *volumes: Array) -> list[Array]:
        """p and the volumes, with the critical point filled in where T = Tc."""
        critical = T == self.Tc
        if not critical.any():
            return [p, *volumes]
        return [np.where(critical, self.pc, p), *(np.where(critical, self.critical.v, v) for v in volumes)]

    def _spinodal_volumes(self, T: Array) -> tuple[Array, Array]:
        return maxwell.spinodal_volumes(self.model.isotherm(T), self._softest(T))

    def saturation_beside(self, T: Array) -> Saturated:
        return self.saturate_T(T)

    def spinodal(self, T: Array) -> Ends:
        valid = self._subcritical(T)
        isotherm = self.model.isotherm(valid)
        liquid, vapor = (self._at_critical(T, isotherm.pressure(v), v) for v in self._spinodal_volumes(valid))
        return Ends(T.copy(), *liquid, *vapor)

    def branch_ends(self, T: Array) -> Ends:
        return self.spinodal(T)

    def coexistence(self, T: Array) -> Sequence[Array]:
        """p, v_liquid, v_vapor."""
        T = self._subcritical(T)
        return self._at_critical(T, *maxwell.equal_areas(self.model.isotherm(T), self._spinodal_volumes(T), R * T))

    def saturate_T(self, T: Array) -> Saturated:
        p, v_liquid, v_vapor = self.coexistence(T)
        return Saturated(T.copy(), p, v_liquid, v_vapor, self._h_vap(T, p, v_liquid, v_vapor))

    def _h_vap(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array) -> Array:
        """T ∫ (∂p/∂T) dv, which is Yu & Chen's eq A5 once the areas are equal."""
        if self.offers.helmholtz:
            liquid, vapor = (self.model.residual_derivatives(T, v).a10 for v in (v_liquid, v_vapor))
            return self.offers.gas_constant * T * (vapor - liquid) + p * (v_vapor - v_liquid)
        return T * self.model.temperature_derivatives(lambda T: self.model.isotherm(T).area(v_liquid, v_vapor), T)[0]

    @lazy
    def pressure_branch(self) -> Branch:
        return Branch(lambda T: np.log(self.coexistence(T)[0]), *self.T_range)

    def saturate_p(self, p: Array) -> Saturated:
        T, _, v_liquid, *rest = self.saturate_T(self.pressure_branch.invert(np.log(p)))
        return Saturated(np.where(np.isnan(v_liquid), np.nan, T), p.copy(), v_liquid, *rest)

    def slopes(self, saturated: Saturated) -> tuple[Array, Array]:
        T, _, v_liquid, v_vapor, h_vap = saturated
        volumes, model = np.array([v_liquid, v_vapor]), self.model
        p_T = model.temperature_derivatives(lambda T: model.isotherm(T).pressure(volumes), T)[0]
        cv_jump = T * model.temperature_derivatives(lambda T: model.isotherm(T).area(v_liquid, v_vapor), T)[1]
        return helmholtz.curve_slopes(T, volumes, h_vap, model.isotherm(T).modulus(volumes), p_T, cv_jump)

    def state(self, T: Array, p: Array, phase: Value) -> Point:
        isotherm, above = self.model.isotherm(np.where(T > 0, T, np.nan)), T >= self.Tc
        psat = self.coexistence(T)[0]
        _, p_liquid, v_liquid, p_vapor, v_vapor = self.spinodal(T)
        liquid, regime = regimes.subcritical_regime(p, psat, 1 - T / self.Tc, phase)
        regime = np.select([above, np.isnan(psat)], [regimes.SUPERCRITICAL, np.nan], regime)
        if above.any():  # one root: search on whichever side of the middle it lies
            middle = isotherm.v_min + R * self.fluid.Tc / self.fluid.pc / 4
            v_liquid, v_vapor = np.where(above, middle, v_liquid), np.where(above, middle, v_vapor)
            liquid = np.where(above, p >= isotherm.pressure(v_liquid), liquid)
        v = np.where(
            liquid,
            np.where(~above & (p == p_liquid), v_liquid, maxwell.liquid_volume(isotherm, p, v_liquid)),
            np.where(~above & (p == p_vapor), v_vapor, maxwell.vapor_volume(isotherm, p, v_vapor, R * T)),
        )
        ok = np.where(np.isnan(v + regime), np.nan, 1)
        return Point(T.copy(), p.copy(), ok * v, ok * regime)

    def pressure(self, T: Array, v: Array) -> Array:
        return self.model.pressure_or_nan(T, v)

    def modulus(self, T: Array, v: Array) -> Array:
        return self.model.isotherm(T).modulus(v)

    def residual(self, T: Array, v: Array) -> Residual:
        return self.model.residual_derivatives(T, v)

    def range_side(self, T: Array, p: Array, v: Array) -> float:
        return 0.0

    @lazy
    def ideal_gas(self) -> Any:
        return self.model.ideal_gas_part()

    @lazy
    def may_extrapolate(self) -> bool:
        """Whether it has states beyond the range of its ideal gas."""
        (low, high), (first, last) = self.ideal_gas.T_range, self.state_range
        return first < low or last > high * (1 + 1e-9)

    def warn_outside(self, T: Value) -> None:
        warn_outside(self.ideal_gas, T, self.fluid.name)

    @lazy
    def _has_concave_alpha(self) -> bool:
        return self.model.has_concave_alpha()

    def caution(self, name: str, T: Value, p: Value, v: Value, found: Caloric) -> None:
        """Warn if this one of the caloric properties that were found cannot be trusted."""
        check = cautions.if_alpha_is_concave if self._has_concave_alpha else cautions.if_unstable
        check(self, name, T, p, v, found)

    def is_extrapolated(self, T: Value, p: Value, v: Value) -> Value:
        """Whether a state lies beyond the model's stated range."""
        return T < 0

    @lazy
    def substance(self) -> Substance:
        """Without an ideal gas, whatever needs one is NaN."""
        gas = self.ideal_gas.terms or self.ideal_gas if self.ideal_gas else UNKNOWN_GAS
        v_critical = self.critical.v if self.critical.v > 0 else 0.27 * R * self.Tc / self.pc
        own, datum = Substance(self.eos, gas, 0.0, 0.0, self.fluid.molar_mass or np.nan, v_critical), self.model.datum
        if datum is None or not self.ideal_gas:
            return own
        with np.errstate(all="ignore"):
            if isinstance(datum, str):
                T, p, h, s, _ = CONVENTIONS[datum]
                if h and self.fluid.molar_mass is None:
                    raise MissingInputError(
                        f"The datum {datum} is per kilogram, so {self.fluid.name} needs a molar_mass."
                    )
                h, s = (value * (self.fluid.molar_mass or 0) for value in (h, s))
                own_h, own_s, *_ = own.heat_of(self.saturate_T(np.array([T])) if T else self.saturate_p(np.array([p])))
            else:
                T, p, h, s = datum
                x = own.surface(np.array([T]), self.state(np.array([T]), np.array([p]), regimes.STABLE).v)
                own_h, own_s = x.u + p * x.v, x.s
        if np.isnan(own_h + own_s).any():
            raise ModelError(f"{self.model.title} has no state at its datum ({self.datum_text()}). Choose another.")
        return own._replace(h_shift=h - own_h.item(), s_shift=s - own_s.item())

    def datum_text(self) -> str:
        return datum_text(self.model.datum, self.ideal_gas.zero)

    @lazy
    def _becomes_ideal(self) -> bool:
        if self.offers.road:
            return True
        T, far = np.array([0.9 * self.fluid.Tc]), np.array([1e12 * R * self.fluid.Tc / self.fluid.pc])
        with np.errstate(all="ignore"):
            return bool(np.all(np.abs(self.model.isotherm(T).pressure(far) * far / (R * T) - 1) < 1e-4))

    def lacks(self, need: str, name: str) -> BinodalError | None:
        """Why there is no property of this name, which needs "residual", "ideal", "mass" or "sigma"; or None."""
        if not (error := None if need in self.met else self._lacks(need, name)):
            self.met.add(need)
        return error

    def _lacks(self, need: str, name: str) -> BinodalError | None:
        fluid = self.fluid.name
        if need == "sigma":
            reason = f"There is no reference surface tension for {fluid}. surface_tension() scales one from an anchor."
            return None if reference_surface_tension(self.fluid) else MissingInputError(reason)
        if not self._becomes_ideal:
            return ModelError(f"{self.model.title} gives no {name}, since it is no ideal gas at low density.")
        if need != "residual" and self.ideal_gas is None:
            return MissingInputError(
                f"{name} needs the ideal-gas heat capacity, and none is known for {fluid}. "
                "Give the model cp_ideal, in J/(mol K): a number, or a function of T."
            )
        if need == "mass" and self.fluid.molar_mass is None:
            return MissingInputError(f"{name} needs the molar_mass, which {fluid} lacks.")
        return None

    def why_no_answer(self, T: float, what: str) -> str:
        """For a temperature that is in range, and yet has no saturated state, spinodal or state."""
        if T > 0.99 * self.Tc:
            return f"is too near the critical point for the iterative solver to resolve the loop of {self.model.title}."
        return f"gives no {what} for {self.model.title}: its isotherm has no loop, or the pressure underflows."

    def why_out_of_range(self, T: float, p: float) -> str | None:
        """For a pressure that the model does not cover at this temperature."""
        isotherm = self.model.isotherm(np.array([T]))
        highest = float(np.ravel(isotherm.pressure(isotherm.v_min + 1e-9 * R * T / self.fluid.pc))[0])
        if 0 < highest < p:
            return f"is above the highest pressure on this isotherm of {self.model.title}, {highest:.6g} Pa."
        return None
