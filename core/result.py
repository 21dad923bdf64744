"""The base of every result: named, read-only quantities that come back in the form of the input."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.display import html_table, text_table
from binodal.core.pointwise import Form, Held, column
from binodal.core.quantities import is_masked

_SHOWN = 10  # rows in a repr


def pretty_unit(unit: str | None) -> str:
    """A unit as pint reads it, written as people do."""
    return (unit or "").replace("**3", "³").replace("**2", "²").replace("*", " ")


class View:
    """What a derived field reads: the points' columns, and what has been derived from them so far.

    The result of one point is its own view.
    """

    __slots__ = ("_columns", "_known", "_source")

    def __init__(self, source: Any, columns: Any) -> None:
        self._source = source
        self._columns = columns
        self._known: dict[Any, Any] = {}


Derive = Callable[[View], Any]


class Field(property):
    """One quantity of a result: the stored column of this number, or a function of a view of the columns.

    `needs` names what the model or the fluid must have for it. Tables have it only if the source is `shown_by`.
    """

    def __init__(
        self,
        unit: str | None,
        doc: str,
        value: int | Derive,
        *,
        needs: str = "",
        dtype: Any = float,
        shown_by: Callable[[Any], bool] | None = None,
    ) -> None:
        self.shown_by = shown_by

        def stored(result: Any) -> Any:
            return result._columns[value] if result._form is None else result._get(self)

        def derived(result: Any) -> Any:
            if result._form is None and type(result._columns[0]) is float and needs in result._source.met:
                return value(result)  # type: ignore[operator]
            return result._get(self)

        super().__init__(stored if isinstance(value, int) else derived)
        self.unit, self.value, self.needs, self.dtype, self.__doc__ = unit, value, needs, dtype, doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


def _pick(kind: "type[Result]", name: str, source: Any, columns: Held) -> Array:
    value = kind._fields[name].value
    if isinstance(value, int):
        values = columns[value]
    else:
        columns.view = columns.view or View(source, tuple(columns))
        with np.errstate(all="ignore"):
            values = value(columns.view)
    values.setflags(write=False)
    return values


class _Preview(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


class Result(View):
    """Without a form, the columns are floats or read-only one-dimensional arrays, handed out as they are."""

    __slots__ = ("_cache", "_form", "_held")
    _fields: ClassVar[dict[str, Field]]
    _headline: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls, **more_fields: Field) -> None:
        for name, field in more_fields.items():
            setattr(cls, name, field)
            field.__set_name__(cls, name)
        cls._fields = {name: field for name, field in vars(cls).items() if isinstance(field, Field)}

    def __init__(self, source: Any, columns: Any, form: Form | None = None) -> None:
        self._source = source
        self._columns = columns
        self._form = form
        self._known = {}

    if TYPE_CHECKING:  # the fields that `more_fields` adds

        def __getattr__(self, name: str) -> Any: ...

    def __reduce__(self) -> tuple[Any, ...]:
        columns, form = self._arrays()
        return type(self), (self._source, columns if form.lazy else tuple(columns), form)

    def _arrays(self) -> tuple[Any, Form]:
        form = self._form or Form(np.shape(self._columns[0]))
        if not hasattr(self, "_held"):
            self._held: Any = self._columns if form.lazy else Held(map(np.atleast_1d, self._columns))
        return self._held, form

    def _picker(self, field: Field) -> Callable[[Held], Array]:
        if field.needs and (error := self._source.lacks(field.needs, field.name)):
            raise error
        return partial(_pick, type(self), field.name, self._source)

    def _get(self, field: Field) -> Any:
        if self._form is None and type(self._columns[0]) is float:  # its need has not been checked yet
            self._picker(field)
            return field.value(self)  # type: ignore[operator]
        if not hasattr(self, "_cache"):
            self._cache: dict[str, Any] = {}
        cache = self._cache
        if field.name not in cache:
            value = column(*self._arrays(), self._picker(field), field.name, field.unit, field.dtype)
            if not isinstance(value, np.ndarray | float | complex | str | bool) or is_masked(value):
                return value  # a wrapper can be changed in place, so each reader gets a new one
            cache[field.name] = value
        return cache[field.name]

    def _names(self) -> list[str]:
        """The quantities that this result has."""
        shown = {name: f for name, f in self._fields.items() if f.shown_by is None or f.shown_by(self._source)}
        return [name for name, f in shown.items() if not (f.needs and self._source.lacks(f.needs, name))]

    def _headline_names(self) -> list[str]:
        marks = [name for name, f in self._fields.items() if f.shown_by and f.shown_by(self._source)]
        return [*self._headline, *marks]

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
        if any(self._fields[name].needs == "ideal" for name in names):
            frame.attrs["datum"] = self._source.datum_text()
        return frame

    @property
    def model(self) -> Any:
        """The model that gave this result."""
        return getattr(self._source, "model", self._source)

    def _title(self) -> str:
        return self.model.title

    def _preview(self) -> _Preview:
        columns, form = self._arrays()
        fields = [self._fields[name] for name in self._headline_names()]
        title = f"{type(self).__name__} of {self._title()}" + (f", shape {form.shape}" if form.shape else "")
        header = [f"{f.name} [{pretty_unit(f.unit)}]" if f.unit else f.name for f in fields]
        if form.lazy:
            return _Preview(f"{title}, not yet computed", header, [])
        size = len(columns[0])
        shown = np.arange(size) if size <= _SHOWN else np.r_[: _SHOWN // 2, size - _SHOWN // 2 : size]
        values = [self._picker(field)(Held(each[shown] for each in columns)) for field in fields]
        rows = [
            [str(x) if isinstance(x, str | np.bool_) else f"{x + 0.0:.7g}" for x in row]
            for row in zip(*values, strict=True)
        ]
        if size > _SHOWN:
            rows.insert(_SHOWN // 2, ["..."] * len(fields))
        return _Preview(title, header, rows)

    def __repr__(self) -> str:
        return text_table(*self._preview())

    def _repr_html_(self) -> str:
        return html_table(*self._preview())
