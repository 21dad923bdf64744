"""Opening pickles, whichever release wrote them."""

import os
import pickle
from importlib import import_module
from pathlib import Path
from typing import IO, Any

import binodal
from binodal.core.errors import BinodalError
from binodal.core.exports import public
from binodal.core.files import PathLike

_COMPRESSION = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}

# Where the internal classes of 0.1.0 stand now, by their old module. Its public ones are found by name.
_MOVED = {
    "correlations._curve": "correlations.curve",
    "correlations._definition": "correlations.definition",
    "correlations._fitting": "correlations.least_squares",
    "eos._errors": "core.errors",
    "eos._isotherm_table": "eos.isotherm_table",
    "eos._pointwise": "core.pointwise",
    "eos._shamsundar_murali": "eos.shamsundar_murali",
    "binodal.comparison._baseline": "comparison.baseline",
}
_OLD_PREFIXES = ("eos._", "saturation._", "correlations._", "binodal._", "binodal.comparison._")


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if module.startswith(("binodal.", *_OLD_PREFIXES)) and name in dir(binodal):
            module = "binodal"  # wherever that release kept it
        elif module.startswith(_OLD_PREFIXES):
            if module.startswith("saturation.") and name.lower().endswith("solver"):  # stored as a call on a model
                module, name = "binodal.saturation.solver", "solver_for"
            elif module in _MOVED:
                module = f"binodal.{_MOVED[module]}"
        return super().find_class(module, name)


@public
def read_pickle(path: PathLike | IO[bytes]) -> Any:
    """Open a pickle that holds Binodal's objects, from this release or any earlier one.

    A pickle runs code when it is opened, so open only files that you trust.

    Args:
        path: A file's name, or a file open in binary mode. Names that end in .gz, .bz2 or .xz are unpacked.

    Returns:
        Whatever was stored.

    Examples:
        >>> import io, pickle, binodal as bn
        >>> bn.read_pickle(io.BytesIO(pickle.dumps(bn.PR("propane"))))
        PR('propane')
    """
    if isinstance(path, str | os.PathLike):
        with import_module(_COMPRESSION.get(Path(path).suffix.lower(), "io")).open(
            Path(path).expanduser(), "rb"
        ) as file:
            return read_pickle(file)
    try:
        return _Unpickler(path).load()
    except (pickle.UnpicklingError, EOFError) as error:
        raise BinodalError(f"{getattr(path, 'name', 'The file')} is damaged, or is not a pickle ({error}).") from None
