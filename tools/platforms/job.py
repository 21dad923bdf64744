"""What each platform runs: arrays and long loops of each family. It needs only Binodal, and saves its answers.

python job.py ANSWERS.npz [mach-o]
"""

import sys
import warnings

import numpy as np

import binodal as bn
from binodal.core.engine import kernel


def link_as_on_a_mac() -> None:
    """Have LLVM write Mach-O for Apple's processor, and load it with its Mach-O linker, on arm64 Linux."""
    import llvmlite.binding as llvm

    add_symbol = llvm.add_symbol
    llvm.get_process_triple = lambda: "arm64-apple-darwin24.0.0"
    llvm.get_host_cpu_name = lambda: "apple-m1"
    llvm.add_symbol = lambda name, address: [add_symbol(each, address) for each in (name, f"_{name}")]


def answers() -> dict[str, np.ndarray]:
    cubic, water, fitted = bn.PR("propane"), bn.Reference("water"), bn.ShamsundarMurali("R134a")
    bn.set_threads(2)
    found = {
        "a large array, in two threads": bn.saturate(cubic, T=np.linspace(150, 369, 200_003)).p,
        "a long loop": [bn.state(cubic, T=200.0 + 0.1 * k, p=1e6).v for k in range(2300)],
    }
    # An emulator is slow, so the other jobs are compiled without having earned it.
    kernel.LARGE_JOB = kernel.LONG_LOOP = 0
    T, h = np.linspace(280, 640, 101), np.linspace(2e3, 7e4, 101)
    for name, calculation, given in [
        ("water from (T, p)", lambda T: bn.state(water, T=T, p=1e6).cp, T),
        ("water from (p, h)", lambda h: bn.state(water, p=1e6, h=h).T, h),
        ("a spinodal", lambda T: bn.spinodal(fitted, T=T).p_vapor, np.linspace(200, 370, 101)),
        ("a correlation", bn.correlation("ambrose-walton", "water"), T),
    ]:
        found[f"{name}, as an array"] = calculation(given)
        found[f"{name}, as floats"] = [calculation(each) for each in given.tolist()]
    return {name: np.array(values) for name, values in found.items()}


if __name__ == "__main__":
    warnings.simplefilter("error")
    if sys.argv[2:] == ["mach-o"]:
        link_as_on_a_mac()
    np.savez(sys.argv[1], **answers())
