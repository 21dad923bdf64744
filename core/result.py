"""The base of every result: named, read-only quantities that come back in the form of the input."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any, ClassVar, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.display import html_table, text_table
from binodal.core.pointwise import Columns, Form, column

_SHOWN = 10  # rows in a repr


def pretty_unit(unit: str | None) -> str:
    """A unit as pint reads it, written as people do."""
    return (unit or "").replace("**3", "³").replace("**2", "²").replace("*", " ")


class Field(property):
    """One quantity of a result: stored column number `index`, or what `derive(source, *columns)` gives."""

    def __init__(
        self,
        unit: str | None,
        doc: str,
        *,
        index: int | None = None,
        derive: Callable[..., Any] | None = None,
        dtype: Any = float,
    ) -> None:
        def stored(result: Any) -> Any:
            return result._columns[index] if result._form is None else result._get(self)

        super().__init__(stored if derive is None else lambda result: result._get(self))
        self.unit, self.index, self.derive, self.dtype, self.__doc__ = unit, index, derive, dtype, doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


def _derive(derive: Callable[..., Array], source: Any, columns: Columns) -> Array:
    with np.errstate(all="ignore"):
        return derive(source, *columns)


def _read_only(pick: Callable[[Columns], Array], columns: Columns) -> Array:
    values = pick(columns)
    values.setflags(write=False)
    return values


class _Preview(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


class Result:
    """Without a form, the columns are floats or read-only one-dimensional arrays, handed out as they are."""

    __slots__ = ("_cache", "_columns", "_form", "_source")
    _fields: ClassVar[dict[str, Field]]
    _headline: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        cls._fields = {name: field for name, field in vars(cls).items() if isinstance(field, Field)}

    def __init__(self, source: Any, columns: Any, form: Form | None = None) -> None:
        self._source = source
        self._columns = columns
        self._form = form

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._source, *self._arrays())

    def _arrays(self) -> tuple[Any, Form]:
        if self._form is not None:
            return self._columns, self._form
        return tuple(map(np.atleast_1d, self._columns)), Form(np.shape(self._columns[0]))

    def _picker(self, field: Field) -> Callable[[Columns], Array]:
        pick = itemgetter(field.index) if field.derive is None else partial(_derive, field.derive, self._source)
        return partial(_read_only, pick)

    def _get(self, field: Field) -> Any:
        if not hasattr(self, "_cache"):
            self._cache: dict[str, Any] = {}
        cache = self._cache
        if field.name not in cache:
            value = column(*self._arrays(), self._picker(field), field.name, field.unit, field.dtype)
            if not isinstance(value, np.ndarray | float | complex | str) or np.ma.isMaskedArray(value):
                return value  # a wrapper can be changed in place, so each reader gets a new one
            cache[field.name] = value
        return cache[field.name]

    def _names(self) -> list[str]:
        """The quantities that this result has."""
        return list(self._fields)

    def _flat(self, names: list[str]) -> dict[str, Array]:
        """Quantities as flat arrays in SI."""
        columns, form = self._arrays()
        if not form.lazy:
            return {name: self._picker(self._fields[name])(columns) for name in names}
        import dask

        bare = Form(form.shape, lazy=True)
        fields = [self._fields[name] for name in names]
        computed = dask.compute(*(column(columns, bare, self._picker(f), f.name, None, f.dtype) for f in fields))
        return {name: np.ravel(values) for name, values in zip(names, computed, strict=True)}

    def to_frame(self) -> Any:
        """A DataFrame in SI with one row for each point; `attrs["units"]` names the units.

        A Series' index or a DataArray's coordinates become its index. A lazy result is computed.
        """
        import pandas as pd

        names = self._names()
        frame = pd.DataFrame(self._flat(names), index=self._arrays()[1].frame_index(), copy=True)
        frame.attrs["units"] = {name: self._fields[name].unit or "" for name in names}
        return frame

    def _title(self) -> str:
        return self._source.model._title

    def _preview(self) -> _Preview:
        columns, form = self._arrays()
        fields = [self._fields[name] for name in self._headline]
        title = f"{type(self).__name__} of {self._title()}" + (f", shape {form.shape}" if form.shape else "")
        header = [f"{f.name} [{pretty_unit(f.unit)}]" if f.unit else f.name for f in fields]
        if form.lazy:
            return _Preview(f"{title}, not yet computed", header, [])
        size = len(columns[0])
        shown = np.arange(size) if size <= _SHOWN else np.r_[: _SHOWN // 2, size - _SHOWN // 2 : size]
        values = [self._picker(field)([each[shown] for each in columns]) for field in fields]
        rows = [[x if isinstance(x, str) else f"{x:.7g}" for x in row] for row in zip(*values, strict=True)]
        if size > _SHOWN:
            rows.insert(_SHOWN // 2, ["..."] * len(fields))
        return _Preview(title, header, rows)

    def __repr__(self) -> str:
        return text_table(*self._preview())

    def _repr_html_(self) -> str:
        return html_table(*self._preview())
