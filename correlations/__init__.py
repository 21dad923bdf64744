"""Explicit formulas, and fitting them to data. Internal: the public interface is `binodal`."""

# Importing a module of formulas registers them.
from correlations import _enthalpy, _enthalpy_forms, _phase_change, _vapor_pressure  # noqa: F401
