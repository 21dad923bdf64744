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
        self.unit, self.value, self.needs, self.dtype, self.meaning = unit, value, needs, dtype, doc
        self.__doc__ = doc + f" In {pretty_unit(unit)}, unless `units=` says otherwise." * bool(unit)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name


def _evaluated(value: int | Derive, source: Any, columns: Held) -> Array:
    if isinstance(value, int):
        values = columns[value]
    else:
        columns.view = columns.view or View(source, tuple(columns))
        with np.errstate(all="ignore"):
            values = value(columns.view)
    values.setflags(write=False)
    return values


def _pick(kind: "type[Result]", name: str, source: Any, given: tuple[str, ...], columns: Held) -> Array:
    values = _evaluated(kind._fields[name].value, source, columns)
    if name not in given or len(columns) <= kind._stored:
        return values
    return _evaluated(0, source, Held([np.where(np.isnan(values), columns[kind._stored + given.index(name)], values)]))


class _Preview(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


class Result(View):
    """Without a form, the columns are floats or read-only one-dimensional arrays, handed out as they are.

    After the `_stored` columns may come the inputs that `_given` names, for the rows that have no answer.
    """

    __slots__ = ("_cache", "_form", "_given", "_held")
    _given: tuple[str, ...]
    _stored: ClassVar[int] = 5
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
        state = (None, {"_given": self._given}) if hasattr(self, "_given") else None
        return type(self), (self._source, columns if form.lazy else tuple(columns), form), state

    def _arrays(self) -> tuple[Any, Form]:
        form = self._form or Form(np.shape(self._columns[0]))
        if not hasattr(self, "_held"):
            self._held: Any = self._columns if form.lazy else Held(map(np.atleast_1d, self._columns))
        return self._held, form

    @property
    def _is_one_point(self) -> bool:
        """Whether its columns are floats."""
        return isinstance(self._columns, tuple) and type(self._columns[0]) is float

    def _unit_of(self, name: str) -> str:
        """As it is shown."""
        unit, system = self._fields[name].unit or "", self._form and self._form.units
        return system.unit(unit)[0] if system else unit

    def _shown(self, name: str, values: Array) -> Array:
        unit, system = self._fields[name].unit, self._form and self._form.units
        return system.shown(values, unit) if system and unit else values

    def _computed(self, value: Derive, name: str, unit: str) -> Any:
        """A quantity that is no field."""
        return column(*self._arrays(), partial(_evaluated, value, self._source), name, unit)

    def _picker(self, field: Field) -> Callable[[Held], Array]:
        if field.needs and (error := self._source.lacks(field.needs, field.name)):
            raise error
        return partial(_pick, type(self), field.name, self._source, getattr(self, "_given", ()))

    def _get(self, field: Field) -> Any:
        if self._form is None and type(self._columns[0]) is float:  # its need has not been checked yet
            self._picker(field)
            return field.value(self)  # type: ignore[operator]
        if self._form is not None and self._is_one_point:
            self._picker(field)
            value = self._columns[field.value] if isinstance(field.value, int) else field.value(self)
            return float(self._form.units.shown(value, field.unit)) if field.unit and self._form.units else value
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

    def _marks(self) -> list[str]:
        """The quantities that every table of this result shows."""
        return [name for name, f in self._fields.items() if f.shown_by and f.shown_by(self._source)]

    def _headline_names(self) -> list[str]:
        return [*self._headline, *self._marks()]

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
        """A DataFrame with one row for each point, in SI or in the `units` given; `attrs["units"]` names the units.

        A Series' index or a DataArray's coordinates become its index. A lazy result is computed.
        """
        import pandas as pd

        names = self._names()
        columns = {name: self._shown(name, values) for name, values in self._flat(names).items()}
        frame = pd.DataFrame(columns, index=self._arrays()[1].frame_index(), copy=True)
        frame.attrs["units"] = {name: self._unit_of(name) for name in names}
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
        header = [f"{f.name} [{pretty_unit(self._unit_of(f.name))}]" if f.unit else f.name for f in fields]
        if form.lazy:
            return _Preview(f"{title}, not yet computed", header, [])
        size = len(columns[0])
        shown = np.arange(size) if size <= _SHOWN else np.r_[: _SHOWN // 2, size - _SHOWN // 2 : size]
        values = [self._shown(f.name, self._picker(f)(Held(each[shown] for each in columns))) for f in fields]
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
