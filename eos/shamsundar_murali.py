"""The Shamsundar–Murali equation of state. Dong & Lienhard (1986), eq 5:

p/psat = 1 − (v − vf)(v − vm)(v − vg) / [(v + b)(v + c)(v + d)]
"""

from typing import Any, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.differences import derivatives
from binodal.core.errors import DataWarning, ModelError, warn
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Columns, Errors, run
from binodal.core.quantities import number, plain
from binodal.core.result import Field, Result
from binodal.eos import helmholtz
from binodal.eos.fitted_isotherms import Fitted, fit_directly, fit_to_reference, packed_with_tables
from binodal.eos.fluid import Fluid
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Isotherm
from binodal.eos.isotherm_table import IsothermTable
from binodal.eos.kernels import shamsundar_murali_fit as compiled
from binodal.eos.kernels.packing import T_LOW
from binodal.eos.model import Model, Offers
from binodal.eos.reference import Reference

_WIDEST_GAP = 0.06  # in Tr; up to this, cp and the speed of sound are good to about 1 %
_FAILURES = {
    compiled.NO_DATA: "its inputs are missing or inconsistent there",
    compiled.NO_BALANCE: "no vm gives equal areas without a pole on the isotherm",
    compiled.BAD_SHAPE: "the isotherm with equal areas does not have exactly one loop",
}


class ShamsundarMuraliConstants(Result):
    """The constants of eq 5 on each isotherm. c and d are complex, and conjugate unless both are real."""

    __slots__ = ()
    _headline = ("T", "vm", "b", "c", "d")

    T = Field("K", "Temperature.", 0)
    p = Field("Pa", "Saturation pressure, an input of the fit.", 1)
    v_liquid = Field("m**3/mol", "vf, an input of the fit.", 2)
    v_vapor = Field("m**3/mol", "vg, an input of the fit.", 3)
    vm = Field("m**3/mol", "The unstable volume at the saturation pressure.", 4)
    b = Field("m**3/mol", "The real constant of the denominator; the smallest, if all three are real.", 5)
    c = Field("m**3/mol", "The second constant of the denominator.", 6, dtype=complex)
    d = Field("m**3/mol", "The third constant of the denominator.", 7, dtype=complex)


@public
class ShamsundarMurali(Model):
    """Eq 5, fitted to the fluid's reference equation isotherm by isotherm, below Tc.

    Args:
        fluid: A fluid with a reference equation, or its name.
        compression: How far above saturation the compressed-liquid point is taken, in Pa; by default 2 pc.
        datum: As for `Model`.

    Examples:
        >>> round(bn.spinodal(bn.ShamsundarMurali("water"), T=582.0).p_liquid / 1e6, 2)
        -12.53
    """

    _inputs: Reference | IsothermTable

    def __init__(self, fluid: Fluid | str, compression: Any = None, *, datum: Any = None) -> None:
        self._inputs = Reference(fluid)
        super().__init__(self._inputs.fluid, datum=datum)
        self._compression = 2 * self.fluid.pc if compression is None else number("compression", compression, "Pa")
        if self._compression <= 0:
            raise ModelError(f"compression must be positive, not {self._compression:g} Pa.")

    @classmethod
    def from_data(
        cls,
        fluid: Fluid | str,
        *,
        T: Any,
        p: Any,
        v_liquid: Any,
        v_vapor: Any,
        kappa_T: Any,
        p_compressed: Any,
        v_compressed: Any,
        datum: Any = None,
        cp_ideal: Any = None,
    ) -> Self:
        """Fit to your own isotherms, one or many: the saturation state, the saturated liquid's isothermal
        compressibility (1/Pa) and one compressed-liquid point. Between isotherms the inputs are splined."""
        model = cls.__new__(cls)
        Model.__init__(model, fluid, datum=datum, cp_ideal=cp_ideal)
        model._inputs = table = IsothermTable.checked(
            model.fluid,
            T=T,
            p=p,
            v_liquid=v_liquid,
            v_vapor=v_vapor,
            kappa_T=kappa_T,
            p_compressed=p_compressed,
            v_compressed=v_compressed,
        )
        for given, status in zip(table.T, model.fitted(np.array(table.T)).status, strict=True):
            if status != compiled.FITTED:
                raise ModelError(
                    f"Eq 5 cannot be fitted at T = {given:g} K: {_FAILURES[int(status)]}. Check the units; "
                    "at low pressure v_vapor needs enough digits to fix RT/p − v_vapor."
                )
        return model

    @property
    def label(self) -> str:
        return "Shamsundar–Murali"

    def _options(self) -> dict[str, Any]:
        own = getattr(self, "_compression", 2 * self.fluid.pc) != 2 * self.fluid.pc
        return ({"compression": self._compression} if own else {}) | super()._options()

    def offers(self) -> Offers:
        if isinstance(self._inputs, Reference):
            return self._inputs.offers()._replace(isotherms=True, road="tabled isotherms", supercritical=False)
        return Offers(road="fitted isotherms", T_range=(self._inputs.T[0], self._inputs.T[-1]), supercritical=False)

    @property
    def fitted_to(self) -> Any:
        """The reference model, or the table of the user's isotherms."""
        return self._inputs

    def packed(self) -> Array:
        """For the kernels, if it was fitted to a reference."""
        return packed_with_tables(self.fitted_to.equation, self._compression)

    def fitted(self, T: Array) -> Fitted:
        """The isotherms' constants, on a flat array."""
        T, places = np.unique(T, return_inverse=True)  # a curve repeats one temperature many times
        with np.errstate(all="ignore"):
            if isinstance(self._inputs, Reference):
                fit = fit_to_reference(self._inputs.equation, self._compression, T)
            else:
                fit = fit_directly(self._inputs.data(T))
        return Fitted(*(row[places] for row in fit))

    def residual_derivatives(self, T: Array, v: Array) -> Residual:
        """a = a_saturated − psat (v − v_saturated) − ∫ (p − psat) dv, from the reference's nearer saturated state.

        Only the integral needs differences in T, and that is small where they are poor, beside the critical point.
        """
        if not isinstance(self._inputs, Reference):
            given = self._inputs.T
            if len(given) > 1 and (len(given) < 4 or np.diff(given).max() > _WIDEST_GAP * self.fluid.Tc):
                warn(
                    f"The isotherms behind {self.title} are too few or too far apart to fix slopes in T, so h, s, cp "
                    f"and the like are rough. Give four or more, at most {_WIDEST_GAP * self.fluid.Tc:.2g} K apart.",
                    DataWarning,
                )
            return super().residual_derivatives(T, v)
        equation, fit, Tc = self._inputs.equation, self.fitted(T), self.fluid.Tc
        RT, liquid = equation.R * T, v < fit.volume(fit.um)
        near = np.minimum(v, 2 * fit.v_vapor)  # further out, psat (v − v_saturated) and the integral would cancel

        def integrals(T: Array) -> Array:
            fit = self.fitted(T)
            isotherm, start = fit.isotherm(), np.where(liquid, fit.v_liquid, fit.v_vapor)
            beyond = Isotherm(lambda v: isotherm.pressure(v) - equation.R * T / v, isotherm.v_min).area(near, v)
            return np.array([fit.excess().area(start, near) + beyond, isotherm.pressure(v)])

        step = np.minimum(5e-4 * T, (Tc - T) / 30)
        (J, p), ((J_T, p_T), (J_TT, _)) = integrals(T), derivatives(integrals, T, step, equation.packed[T_LOW], Tc)
        first, second = equation.slopes(T, *equation.saturated(T)[1:])
        start = np.where(liquid, fit.v_liquid, fit.v_vapor)
        r, moved = equation.residuals(T, start), near - start
        modulus, start_p_T = helmholtz.slopes(equation.R, T, start, r)
        a01 = p * v / RT - 1
        return Residual(
            r.a00 + np.log(near / start) - (fit.p * moved + J) / RT,
            a01,
            fit.isotherm().stiffness(v) * v / RT - 1 - 2 * a01,
            r.a10 + ((T * first - fit.p) * moved + T * J_T - J) / RT,
            (p - T * p_T) * v / RT,
            r.a20 - T / equation.R * ((start_p_T - first) ** 2 * start / modulus + second * moved + J_TT),
        )

    def isotherm(self, T: Array) -> Isotherm:
        return self.fitted(plain("T", T, "K")).isotherm()

    def constants(self, T: Any, *, errors: Errors = "raise") -> ShamsundarMuraliConstants:
        """vm, b, c and d of eq 5 at these temperatures."""
        calculation = Calculation(self._constants, self._explain_constants, probe=4)
        return ShamsundarMuraliConstants(self, *run(calculation, {"T": (T, "K")}, errors))

    def _constants(self, T: Array) -> Columns:
        fit = self.fitted(T)
        # Divide the real root out of D; c and d come from what is left, u² + 2 half u + product.
        half, product = (fit.d2 + fit.pole) / 2, -fit.d0 / fit.pole
        far = -half - np.copysign(1, half) * np.sqrt(half**2 - product + 0j)
        near = np.where(far.imag == 0, product / far, far.conjugate())
        roots = (0 - fit.volume(u) for u in (fit.pole, near, far))
        return T.copy(), fit.p, fit.v_liquid, fit.v_vapor, fit.volume(fit.um), *roots

    def _explain_constants(self, T: float) -> str:
        return self.why_no_isotherm(T) or "has no fit."

    def why_no_isotherm(self, T: float) -> str | None:
        if reason := super().why_no_isotherm(T):
            return reason
        status = int(self.fitted(np.array([T])).status[0])
        low, high = self.offers().T_range or (0, 0)
        if status == compiled.FITTED:
            return None
        if T >= self.fluid.Tc:
            return (
                f"is not below the critical temperature of {self.fluid.name} ({self.fluid.Tc:.7g} K), and the "
                "Shamsundar–Murali equation is built on a saturation state. Use a cubic or the reference there."
            )
        if not low <= T <= high:
            span = f"{low:.7g} K only" if low == high else f"{low:.7g} to {high:.7g} K"
            return f"is outside the data behind {self.title}, which cover {span}."
        return f"has no Shamsundar–Murali fit for {self.fluid.name}: {_FAILURES[status]}."
