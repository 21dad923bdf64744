"""The multiparameter reference equations as a model."""

from functools import cache
from typing import Any

import numpy as np

from binodal.core.adaptive import packed_table
from binodal.core.arrays import Array, contiguous
from binodal.core.blocks import run_curve, run_rows
from binodal.core.compile import interpreted
from binodal.core.errors import DataWarning, ModelError, warn
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.core.quantities import plain
from binodal.eos import helmholtz
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.catalogue import is_unchanged
from binodal.eos.equation import DATA, ROUNDING, equations, lowest_temperature
from binodal.eos.fluid import Fluid
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Helmholtz, Isotherm
from binodal.eos.kernels import fluid_range, multiparameter, packing, stored_curves
from binodal.eos.kernels import reference as kernels
from binodal.eos.kernels.ideal import packed_ideal
from binodal.eos.model import Model, Offers


class Equation:
    """One fluid's equation with its stored curves, on flat arrays. It gives NaN where there is no answer."""

    def __init__(self, name: str) -> None:
        data, self.fluid = equations()[name], find_fluid(name)
        self.R, self.T_min = data["R"], data["T_min"]
        # A few are stated to end just short of their own critical point.
        self.T_max, self.p_max = max(data["T_max"], self.fluid.Tc), max(data["p_max"], self.fluid.pc)
        with np.load(DATA / "reference_curves.npz") as file:
            tables = file[name]
        per_span, shift, per_depth, p_shift = tables["scales"]
        numbers = {
            packing.KIND: packing.MULTIPARAMETER,
            packing.TC: self.fluid.Tc,
            packing.PC: self.fluid.pc,
            packing.GAS_CONSTANT: self.R,
            packing.T_LOW: lowest_temperature(name),
            packing.T_HIGH: self.T_max * (1 + ROUNDING),
            fluid_range.P_HIGH: self.p_max * (1 + ROUNDING),
            multiparameter.T_REDUCING: data["T_reducing"],
            multiparameter.RHO_REDUCING: data["rho_reducing"],
            stored_curves.PER_SPAN: per_span,
            stored_curves.SHIFT: shift,
            stored_curves.PER_DEPTH: per_depth,
            stored_curves.P_SHIFT: p_shift,
        }
        parts = {
            packing.IDEAL: packed_ideal(self.R, data["T_reducing"], data["rho_reducing"], data["ideal"]),
            multiparameter.RESIDUAL: multiparameter.packed_terms(data["residual"], data["critical"]),
            packing.INVERSE: packed_table(tables["inverse"]),
            stored_curves.SATURATION: packed_table(tables["saturation"]),
            stored_curves.CALORIC: packed_table(tables["caloric"]),
            stored_curves.LIMITS: packed_table(tables["limits"]),
        }
        packed = packing.extended(None, numbers, parts)
        p_low, p_min = (
            interpreted(stored_curves.saturation_at_T, packed, float(T))[0]
            for T in (numbers[packing.T_LOW], self.T_min)
        )
        with np.errstate(invalid="ignore"):
            melting = (
                fluid_range.packed_melting(data["melting"]["parts"], self.T_min, p_min) if "melting" in data else None
            )
        self.packed = packing.extended(
            packed, {stored_curves.P_LOW: p_low}, {} if melting is None else {fluid_range.MELTING: melting}
        )

    @lazy
    def v_least(self) -> float:
        """Just below every volume within the range. Far denser, an equation's pressure may turn and come back."""
        T = np.geomspace(self.T_min, self.T_max, 9)
        liquid = self.saturated(np.minimum(T, self.fluid.Tc))[1]
        start = np.where(T < self.fluid.Tc, liquid, 100 * liquid)
        return 0.97 * np.nanmin(run_rows(kernels.compressed, 1, self.packed, T, np.full(T.size, self.p_max), start))

    def saturated(self, T: Array) -> tuple[Array, ...]:
        """p, v_liquid, v_vapor and h_vap."""
        return run_curve(kernels.saturate_T, self.packed, contiguous(T))[0][1:]

    def residuals(self, T: Array, v: Array) -> Residual:
        return Residual(*run_rows(kernels.residuals, len(Residual._fields), self.packed, T, v))

    def branch_ends(self, T: Array) -> Array:
        """p and v where the liquid's sound branch ends, then the vapor's."""
        return run_rows(kernels.branch_ends, 4, self.packed, T)

    def holds_at(self, T: Array, p: Array) -> Any:
        """Whether (T, p) is within the range, and not solid."""
        return run_rows(kernels.range_side, 1, self.packed, T, p)[0] == 0

    def slopes(self, T: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> tuple[Array, Array]:
        """dp/dT and d²p/dT² along the saturation curve."""
        volumes = np.array([v_liquid, v_vapor])
        r = Residual(*np.stack([self.residuals(T, v) for v in volumes], axis=1))
        return helmholtz.curve_slopes(
            T, volumes, h_vap, *helmholtz.slopes(self.R, T, volumes, r), self.R * (r.a20[0] - r.a20[1])
        )

    def isotherm_data(self, T: Array, compression: float) -> Array:
        """Rows psat, vf, vg, RT/psat − vg, the liquid's κT, and p and v at psat + `compression`.

        RT/psat − vg comes from the residual Helmholtz energy. By subtraction it would be all error at low
        pressure: the equations' gas constants differ from today's by up to 2e-5, and 1 − Z falls to 1e-12.
        """
        p, v_liquid, v_vapor, _ = self.saturated(np.where(T < self.fluid.Tc, T, np.nan))
        z_minus_1, modulus = (
            self.residuals(T, v_vapor).a01,
            helmholtz.slopes(self.R, T, v_liquid, self.residuals(T, v_liquid))[0],
        )
        compressed = run_rows(kernels.compressed, 1, self.packed, T, p + compression, v_liquid)[0]
        gap = -z_minus_1 / (1 + z_minus_1) * v_vapor
        return np.array([p, v_liquid, v_vapor, gap, 1 / modulus, p + compression, compressed])


_equation = cache(Equation)


@public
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
        return Offers(False, True, "multiparameter", (data["T_min"], self.fluid.Tc), data["R"], reference=True)

    def isotherm(self, T: Array) -> Isotherm:
        raise ModelError(
            "Between its spinodals a reference equation has false loops, so it has no whole isotherm. "
            "Use ShamsundarMurali (--model sm), which is fitted to it, or a cubic."
        )

    def helmholtz_energy(self, T: Array) -> Helmholtz:
        T = plain("T", T, "K")

        def residual(v: Any) -> Array:
            both = np.broadcast_arrays(T, plain("v", v, "m**3/mol"))
            return self.equation.residuals(*(each.ravel() for each in both)).a00.reshape(both[0].shape)

        return Helmholtz(residual, 0.0)

    def residual_derivatives(self, T: Array, v: Array) -> Residual:
        return self.equation.residuals(T, v)

    def pressure_or_nan(self, T: Array, v: Array) -> Array:
        equation, (_, v_liquid, _, v_vapor) = self.equation, self.equation.branch_ends(T)
        v = np.where((v > 0) & (v < np.inf) & ~((v > v_liquid) & (v < v_vapor)), v, np.nan)
        r = equation.residuals(T, v)
        p = helmholtz.pressure(equation.R, T, v, r)
        return np.where(
            (1 + 2 * r.a01 + r.a02 > -1e-6)
            & equation.holds_at(T, np.where(v >= v_vapor, 0, p))
            & (v > equation.v_least),
            p,
            np.nan,
        )

    def why_no_pressure(self, T: float, v: float) -> str:
        _, v_liquid, _, v_vapor = self.equation.branch_ends(np.array([T]))[:, 0]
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
        if equation.packed[packing.T_LOW] <= T <= equation.packed[packing.T_HIGH]:
            return None
        return super().why_no_isotherm(T) or (
            f"is outside the range of the reference equation for {self.fluid.name}, "
            f"{equation.T_min:.7g} to {equation.T_max:.7g} K. A cubic model, such as PR, has no such limit."
        )
