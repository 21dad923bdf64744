"""From whatever holds a user's numbers to plain floats in SI. No unit is dropped on the way."""

import math
import sys
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray

from binodal.core.errors import BinodalError, UnitError

SCALARS = frozenset({float, int, np.float64})


class PerMole(str):
    """An SI unit that knows the molar mass, so that a quantity by mass converts to it too."""

    molar_mass: float | None

    def __new__(cls, unit: str, molar_mass: float | None = None) -> "PerMole":
        text = super().__new__(cls, unit)
        text.molar_mass = molar_mass
        return text


def is_instance(value: Any, module: str, name: str) -> bool:
    """`isinstance` for an optional library: a value cannot be of a class that nobody has imported."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, getattr(loaded, name, ()))


def is_masked(value: Any) -> bool:
    """Without importing numpy.ma, which takes longer than a thousand states."""
    return is_instance(value, "numpy.ma", "MaskedArray")


def is_quantity(value: Any) -> bool:
    return is_instance(value, "pint", "Quantity")


def _convert(name: str, quantity: Any, unit: str) -> Any:
    import pint

    if "delta_" in str(quantity.units):
        raise UnitError(f"{name} is in {quantity.units}, a temperature difference. Give a temperature.")
    magnitude = quantity.magnitude
    if hasattr(magnitude, "astype"):  # converted in single precision, 25 °C would not be 298.15 K
        quantity = type(quantity)(magnitude.astype(float), quantity.units)
    hint = ""
    if (
        isinstance(unit, PerMole)
        and "mol" in unit
        and quantity.is_compatible_with(by_mass := unit.replace("mol", "kg"))
    ):
        if unit.molar_mass:
            return quantity.m_as(by_mass) * unit.molar_mass ** (-1 if unit.startswith("mol") else 1)
        hint = " A mass basis needs the fluid's molar_mass."
    try:
        return quantity.m_as(str(unit))
    except pint.PintError:
        target = unit or "a pure number"
        raise UnitError(f"{name} is in {quantity.units}, which does not convert to {target}.{hint}") from None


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


def _stated_unit(value: Any) -> Any:
    """Whatever unit an object of another library says that it has, or None."""
    attributes: Any = getattr(value, "attrs", None)
    stated = attributes.get("units") if hasattr(attributes, "get") else None
    if is_instance(value, "pandas", "Series") or is_instance(value, "pandas", "DataFrame"):
        return stated if isinstance(stated, str) else None  # these answer to any label, and inherit their frame's attrs
    found = (stated, getattr(value, "units", None), getattr(value, "unit", None))
    return next((each for each in found if each is not None and not callable(each)), None)


def has_unit(value: Any) -> bool:
    """Whether it says what unit it is in, as a quantity or a labelled array does."""
    if getattr(value, "dtype", None) == np.dtype(object) and hasattr(value, "tolist"):
        return _stated_unit(value) is not None or has_unit(value.tolist())
    if isinstance(value, list | tuple | deque):
        return has_unit(next((each for each in value if each is not None), None))
    inner = getattr(getattr(value, "array", None), "quantity", None) if is_instance(value, "pandas", "Series") else None
    if is_instance(value, "xarray", "DataArray"):
        inner = value.data
    return is_quantity(value) or is_quantity(inner) or _stated_unit(value) is not None


def _split_items(name: str, items: Any, unit: str) -> tuple[Any, Any]:
    magnitudes, classes = zip(*(split_unit(name, item, unit) for item in items), strict=True)
    if any(classes) and not all(classes):
        raise UnitError(f"{name} mixes quantities with bare numbers. Give every item a unit, or none.")
    if any(map(is_masked, magnitudes)):
        return np.ma.masked_invalid(floats(name, [floats(name, each) for each in magnitudes])), classes[0]
    return list(magnitudes), classes[0]


def split_unit(name: str, value: Any, unit: str) -> tuple[Any, Any]:
    """The magnitude in `unit`, and pint's Quantity class if the value came with a unit."""
    if type(value) in (float, int) or (type(value) is np.ndarray and value.dtype != object):
        return value, None
    if is_instance(value, "pandas", "Series") and hasattr(value.array, "quantity"):
        value = value.array.quantity
    elif is_instance(value, "xarray", "DataArray") or is_instance(value, "xarray", "Variable"):
        value = labelled_data(name, value, unit)
    if is_quantity(value):
        return _convert(name, value, unit), type(value)
    if (stated := _stated_unit(value)) is not None:
        if isinstance(value, np.ndarray | float) or not isinstance(stated, str):
            raise UnitError(f"{name} has a unit from a library other than pint. Give a pint quantity, or {unit}.")
        return from_unit_name(name, floats(name, value), stated, unit), None
    if getattr(value, "dtype", None) == np.dtype(object) and hasattr(value, "tolist"):
        value = value if is_masked(value) else value.tolist()
    if isinstance(value, list | tuple | deque) and not set(map(type, value)) <= {float, int, np.float64, type(None)}:
        return _split_items(name, value, unit)
    return value, None


def floats(name: str, value: Any) -> NDArray[np.float64]:
    """Unitless numbers as a float64 array, with NaN for whatever is masked or missing."""
    try:
        array = np.asanyarray(value)
        if is_masked(array) and array.dtype.kind in "iuf":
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
