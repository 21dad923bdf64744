"""The Shamsundar–Murali equation of state. Dong & Lienhard (1986), eq 5:

p/psat = 1 − (v − vf)(v − vm)(v − vg) / [(v + b)(v + c)(v + d)]
"""

from typing import Any, NamedTuple, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.errors import ModelError
from binodal.core.exports import public
from binodal.core.pointwise import Calculation, Columns, Errors, run
from binodal.core.quantities import number, plain
from binodal.core.result import Field, Result
from binodal.core.threads import share
from binodal.eos.fluid import Fluid
from binodal.eos.isotherm_table import IsothermTable
from binodal.eos.kernels import shamsundar_murali_fit as compiled
from binodal.eos.model import Isotherm, Model
from binodal.eos.reference import Reference

_FAILURES = {
    compiled.NO_DATA: "its inputs are missing or inconsistent there",
    compiled.NO_BALANCE: "no vm gives equal areas without a pole on the isotherm",
    compiled.BAD_SHAPE: "the isotherm with equal areas does not have exactly one loop",
}


class Fitted(NamedTuple):
    """Fitted isotherms, in u = v/vf − 1. All but `status` are NaN where there is no fit."""

    p: Array
    v_liquid: Array
    v_vapor: Array
    status: Array
    um: Array
    d2: Array
    d1: Array
    d0: Array
    pole: Array
    smallest: Array
    liquid_spinodal: Array
    vapor_spinodal: Array

    def volume(self, u: Array) -> Array:
        return self.v_liquid * (1 + u)

    def pressure_in_u(self, u: Any) -> Any:
        """psat (D − N)/D, with the cubic terms cancelled by hand and the powers of u kept from overflowing."""
        ug = (self.v_vapor - self.v_liquid) / self.v_liquid
        w = 1 / (1 + np.abs(np.real(u)))
        x = u * w
        above = ((self.d2 + self.um + ug) * x + (self.d1 - self.um * ug) * w) * x + self.d0 * w * w
        return self.p * above / (((x + self.d2 * w) * x + self.d1 * w * w) * x + self.d0 * w * w * w) * w

    def isotherm(self) -> Isotherm:
        return Isotherm(lambda v: self.pressure_in_u((v - self.v_liquid) / self.v_liquid), self.volume(self.smallest))


class ShamsundarMuraliConstants(Result):
    """The constants of eq 5 on each isotherm. c and d are complex, and conjugate unless both are real."""

    __slots__ = ()
    _headline = ("T", "vm", "b", "c", "d")

    T = Field("K", "Temperature.", index=0)
    p = Field("Pa", "Saturation pressure, an input of the fit.", index=1)
    v_liquid = Field("m**3/mol", "vf, an input of the fit.", index=2)
    v_vapor = Field("m**3/mol", "vg, an input of the fit.", index=3)
    vm = Field("m**3/mol", "The unstable volume at the saturation pressure.", index=4)
    b = Field("m**3/mol", "The real constant of the denominator; the smallest, if all three are real.", index=5)
    c = Field("m**3/mol", "The second constant of the denominator.", index=6, dtype=complex)
    d = Field("m**3/mol", "The third constant of the denominator.", index=7, dtype=complex)

    def _title(self) -> str:
        return self._source._title


@public
class ShamsundarMurali(Model):
    """Eq 5, fitted to the fluid's reference equation isotherm by isotherm, below Tc.

    The compressed-liquid point is taken `compression` Pa above saturation; by default 2 pc.
    """

    _inputs: Reference | IsothermTable

    def __init__(self, fluid: Fluid | str, compression: Any = None) -> None:
        self._inputs = Reference(fluid)
        super().__init__(self._inputs.fluid)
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
    ) -> Self:
        """Fit to your own isotherms, one or many: the saturation state, the saturated liquid's isothermal
        compressibility (1/Pa) and one compressed-liquid point. Between isotherms the inputs are splined."""
        model = cls.__new__(cls)
        Model.__init__(model, fluid)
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
        for given, status in zip(table.T, model._fit(np.array(table.T)).status, strict=True):
            if status != compiled.FITTED:
                raise ModelError(
                    f"Eq 5 cannot be fitted at T = {given:g} K: {_FAILURES[int(status)]}. Check the units; "
                    "at low pressure v_vapor needs enough digits to fix RT/p − v_vapor."
                )
        return model

    @property
    def label(self) -> str:
        return "Shamsundar–Murali"

    @property
    def _T_range(self) -> tuple[float, float]:
        if isinstance(self._inputs, Reference):
            return self._inputs._limits.T_min, self.fluid.Tc
        return self._inputs.T[0], self._inputs.T[-1]

    def _fit(self, T: Array) -> Fitted:
        T, places = np.unique(T, return_inverse=True)  # a curve repeats one temperature many times
        with np.errstate(all="ignore"):
            if isinstance(self._inputs, Reference):
                data = self._inputs._isotherm_data(T, self._compression)
            else:
                data = self._inputs.data(T)
        out = np.empty((compiled.OUTPUTS, T.size))
        share(compiled.fit.call, T.size, data, out, cost=300)
        saturated = np.where(out[0] == compiled.FITTED, data[:3], np.nan)
        return Fitted(*saturated[:, places], *out[:, places])

    def isotherm(self, T: Array) -> Isotherm:
        return self._fit(plain("T", T, "K")).isotherm()

    def constants(self, T: Any, *, errors: Errors = "raise") -> ShamsundarMuraliConstants:
        """vm, b, c and d of eq 5 at these temperatures."""
        calculation = Calculation(self._constants, self._explain_constants, probe=4)
        return ShamsundarMuraliConstants(self, *run(calculation, {"T": (T, "K")}, errors))

    def _constants(self, T: Array) -> Columns:
        fit = self._fit(T)
        # Divide the real root out of D; c and d come from what is left, u² + 2 half u + product.
        half, product = (fit.d2 + fit.pole) / 2, -fit.d0 / fit.pole
        far = -half - np.copysign(1, half) * np.sqrt(half**2 - product + 0j)
        near = np.where(far.imag == 0, product / far, far.conjugate())
        roots = (0 - fit.volume(u) for u in (fit.pole, near, far))
        return T.copy(), fit.p, fit.v_liquid, fit.v_vapor, fit.volume(fit.um), *roots

    def _explain_constants(self, T: float) -> str:
        return self._explain_temperature(T) or "has no fit."

    def _explain_temperature(self, T: float) -> str | None:
        if reason := super()._explain_temperature(T):
            return reason
        status = int(self._fit(np.array([T])).status[0])
        low, high = self._T_range
        if status == compiled.FITTED:
            return None
        if T >= self.fluid.Tc:
            return (
                f"is not below the critical temperature of {self.fluid.name} ({self.fluid.Tc:.7g} K), and the "
                "Shamsundar–Murali equation is built on a saturation state. Use a cubic or the reference there."
            )
        if not low <= T <= high:
            span = f"{low:.7g} K only" if low == high else f"{low:.7g} to {high:.7g} K"
            return f"is outside the data behind {self._title}, which cover {span}."
        return f"has no Shamsundar–Murali fit for {self.fluid.name}: {_FAILURES[status]}."
