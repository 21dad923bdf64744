"""Compiling every kernel ahead, as a server may want."""

from importlib import import_module

from binodal.core.compile import KERNELS
from binodal.core.exports import public

_WITH_KERNELS = ("saturation.flash", "saturation.solvers.cubic", "saturation.solvers.shamsundar_murali")


@public
def precompile() -> int:
    """Compile every kernel, or load it from the cache on disk, and use machine code from now on.

    Without this, small jobs run uncompiled and a kernel is compiled when a job is large enough to pay for it.
    Results are the same to the bit. Returns how many kernels are ready: none if NUMBA_DISABLE_JIT is set.

    Examples:
        >>> bn.precompile() > 20
        True
    """
    for module in _WITH_KERNELS:
        import_module(f"binodal.{module}")
    for kernel in KERNELS:
        kernel.compile()
    return sum(kernel.machine_code is not None for kernel in KERNELS)
