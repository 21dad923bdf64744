"""The Shamsundar–Murali equation of state. Dong & Lienhard (1986), eq 5:

p/psat = 1 − (v − vf)(v − vm)(v − vg) / [(v + b)(v + c)(v + d)]
"""

from typing import Any, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import DataWarning, ModelError, warn
from binodal.core.pointwise import Calculation, Columns, Errors, run
from binodal.core.quantities import number, plain
from binodal.core.result import Field, Result
from binodal.eos.fluid import Fluid
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Isotherm
from binodal.eos.model.contract import Model, Offers, Road
from binodal.eos.reference.model import Reference
from binodal.eos.shamsundar_murali.isotherm_table import IsothermTable
from binodal.eos.shamsundar_murali.loop import BAD_SHAPE, FITTED, NO_BALANCE, NO_DATA, Loop
from binodal.eos.shamsundar_murali.tabled_loops import TabledLoops
from binodal.eos.shamsundar_murali.tables import fit_directly, reading, tabled_loops

_WIDEST_GAP = 0.06  # in Tr; up to this, cp and the speed of sound are good to about 1 %
_FAILURES = {
    NO_DATA: "its inputs are missing or inconsistent there",
    NO_BALANCE: "no vm gives equal areas without a pole on the isotherm",
    BAD_SHAPE: "the isotherm with equal areas does not have exactly one loop",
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


class ShamsundarMurali(Model):
    """Eq 5, fitted to the fluid's reference equation isotherm by isotherm, below Tc.

    Args:
        fluid: A fluid with a reference equation, its name, or a `Reference`, whose datum it then takes.
        compression: How far above saturation the compressed-liquid point is taken, in Pa; by default 2 pc.
        datum: As for `Model`.

    Examples:
        >>> round(bn.spinodal(bn.ShamsundarMurali("water"), T=582.0).p_liquid / 1e6, 2)
        -12.53
    """

    _inputs: Reference | IsothermTable

    def __init__(self, fluid: Fluid | str | Reference, compression: Any = None, *, datum: Any = None) -> None:
        if isinstance(fluid, Reference):
            if fluid.extrapolate:
                raise ModelError("ShamsundarMurali is fitted within the stated range, so it cannot extrapolate.")
            datum = fluid.datum if datum is None else datum
            fluid = fluid.fluid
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
            if status != FITTED:
                raise ModelError(
                    f"Eq 5 cannot be fitted at T = {given:g} K: {_FAILURES[status]}. Check the units; "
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
            return self._inputs.offers()._replace(isotherms=True, road=Road.TABLED_ISOTHERMS, supercritical=False)
        return Offers(road=Road.FITTED_ISOTHERMS, T_range=(self._inputs.T[0], self._inputs.T[-1]), supercritical=False)

    @property
    def fitted_to(self) -> Any:
        """The reference model, or the table of the user's isotherms."""
        return self._inputs

    def packed(self) -> TabledLoops:
        """As a record for formulas, if it was fitted to a reference."""
        return tabled_loops(self.fitted_to.equation, self._compression)

    def fitted(self, T: Array) -> Loop:
        """The isotherms' constants, on a flat array."""
        T, places = np.unique(T, return_inverse=True)  # a curve repeats one temperature many times
        with np.errstate(all="ignore"):
            tabled = isinstance(self._inputs, Reference)
            loop = reading(self.packed())(T) if tabled else fit_directly(self.fitted_to.data(T))
        return Loop(*(row[places] for row in loop))

    def residual_derivatives(self, T: Array, v: Array) -> Residual:
        if isinstance(self._inputs, Reference):
            with np.errstate(all="ignore"):
                return self.packed().residual(T, v)
        given = self._inputs.T
        if len(given) > 1 and (len(given) < 4 or np.diff(given).max() > _WIDEST_GAP * self.fluid.Tc):
            warn(
                f"The isotherms behind {self.title} are too few or too far apart to fix slopes in T, so h, s, cp "
                f"and the like are rough. Give four or more, at most {_WIDEST_GAP * self.fluid.Tc:.2g} K apart.",
                DataWarning,
            )
        return super().residual_derivatives(T, v)

    def isotherm(self, T: Array) -> Isotherm:
        T = plain("T", T, "K")
        loop = Loop(*(row.reshape(T.shape) for row in self.fitted(T.ravel())))
        with np.errstate(all="ignore"):
            return Isotherm(lambda v: loop.pressure(loop.reduced(v)), loop.volume(loop.dense_end()))

    def constants(self, T: Any, *, errors: Errors = "raise") -> ShamsundarMuraliConstants:
        """vm, b, c and d of eq 5 at these temperatures."""
        calculation = Calculation(self._constants, self._explain_constants, probe=4)
        return ShamsundarMuraliConstants(self, *run(calculation, {"T": (T, "K")}, errors))

    def _constants(self, T: Array) -> Columns:
        fit = self.fitted(T)
        # Divide the real root out of D; c and d come from what is left, u² + 2 half u + product.
        pole = fit.D.pole(0.0)
        half, product = (fit.d2 + pole) / 2, -fit.d0 / pole
        far = -half - np.copysign(1, half) * np.sqrt(half**2 - product + 0j)
        near = np.where(far.imag == 0, product / far, far.conjugate())
        roots = (0 - fit.volume(u) for u in (pole, near, far))
        return T.copy(), fit.p, fit.v_liquid, fit.v_vapor, fit.volume(fit.um), *roots

    def _explain_constants(self, T: float) -> str:
        return self.why_no_isotherm(T) or "has no fit."

    def why_no_isotherm(self, T: float) -> str | None:
        if reason := super().why_no_isotherm(T):
            return reason
        status = self.fitted(np.array([T])).status[0]
        low, high = self.offers().T_range or (0, 0)
        if status == FITTED:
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
