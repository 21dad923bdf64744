"""From whatever holds a user's numbers to plain floats in SI. No unit is dropped on the way."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from binodal.core.errors import BinodalError, UnitError


def is_instance(value: Any, module: str, name: str) -> bool:
    """`isinstance` for an optional library: a value cannot be of a class that nobody has imported."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, getattr(loaded, name, ()))


def is_quantity(value: Any) -> bool:
    return is_instance(value, "pint", "Quantity")


def _convert(name: str, quantity: Any, unit: str) -> Any:
    import pint

    if "delta_" in str(quantity.units):
        raise UnitError(f"{name} is in {quantity.units}, a temperature difference. Give a temperature.")
    magnitude = quantity.magnitude
    if hasattr(magnitude, "astype"):  # converted in single precision, 25 °C would not be 298.15 K
        quantity = type(quantity)(magnitude.astype(float), quantity.units)
    try:
        return quantity.m_as(unit)
    except pint.PintError:
        raise UnitError(
            f"{name} is in {quantity.units}, which does not convert to {unit or 'a pure number'}."
        ) from None


def from_unit_name(name: str, magnitude: Any, given: str, unit: str) -> Any:
    """Convert numbers whose unit is only named in text, as in an xarray attribute."""
    if given == unit:
        return magnitude
    import pint

    try:
        quantity = pint.get_application_registry().Quantity(magnitude, given)
    except Exception:  # noqa: BLE001 (pint's parser raises many unrelated classes)
        raise UnitError(f"{name} is labelled with the unit {given!r}, which is unknown.") from None
    return _convert(name, quantity, unit)


def split_unit(name: str, value: Any, unit: str) -> tuple[Any, Any]:
    """The magnitude in `unit`, and pint's Quantity class if the value came with a unit."""
    if is_instance(value, "pandas", "Series") and hasattr(value.array, "quantity"):
        value = value.array.quantity
    if is_quantity(value):
        return _convert(name, value, unit), type(value)
    if isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units")):
        raise UnitError(f"{name} has a unit from a library other than pint. Give a pint quantity, or {unit}.")
    if getattr(value, "dtype", None) == np.dtype(object) and hasattr(value, "tolist"):
        value = value if np.ma.isMaskedArray(value) else value.tolist()
    if isinstance(value, list | tuple) and "pint" in sys.modules and not set(map(type, value)) <= {float, int}:
        magnitudes, classes = zip(*(split_unit(name, item, unit) for item in value), strict=True)
        if any(classes) and not all(classes):
            raise UnitError(f"{name} mixes quantities with bare numbers. Give every item a unit, or none.")
        return list(magnitudes), classes[0]
    return value, None


def floats(name: str, value: Any) -> NDArray[np.float64]:
    """Unitless numbers as a float64 array, with NaN for whatever is masked or missing."""
    try:
        array = np.asanyarray(value)
        if np.ma.isMaskedArray(array) and array.dtype.kind in "iuf":
            return np.ma.filled(array.astype(np.float64), np.nan)
        if array.dtype.kind == "O":
            items = [_float_or_nan(item) for item in array.flat]
            return np.array(items, dtype=np.float64).reshape(array.shape)
        if array.dtype.kind in "iuf":
            return np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    shown = " ".join(repr(value).split())
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    raise BinodalError(f"{name} must be a real number, or a regular array of them, not {shown}.")


def _float_or_nan(item: Any) -> float:
    if item is None or item is np.ma.masked or item is getattr(sys.modules.get("pandas"), "NA", None):
        return math.nan
    if isinstance(item, str | bytes | bool):
        raise TypeError
    return float(item)


def plain(name: str, value: Any, unit: str) -> NDArray[np.float64]:
    """A float64 array in `unit`, for inputs whose container does not shape the result."""
    if is_instance(value, "xarray", "DataArray"):
        value = labelled_data(name, value, unit)
    return floats(name, split_unit(name, value, unit)[0])


def labelled_data(name: str, value: Any, unit: str) -> Any:
    """The array inside a DataArray, converted if a `units` attribute names its unit."""
    given = value.attrs.get("units")
    if given is None or is_quantity(value.data):
        return value.data
    return from_unit_name(name, value.data, str(given), unit)


def number(name: str, value: Any, unit: str = "") -> float:
    """One finite number in `unit`."""
    if type(value) is not float:
        array = plain(name, value, unit)
        if array.ndim:
            raise BinodalError(f"{name} must be a single number, not an array of shape {array.shape}.")
        if value is None:
            raise BinodalError(f"{name} must be a number, not None.")
        value = float(array)
    if not math.isfinite(value):
        raise BinodalError(f"{name} must be a finite number, not {value}.")
    return value
