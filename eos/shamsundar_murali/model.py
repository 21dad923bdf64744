"""The Shamsundar–Murali equation of state. Dong & Lienhard (1986), eq 5:

p/psat = 1 − (v − vf)(v − vm)(v − vg) / [(v + b)(v + c)(v + d)]
"""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.core.lazy import computed
from binodal.core.pointwise import Calculation, Columns, Errors, run
from binodal.core.quantities import number, plain
from binodal.core.result import Field, Result
from binodal.eos.fluid import Fluid
from binodal.eos.isotherm import Isotherm
from binodal.eos.model.contract import Model
from binodal.eos.model.equation import Equation, Offers
from binodal.eos.model.sharing import equation_of
from binodal.eos.reference.model import Reference
from binodal.eos.shamsundar_murali.equation import FAILURES, FittedToData, FittedToReference
from binodal.eos.shamsundar_murali.isotherm_table import IsothermTable
from binodal.eos.shamsundar_murali.loop import FITTED, Loop
from binodal.eos.shamsundar_murali.tabled_loops import TabledLoops
from binodal.eos.shamsundar_murali.tables import fit_directly, reading, tabled_loops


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
        """Fit to your own isotherms, one or many. Between them the inputs are splined.

        Args:
            fluid: A `Fluid` with its Tc and pc, or its name.
            T: The isotherms' temperatures in K.
            p: Their saturation pressures in Pa.
            v_liquid: The saturated liquid's volumes in m³/mol.
            v_vapor: The saturated vapor's.
            kappa_T: The saturated liquid's isothermal compressibilities in 1/Pa.
            p_compressed: A pressure of the compressed liquid on each isotherm, in Pa.
            v_compressed: Its volume there, in m³/mol.
            datum: As for `Model`.
            cp_ideal: As for `Model`.

        Returns:
            The model.
        """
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
                    f"Eq 5 cannot be fitted at T = {given:g} K: {FAILURES[status]}. Check the units; "
                    "at low pressure v_vapor needs enough digits to fix RT/p − v_vapor."
                )
        return model

    @computed
    def label(self) -> str:
        return "Shamsundar–Murali"

    def _options(self) -> dict[str, Any]:
        own = getattr(self, "_compression", 2 * self.fluid.pc) != 2 * self.fluid.pc
        return ({"compression": self._compression} if own else {}) | super()._options()

    def offers(self) -> Offers:
        if isinstance(self._inputs, Reference):
            return self._inputs.offers()._replace(isotherms=True, supercritical=False)
        return Offers(T_range=(self._inputs.T[0], self._inputs.T[-1]), supercritical=False)

    def _family_equation(self) -> Equation:
        return FittedToReference(self) if isinstance(self._inputs, Reference) else FittedToData(self)

    @classmethod
    def _by_name(cls) -> dict[str, Callable[..., Model]]:
        return {"sm": ShamsundarMurali}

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

    def isotherm(self, T: Array) -> Isotherm:
        T = plain("T", T, "K")
        loop = Loop(*(row.reshape(T.shape) for row in self.fitted(T.ravel())))
        with np.errstate(all="ignore"):
            return Isotherm(lambda v: loop.pressure(loop.reduced(v)), loop.volume(loop.dense_end()))

    def constants(self, T: Any, *, errors: Errors = "raise") -> ShamsundarMuraliConstants:
        """vm, b, c and d of eq 5 at these temperatures.

        Args:
            T: Temperatures in K.
            errors: As for `saturate`.

        Returns:
            A result with T, p, v_liquid, v_vapor, vm, b, c and d, in SI.
        """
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
        return equation_of(self).why_no_isotherm(T) or "has no fit."
