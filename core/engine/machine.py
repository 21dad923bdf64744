"""From a formula to machine code for this processor, by numba's LLVM. It heeds numba's settings."""

import ctypes
import logging
import os
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import llvmlite.binding as llvm

from binodal.core.arrays import Array
from binodal.core.engine import cache as disk
from binodal.core.engine import driver
from binodal.core.engine.packing import layout
from binodal.core.engine.tracing import trace
from binodal.core.engine.values import leaves
from binodal.core.forking import no_fork
from binodal.core.threads import interruptibly

MOMENT = 0.7  # seconds of compiling that pass without a word

_FASTCALL = 0x80
_owners: list[Any] = []  # of the machine code, which must outlive every function made from it


class _Method(ctypes.Structure):
    """CPython's PyMethodDef."""

    _fields_ = (("name", ctypes.c_char_p), ("code", ctypes.c_void_p), ("flags", ctypes.c_int), ("doc", ctypes.c_char_p))


_new_function = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)(
    ("PyCFunction_NewEx", ctypes.pythonapi)
)


@cache
def processor() -> tuple[str, str]:
    """Its name and features."""
    llvm.check_jit_execution()  # where memory may not be run, as under some security policies, this raises
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    for name in driver.C_API:
        llvm.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    if name := os.environ.get("NUMBA_CPU_NAME", ""):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell
        features = ""
    return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features)


def _on_lanes(formula: Callable[..., Any], constants: Any, inputs: int) -> tuple[int, str, Any]:
    """The width, the text and the result's shape. It is several of the processor's vectors wide, so that one's
    arithmetic fills another's waits. A loop waits for its slowest lane, so a formula that has one takes fewer."""
    width = 16 if "+avx512f" in processor()[1] else 8
    text, shape = trace(formula, constants, inputs, width)
    return (width, text, shape) if "%loop" in text else (2 * width, *trace(formula, constants, inputs, 2 * width))


def _settings() -> tuple[str, str, str]:
    """The triple, the kind of relocation and the code model: those of numba's own JIT.

    With the small code model, calls into Python and loads of constants must lie within reach of the code, and LLVM
    aborts the process where they do not. On Windows, llvmlite avoids LLVM's faulty COFF linker only for "jitdefault".
    """
    triple = llvm.get_process_triple()
    kinds = {"x86": "static", "ppc": "pic"}
    return triple, kinds.get(llvm.Target.from_triple(triple).name[:3], "default"), "jitdefault"


def _target() -> Any:
    (name, features), (triple, reloc, codemodel) = processor(), _settings()
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(name, features, opt=2, reloc=reloc, codemodel=codemodel, jit=True)


@cache
def _tell() -> None:
    logging.getLogger("binodal").warning("Binodal is compiling a kernel for this processor (first large job).")


def _tell_if_long(seconds: float) -> None:
    if seconds >= MOMENT:
        _tell()


def _compiled(text: str) -> bytes:
    target, context = _target(), llvm.create_context()
    with llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = target.triple, str(target.target_data)
        # The text is already straight, so a few passes do as well as LLVM's whole pipeline, in far less time.
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_new_gvn_pass()
        passes.add_aggressive_dce_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options()))
        return target.emit_object(module)


def _compiled_and_kept(name: str, version: str, text: str) -> bytes:
    with no_fork:
        if (code := disk.read(name, version)) is None:  # another thread may have got there first
            disk.write(name, version, code := _compiled(text))
    return code


def _loaded(name: str, code: bytes) -> _Method:
    context = llvm.create_context()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly("", context), _target())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    method = _Method(name.encode(), engine.get_function_address("entry"), _FASTCALL, None)
    _owners.append((engine, context, method))
    return method


def _method(formula: Callable[..., Any], constants: Any, use: object, text: str) -> _Method:
    """The text's `@entry`, from the cache on disk if it is there."""
    with no_fork:
        target = *processor(), *_settings()
    kind = disk.digest(str(formula.__module__), formula.__qualname__, str(layout(constants)), *target)
    name, version = f"{formula.__name__}-{use}-{kind}", disk.digest(text, str(llvm.llvm_version_info))
    code = disk.read(name, version) or interruptibly(partial(_compiled_and_kept, name, version, text), _tell_if_long)
    with no_fork:
        return _loaded(formula.__name__, code)


def machine_code(
    formula: Callable[..., Any], constants: Any, inputs: int, for_arrays: bool
) -> tuple[Callable[[Array], Callable[..., Any]], Any]:
    """What makes the driver's function from packed constants of this layout, and the shape of the result."""
    with no_fork:
        processor()
    width, text, shape = (
        _on_lanes(formula, constants, inputs) if for_arrays else (1, *trace(formula, constants, inputs, 1))
    )
    outputs = len(list(leaves(shape)))
    if width == 1:
        text += driver.one_point(inputs, outputs, isinstance(shape, tuple))
    else:
        text += driver.many_points(inputs, outputs, width)
    address = ctypes.addressof(_method(formula, constants, width, text))
    return lambda packed: _new_function(address, packed, None), shape


def c_function(formula: Callable[..., Any], constants: Any, inputs: int) -> int:
    """The address of what `driver.for_linking` describes."""
    text, shape = trace(formula, constants, inputs, 1)
    return _method(formula, constants, "c", text + driver.for_linking("entry", inputs, len(list(leaves(shape))))).code
