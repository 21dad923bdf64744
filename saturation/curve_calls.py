"""The quick ways from plain numbers to a curve's kernel, which `saturate` and `spinodal` share.

Where they do not serve, the general way handles any container, and says why a point has no answer.
"""

from typing import Any

from binodal.core.arrays import is_plain_vector
from binodal.core.engine.kernel import Kernel
from binodal.core.pointwise import Form
from binodal.core.result import OnePoint
from binodal.eos.model.units import system_of


class Shortcuts(dict[str | None, tuple[Kernel, float, float, OnePoint]]):
    """By `units=`, all that a call for one plain number needs: the kernel, the input's scale and zero, and the result's
    form. In SI the scale is 0."""

    __slots__ = ("_kernel", "_solver", "_unit")

    def __init__(self, solver: Any, kernel: str, unit: str) -> None:
        self._solver, self._kernel, self._unit = solver, kernel, unit

    def __missing__(self, units: str | None) -> Any:
        system, kernel = system_of(units, self._solver.fluid), getattr(self._solver.kernels, self._kernel)
        return self.setdefault(
            units, (kernel, *(system.factors[self._unit] if system else (0.0, 0.0)), OnePoint(system))
        )


def on_vector(shortcut: tuple[Any, ...], given: Any, unit: str, errors: str) -> tuple[Any, Any] | None:
    """The columns and their form, or None."""
    if not is_plain_vector(given):
        return None
    kernel, system = shortcut[0], shortcut[-1].units
    columns, missing = kernel.many(system.taken(given, unit) if system else given)
    return None if missing and errors == "raise" else (columns, system and Form(given.shape, units=system))
