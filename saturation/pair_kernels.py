"""The kernels for pairs other than (T, p). A script that needs none of them does not import their formulas."""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.engine.kernel import Kernel
from binodal.core.engine.packing import is_packable
from binodal.core.lazy import lazy
from binodal.saturation.formulas import isochores, pairs
from binodal.saturation.formulas.isobars import along_isobar
from binodal.saturation.formulas.starts.isobars import IsobarStarts
from binodal.saturation.formulas.starts.isochores import IsochoreStarts


class PairKernels:
    def __init__(self, solver: Any) -> None:
        self.solver = solver

    @lazy
    def from_volume(self) -> Kernel:
        return Kernel(isochores.from_volume, self.solver.whole_eos)

    @lazy
    def from_T_and_quality(self) -> Kernel:
        return Kernel(pairs.from_T_and_quality, self.solver.eos.curves)

    @lazy
    def from_p_and_quality(self) -> Kernel:
        return Kernel(pairs.from_p_and_quality, self.solver.whole_eos.curves)

    @lazy
    def from_energy(self) -> Kernel:
        return Kernel(pairs.from_energy, *self._with_starts(IsochoreStarts.of))

    @lazy
    def from_enthalpy(self) -> Kernel:
        return Kernel(pairs.from_pressure, *self._with_starts(IsobarStarts.of, "h"))

    @lazy
    def from_entropy(self) -> Kernel:
        return Kernel(pairs.from_pressure, *self._with_starts(IsobarStarts.of, "s"))

    def _with_starts(self, make: Callable[..., Any], *name: str) -> tuple[Any, ...]:
        """A user's functions are not asked for the thousands of far-flung points in a table of starts."""
        m = self.solver.substance._replace(eos=self.solver.whole_eos)
        with np.errstate(all="ignore"):
            return m, make(m, *name) if is_packable(m) else None, *name

    def where_states_end(self, kernel: Kernel, *point: float) -> Any:
        """The T at which this kernel's search gives up on a point, as an array."""
        search = along_isobar if kernel.formula is pairs.from_pressure else isochores.along_isochore
        return np.array([Kernel(search, *kernel.constants).uncompiled(*point).T])
