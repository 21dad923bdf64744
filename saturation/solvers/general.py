"""What can be computed from a model, on flat SI arrays, and the general way to compute it.

This class needs only the interface of `Model`. Subclasses replace parts of it where a model offers a faster road.
Methods return NaN where there is no answer; reasons.py says why.
"""

from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, MissingInputError, ModelError
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.core.roots import Branch, solve
from binodal.eos import helmholtz
from binodal.eos.datum import CONVENTIONS, datum_text
from binodal.eos.fluid import R
from binodal.eos.ideal_gas import warn_outside
from binodal.eos.model import Model
from binodal.eos.surface_tension import reference_surface_tension
from binodal.saturation import maxwell, regimes

_SAME_TC, _SAME_PC = 1e-4, 1e-3  # as when a model's constants have five digits


class CriticalPoint(NamedTuple):
    T: float
    p: float
    v: float


class Solver:
    """Saturation, spinodals, states and properties of any model."""

    fast = False  # it has kernels for one point and for plain vectors
    exact_slopes = False

    def __init__(self, model: Model) -> None:
        self.model, self.fluid, self.offers = model, model.fluid, model.offers()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.model,)

    @lazy
    def critical(self) -> CriticalPoint:
        """The model's own, where its loop closes. That need not be the fluid's."""
        Tc, pc = self.fluid.Tc, self.fluid.pc

        def least_stiffness(T: Array) -> Array:
            return self.model.isotherm(T).stiffness(self._softest(T)) / pc

        with np.errstate(all="ignore"):
            T = np.array([Tc])
            if not abs(least_stiffness(T)[0]) < 1e-9:
                grid = Tc * np.geomspace(0.2, 5, 34)
                last = np.flatnonzero(np.diff(np.sign(least_stiffness(grid))) == 2)[:1]
                T = solve(least_stiffness, grid[last], grid[last + 1]) if last.size else np.array([np.nan])
            v = self._softest(T)
            own = CriticalPoint(float(T[0]), float(np.ravel(self.model.isotherm(T).pressure(v))[0]), float(v[0]))
        differs = abs(own.T / Tc - 1) > _SAME_TC or abs(own.p / pc - 1) > _SAME_PC
        return own if differs else CriticalPoint(Tc, pc, own.v)

    @lazy
    def Tc(self) -> float:
        return self.fluid.Tc if self.offers.road else self.critical.T

    @lazy
    def pc(self) -> float:
        return self.fluid.pc if self.offers.road else self.critical.p

    @property
    def T_range(self) -> tuple[float, float]:
        """Where to look for saturated states."""
        return self.offers.T_range or (1e-3 * self.Tc, self.Tc)

    @property
    def state_range(self) -> tuple[float, float]:
        """Where to look for any state."""
        return self.T_range[0], 4000 * self.Tc if self.offers.supercritical else self.T_range[1]

    def _subcritical(self, T: Array) -> Array:
        return np.where((T > 0) & (T <= self.Tc), T, np.nan)

    def _softest(self, T: Array) -> Array:
        return maxwell.softest_volume(self.model.isotherm(T), R * self.fluid.Tc / self.fluid.pc / 4, T.size)

    def _at_critical(self, T: Array, p: Array, *volumes: Array) -> list[Array]:
        """p and the volumes, with the critical point filled in where T = Tc."""
        critical = T == self.Tc
        if not critical.any():
            return [p, *volumes]
        return [np.where(critical, self.pc, p), *(np.where(critical, self.critical.v, v) for v in volumes)]

    def _spinodal_volumes(self, T: Array) -> tuple[Array, Array]:
        return maxwell.spinodal_volumes(self.model.isotherm(T), self._softest(T))

    def spinodal(self, T: Array) -> Columns:
        """T, p_liquid, v_liquid, p_vapor, v_vapor."""
        valid = self._subcritical(T)
        isotherm = self.model.isotherm(valid)
        liquid, vapor = (self._at_critical(T, isotherm.pressure(v), v) for v in self._spinodal_volumes(valid))
        return T.copy(), *liquid, *vapor

    def branch_ends(self, T: Array) -> Columns:
        """p and v where the metastable liquid ends, then the vapor: at the spinodals, unless the model fails first."""
        return self.spinodal(T)[1:]

    def coexistence(self, T: Array) -> Columns:
        """p, v_liquid, v_vapor."""
        T = self._subcritical(T)
        return self._at_critical(T, *maxwell.equal_areas(self.model.isotherm(T), self._spinodal_volumes(T), R * T))

    def saturate_T(self, T: Array) -> Columns:
        """T, p, v_liquid, v_vapor, h_vap."""
        p, v_liquid, v_vapor = self.coexistence(T)
        return T.copy(), p, v_liquid, v_vapor, self._h_vap(T, p, v_liquid, v_vapor)

    def _h_vap(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array) -> Array:
        """T ∫ (∂p/∂T) dv, which is Yu & Chen's eq A5 once the areas are equal."""
        if self.offers.helmholtz:
            liquid, vapor = (self.model.residual_derivatives(T, v).a10 for v in (v_liquid, v_vapor))
            return self.offers.gas_constant * T * (vapor - liquid) + p * (v_vapor - v_liquid)
        return T * self.model.temperature_derivatives(lambda T: self.model.isotherm(T).area(v_liquid, v_vapor), T)[0]

    @lazy
    def pressure_branch(self) -> Branch:
        return Branch(lambda T: np.log(self.coexistence(T)[0]), *self.T_range)

    def saturate_p(self, p: Array) -> Columns:
        """T, p, v_liquid, v_vapor, h_vap."""
        T, _, v_liquid, *rest = self.saturate_T(self.pressure_branch.invert(np.log(p)))
        return np.where(np.isnan(v_liquid), np.nan, T), p.copy(), v_liquid, *rest

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        """dp/dT and d²p/dT² along the saturation curve."""
        volumes, model = np.array([v_liquid, v_vapor]), self.model
        p_T = model.temperature_derivatives(lambda T: model.isotherm(T).pressure(volumes), T)[0]
        cv_jump = T * model.temperature_derivatives(lambda T: model.isotherm(T).area(v_liquid, v_vapor), T)[1]
        return helmholtz.curve_slopes(T, volumes, h_vap, model.isotherm(T).stiffness(volumes), p_T, cv_jump)

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        """T, p, v and the regime's number."""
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
        return T.copy(), p.copy(), ok * v, ok * regime

    @lazy
    def ideal_gas(self) -> Any:
        return self.model.ideal_gas_part()

    @lazy
    def packed_for_flash(self) -> Array | None:
        """The model with its ideal gas as one array, if kernels can evaluate both."""
        return None

    def surface(self, T: Array, v: Array) -> tuple[Array, ...]:
        """p, u, s, cv, the bulk modulus and ∂p/∂T, with u and s from the ideal-gas part's own zero."""
        gas, r = self.offers.gas_constant, self.model.residual_derivatives(T, v)
        energies = helmholtz.caloric(gas, T, np.log(v / helmholtz.standard_volume(gas, T)), r, self.ideal_gas.at(T))
        return helmholtz.pressure(gas, T, v, r), *energies, *helmholtz.slopes(gas, T, v, r)

    def _own_caloric(self, T: Array, p: Array, v: Array) -> Array:
        _, u, s, cv, modulus, p_T = self.surface(T, v)
        return np.array([u + p * v, s, cv, *helmholtz.responses(T, v, cv, np.maximum(modulus, 0), p_T)])

    def caloric(self, T: Array, p: Array, v: Array) -> Array:
        """Rows h, s, cv, cp, and the molar mass times the square of the speed of sound."""
        warn_outside(self.ideal_gas, T, self.fluid.name)
        return self._from_datum(self._own_caloric(T, p, v), pairs=1)

    def saturated_caloric(self, T: Array, h_vap: Array) -> Array | None:
        """Rows h and s of the liquid, then of the vapor, if the model has them stored."""
        return None

    def _from_datum(self, rows: Array, pairs: int) -> Array:
        if self.model.datum is not None:
            rows[: 2 * pairs] += np.tile(self.datum_shift, pairs)[:, None]
        return rows

    @lazy
    def datum_shift(self) -> tuple[float, float]:
        """What the datum adds to h and to s."""
        datum = self.model.datum
        if datum is None:
            return 0.0, 0.0
        with np.errstate(all="ignore"):
            if isinstance(datum, str):
                T, p, h, s, _ = CONVENTIONS[datum]
                if h and self.fluid.molar_mass is None:
                    raise MissingInputError(
                        f"The datum {datum} is per kilogram, so {self.fluid.name} needs a molar_mass."
                    )
                h, s = (value * (self.fluid.molar_mass or 0) for value in (h, s))
                point = self.saturate_T(np.array([T])) if T else self.saturate_p(np.array([p]))
            else:
                T, p, h, s = datum
                point = self.state(np.array([T]), np.array([p]), regimes.STABLE)
            own_h, own_s = self._own_caloric(*point[:3])[:2, 0]
        if np.isnan(own_h + own_s):
            raise ModelError(f"{self.model.title} has no state at its datum ({self.datum_text()}). Choose another.")
        return h - own_h, s - own_s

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
