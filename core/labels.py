"""Pairing Series, DataFrames and DataArrays by their labels, in any mix."""

from collections.abc import Mapping
from typing import Any

from binodal.core.arrays import Array
from binodal.core.errors import BinodalError, DataWarning, warn
from binodal.core.quantities import is_instance, plain


def axes_of(value: Any) -> list[Any]:
    """The pandas index of each axis, or None for one without labels. Empty for a plain array."""
    if is_instance(value, "xarray", "DataArray"):
        return [value.indexes.get(dim) for dim in value.dims]
    return (
        list(value.axes) if is_instance(value, "pandas", "Series") or is_instance(value, "pandas", "DataFrame") else []
    )


def _order(labels: Any, wanted: Any) -> Any:
    """Where each wanted label stands among these, or None unless they are the same ones."""
    if len(labels) != len(wanted) or not (labels.is_unique and wanted.is_unique) or labels.nlevels != wanted.nlevels:
        return None
    return order if ((order := labels.get_indexer(wanted)) >= 0).all() else None


def in_one_order(axes: Mapping[str, list[Any]], arrays: list[Any]) -> list[Any]:
    """The arrays, each axis in the order of the first that has labels there. Axes meet from the last, as in numpy.

    Labels that have nothing in common, such as the names of two frames' columns, say nothing about the pairing.
    """
    first: dict[int, tuple[str, Any]] = {}
    ordered = []
    for (name, own), array in zip(axes.items(), arrays, strict=True):
        for axis, labels in enumerate(own, -len(own)):
            if labels is None or len(labels) == 1:
                continue
            other, wanted = first.setdefault(axis, (name, labels))
            if labels.equals(wanted) or len(labels) != len(wanted):
                continue
            if (order := _order(labels, wanted)) is not None:
                array = array[(..., order, *[slice(None)] * (-1 - axis))]
            elif any(_share(labels, each) for each in axes[other]) or any(_share(wanted, each) for each in own):
                raise BinodalError(f"{other} and {name} have labels that do not pair up. Align them first.")
            else:
                warn(f"{other} and {name} have different labels, and were paired by position.", DataWarning)
        ordered.append(array)
    return ordered


def _share(labels: Any, others: Any) -> bool:
    return others is not None and not set(labels).isdisjoint(others)


def paired(values: Mapping[str, tuple[Any, str]]) -> list[Array]:
    """Columns of one table, given as name: (value, unit), as plain arrays in the order of the first one's labels."""
    arrays, axes, dims = [], {}, None
    for name, (value, unit) in values.items():
        if is_instance(value, "xarray", "DataArray"):
            dims = dims or value.dims
            value = value.transpose(*dims) if set(dims) == set(value.dims) else value
        axes[name] = axes_of(value)
        arrays.append(plain(name, value, unit))
    return in_one_order(axes, arrays)
