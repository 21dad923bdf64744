"""Compiling every kernel ahead, as a server may want."""

from collections.abc import Iterator

from binodal.core.engine.kernel import Kernel, compiling_is_off
from binodal.core.exports import public
from binodal.core.lazy import lazy
from binodal.correlations.curve import kernel_of
from binodal.correlations.registry import DEFINITIONS
from binodal.eos.cubic import PR
from binodal.eos.fitted_isotherms import fitting, reading
from binodal.eos.reference import Reference
from binodal.eos.shamsundar_murali import ShamsundarMurali
from binodal.saturation.pairs import PAIRS
from binodal.saturation.solvers.dispatch import solver_for


def _kernels() -> Iterator[Kernel | None]:
    """Machine code does not depend on the fluid, so any one serves."""
    reference, fitted = Reference("argon"), ShamsundarMurali("argon")
    for model in (PR("argon"), reference, fitted):
        kernels = solver_for(model).kernels
        made = (each.__get__(kernels) for each in vars(type(kernels)).values() if isinstance(each, lazy))
        yield from (each for each in made if isinstance(each, Kernel))
        yield from (kernels.pairs[names] for names in PAIRS)
        yield from (kernels.pairs[f"other {names}"] for names, pair in PAIRS.items() if pair.rule)
    yield from (reference.equation.residuals, reference.equation.pressure, fitting(), reading(fitted.packed()))
    for variants in DEFINITIONS.values():
        yield from (kernel_of(each, [1.0] * len(each.inputs), 1.0, 1.0, 1.0) for each in variants)


@public
def precompile() -> int:
    """Compile every kernel, or load it from the cache on disk, and use machine code from now on.

    Without this, small jobs run uncompiled and a kernel is compiled when a job is large enough to pay for it.
    Results agree to rounding. Returns how many kernels are ready: none if NUMBA_DISABLE_JIT is set.

    Examples:
        >>> bn.precompile() > 20
        True
    """
    return 0 if compiling_is_off() else len({kernel.compile() for kernel in _kernels() if kernel})
