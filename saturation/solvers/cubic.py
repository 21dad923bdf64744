"""The cubics' solvers: the fast path, and the residual properties that only a cubic has."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.compile import Kernel
from binodal.core.lazy import lazy
from binodal.core.pointwise import Columns
from binodal.core.threads import share
from binodal.eos.alpha import Soave
from binodal.eos.cubic import Cubic, critical_point
from binodal.eos.fluid import R
from binodal.saturation.kernels import cubic_curves as kernels
from binodal.saturation.kernels import cubic_state, cubic_tables
from binodal.saturation.kernels.cubic_point import ALPHA_OCTAVES
from binodal.saturation.solvers.general import Solver


class CubicSolver(Solver):
    """A cubic that the tables cannot serve: a new family, or an alpha with a kink."""

    model: Cubic
    residuals = ("fugacity", "fugacity_coefficient", "h_residual", "s_residual")

    def state_details(self, T: Array, p: Array, v: Array) -> dict[str, Array]:
        """Residuals are against the ideal gas at the same T and p."""
        m, RT = self.model, R * T
        theta, fall = (critical_point(m.u, m.w).theta * part for part in m._attraction(T / self.fluid.Tc))
        y = (v + m.translation) / m.b
        root = np.sqrt(m.u**2 - 4 * m.w)
        tail = np.log1p(2 * root / (2 * y + m.u - root)) / root if root else 2 / (2 * y + m.u)
        # In a dilute gas Z − 1 is tiny, and in a liquid at low p so is Z: each has its own exact form.
        pull, shift = theta / (y + m.u + m.w / y), p * m.translation / RT
        free = p * m.b * (y - 1) / RT
        gas = free > 0.5
        z_minus_1 = np.where(gas, 1 / (y - 1) - pull, p * m.b * y / RT - 1)
        ln_free = np.where(gas, np.log1p(-pull * (y - 1) / y), np.log(np.where(p > 0, free, np.nan)))
        fugacity = RT / (m.b * (y - 1)) * np.exp(z_minus_1 - theta * tail - shift)
        return super().state_details(T, p, v) | {
            "fugacity": fugacity,
            "fugacity_coefficient": np.where(p > 0, np.exp(z_minus_1 - ln_free - theta * tail - shift), fugacity / p),
            "h_residual": RT * (z_minus_1 - fall * tail - shift),
            "s_residual": R * (ln_free + (theta - fall) * tail),
        }


class FastCubicSolver(CubicSolver):
    """A cubic on its compiled kernels."""

    fast = True

    def __init__(self, model: Cubic, packed: Array) -> None:
        super().__init__(model)
        self.packed = packed

    def __reduce__(self) -> tuple[Any, ...]:
        return cubic_solver, (self.model,)

    @lazy
    def packed_with_inverse(self) -> Array:
        return cubic_tables.with_inverse(self.packed)

    @lazy
    def one_at_T(self) -> Callable[[float], kernels.Five]:
        return partial(kernels.one_at_T.call, self.packed)

    @lazy
    def one_at_p(self) -> Callable[[float], kernels.Five]:
        return partial(kernels.one_at_p.call, self.packed_with_inverse)

    @staticmethod
    def _run(kernel: Kernel, packed: Array, given: Array) -> tuple[tuple[Array, ...], int]:
        """A copy of the input and four outputs, all read-only, and how many points are NaN."""
        # One allocation for the four: the allocator then reuses it, where it would return four to the system.
        kept, out = np.empty(given.size), np.empty((4, given.size))
        missing = share(kernel.call, given.size, packed, given, kept, out)
        kept.setflags(write=False)
        out.setflags(write=False)
        return (kept, out[0], out[1], out[2], out[3]), missing

    def counted_T(self, T: Array) -> tuple[Columns, int]:
        return self._run(kernels.saturate_T, self.packed, T)

    def counted_p(self, p: Array) -> tuple[Columns, int]:
        (p, T, *rest), missing = self._run(kernels.saturate_p, self.packed_with_inverse, p)
        return (T, p, *rest), missing

    def saturate_T(self, T: Array) -> Columns:
        return self.counted_T(T)[0]

    def saturate_p(self, p: Array) -> Columns:
        return self.counted_p(p)[0]

    def coexistence(self, T: Array) -> Columns:
        return self.saturate_T(np.ascontiguousarray(T, dtype=float))[1:4]

    def spinodal(self, T: Array) -> Columns:
        return self._run(kernels.spinodal, self.packed, np.ascontiguousarray(T, dtype=float))[0]

    def slopes(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Columns:
        out = np.empty((2, T.size))
        kernels.slopes.call(self.packed, T, np.where(np.isnan(v_liquid), np.nan, p), out)
        return tuple(out)

    def delta_v(self, T: Array, p: Array, v_liquid: Array, v_vapor: Array, h_vap: Array) -> Array:
        """By Clapeyron's equation, since near Tc the difference of the volumes cancels."""
        return h_vap / (T * self.slopes(T, p, v_liquid, v_vapor, h_vap)[0])

    def state(self, T: Array, p: Array, phase: int) -> Columns:
        u, w = self.model.u, self.model.w
        family, out = np.array([2 + u, 1 + u + w, *critical_point(u, w)]), np.empty((4, T.size))
        share(cubic_state.state.call, T.size, self.packed, family, T, p, phase, out, cost=2)
        return tuple(out)

    def _explain_failure(self, T: float, what: str) -> str:
        title, Tr = self.model._title, T / self.fluid.Tc
        tabulated = type(self.model.alpha) is not Soave
        if tabulated and not 2.0**-ALPHA_OCTAVES <= Tr < 2.0**ALPHA_OCTAVES:
            return f"is outside the range of {title}, Tr from 1/{2**ALPHA_OCTAVES} to {2**ALPHA_OCTAVES}."
        if what == "state":
            return f"is too extreme for {title}: the volume cannot be represented, or α has no usable value."
        low = self._pressure_branch.T[-1]
        if tabulated and np.isnan(self.spinodal(np.array([T]))[1][0]):
            return f"is too cold for the alpha function of {title}, which gives a {what} only from {low:.6g} K."
        return f"is so cold that the pressure of {title} underflows. Saturated states start at {low:.6g} K."


def cubic_solver(model: Cubic) -> CubicSolver:
    packed = cubic_tables.pack(model)
    return CubicSolver(model) if packed is None else FastCubicSolver(model, packed)
