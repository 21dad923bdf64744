"""Pure fluids on and inside the saturation dome.

The names in `__all__`, the module `binodal.jit` and the command line are the public interface. Each name is
imported on first use, so `import binodal` is instant.
"""

import importlib
from typing import TYPE_CHECKING

from binodal._version import __version__ as __version__

if TYPE_CHECKING:
    from binodal import jit as jit
    from binodal._catalogue_frame import list_fluids
    from binodal._correlation import Correlation, correlation, list_correlations, triple_point_coordinates
    from binodal._fit import Fit, fit, load_fit
    from binodal._metastable import nucleation_limit, superheat_limit, surface_tension
    from binodal._results import NucleationLimit, Saturation, Spinodal, State
    from binodal._saturate import saturate, spinodal, state
    from binodal._tuning import CubicFit, fit_cubic
    from binodal._zchart import zchart
    from binodal.comparison._compare import compare
    from binodal.comparison._cross_check import cross_check
    from binodal.comparison._result import Comparison
    from binodal.comparison._survey import Survey, compare_all
    from binodal.plots._deviations import plot_deviations
    from binodal.plots._diagrams import plot_pT, plot_pv
    from binodal.plots._zchart import plot_zchart
    from binodal.reporting._report import report
    from binodal.tables._read import read_table
    from eos._alpha import PR78, PRSV, MathiasCopeman, Soave, Twu
    from eos._catalogue import fluid
    from eos._cubic import PR, RK, SRK, Cubic, VdW
    from eos._errors import (
        BinodalError,
        DataWarning,
        FitError,
        FluidError,
        MissingInputError,
        ModelError,
        OutOfRangeError,
        RangeWarning,
        TableError,
        UnitError,
    )
    from eos._fluid import Fluid, R
    from eos._model import Isotherm, Model
    from eos._reference import Reference
    from eos._shamsundar_murali import ShamsundarMurali
    from eos._threads import get_threads, set_threads

_HOMES = {
    "binodal._catalogue_frame": "list_fluids",
    "binodal._correlation": "Correlation correlation list_correlations triple_point_coordinates",
    "binodal._fit": "Fit fit load_fit",
    "binodal._metastable": "nucleation_limit superheat_limit surface_tension",
    "binodal._zchart": "zchart",
    "binodal._results": "NucleationLimit Saturation Spinodal State",
    "binodal._saturate": "saturate spinodal state",
    "binodal._tuning": "CubicFit fit_cubic",
    "binodal.comparison._compare": "compare",
    "binodal.comparison._cross_check": "cross_check",
    "binodal.comparison._result": "Comparison",
    "binodal.comparison._survey": "Survey compare_all",
    "binodal.plots._deviations": "plot_deviations",
    "binodal.plots._diagrams": "plot_pT plot_pv",
    "binodal.plots._zchart": "plot_zchart",
    "binodal.reporting._report": "report",
    "binodal.tables._read": "read_table",
    "eos._alpha": "PR78 PRSV MathiasCopeman Soave Twu",
    "eos._catalogue": "fluid",
    "eos._cubic": "PR RK SRK Cubic VdW",
    "eos._errors": (
        "BinodalError DataWarning FitError FluidError MissingInputError ModelError "
        "OutOfRangeError RangeWarning TableError UnitError"
    ),
    "eos._fluid": "Fluid R",
    "eos._model": "Isotherm Model",
    "eos._reference": "Reference",
    "eos._shamsundar_murali": "ShamsundarMurali",
    "eos._threads": "get_threads set_threads",
}

__all__ = [
    "PR",
    "PR78",
    "PRSV",
    "RK",
    "SRK",
    "BinodalError",
    "Comparison",
    "Correlation",
    "Cubic",
    "CubicFit",
    "DataWarning",
    "Fit",
    "FitError",
    "Fluid",
    "FluidError",
    "Isotherm",
    "MathiasCopeman",
    "MissingInputError",
    "Model",
    "ModelError",
    "NucleationLimit",
    "OutOfRangeError",
    "R",
    "RangeWarning",
    "Reference",
    "Saturation",
    "ShamsundarMurali",
    "Soave",
    "Spinodal",
    "State",
    "Survey",
    "TableError",
    "Twu",
    "UnitError",
    "VdW",
    "compare",
    "compare_all",
    "correlation",
    "cross_check",
    "fit",
    "fit_cubic",
    "fluid",
    "get_threads",
    "list_correlations",
    "list_fluids",
    "load_fit",
    "nucleation_limit",
    "plot_deviations",
    "plot_pT",
    "plot_pv",
    "plot_zchart",
    "read_table",
    "report",
    "saturate",
    "set_threads",
    "spinodal",
    "state",
    "superheat_limit",
    "surface_tension",
    "triple_point_coordinates",
    "zchart",
]

if not TYPE_CHECKING:  # a type checker would take every misspelt name for one that this supplies

    def __getattr__(name: str) -> object:
        if name == "jit":
            return importlib.import_module("binodal.jit")
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = value = getattr(importlib.import_module(module), name)
                return value
        raise AttributeError(f"module 'binodal' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "jit"]
