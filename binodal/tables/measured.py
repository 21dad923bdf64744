"""The columns that a table of measurements adds to the frame, with an account of each."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.eos.fluid import Fluid
from binodal.tables import numbers
from binodal.tables.body import Body
from binodal.tables.columns import FileColumn
from binodal.tables.uncertainties import KEYS, SOURCE, Stated, has_lost_its_case, in_cells, in_si, source_names


class Measured(NamedTuple):
    """`read` holds the numbers of the file's columns that were used, and `refused` why others were not."""

    columns: dict[str, Any]
    used: dict[str, str]
    read: set[int]
    refused: dict[int, str]
    warnings: list[str]


def _is_citation(cell: Any) -> bool:
    """A source may be a number, but no measured one."""
    return not numbers.is_number(cell) or str(cell).strip().removesuffix(".0").isdecimal()


def measured(
    body: Body,
    beside: Mapping[str, tuple[int, Stated]],
    chosen: Mapping[str, tuple[FileColumn, Array]],
    mark: str | None,
    fluid: Fluid | None,
) -> Measured:
    found, labels = Measured({}, {}, set(), {}, []), dict(enumerate(body.layout.labels))
    for key in KEYS:
        role, (k, stated) = key.removeprefix("u_"), beside.get(key, (-1, Stated()))
        name = repr(labels[k].text) if k in labels and labels[k].text else f"column {k}"
        if key == SOURCE and k >= 0 and all(map(_is_citation, set(body.cells[k]))):
            found.columns[key], found.used[key] = list(source_names(body.cells[k])), name
            found.read.add(k)
        elif role in chosen:
            column, values = chosen[role]
            if k >= 0:
                printed: Array | None = body.numbers(k, name, mark)
            else:
                printed, name = in_cells(body.cells[column.number], mark), f"beside the values of {column.header!r},"
            if k >= 0 and any(str(cell).endswith("%") for cell in body.cells[k]):
                stated = stated._replace(fraction=0.01)
            if printed is None or np.isnan(printed).all():
                continue
            if isinstance(result := in_si(printed, stated, role, column, values, fluid), str):
                found.refused[k] = result
                continue
            lacking = int(np.sum(np.isnan(result[0]) & ~np.isnan(values)))
            found.columns[key] = result[0]
            if k in labels and has_lost_its_case(labels[k].text):
                found.warnings.append(
                    f"{name} was taken as expanded, and halved. If it is standard, head it with a small u."
                )
            found.used[key] = f"{name} {result[1]}" + f"; {lacking} row{'s' * (lacking > 1)} without one" * bool(
                lacking
            )
            found.read.add(k)
        elif k >= 0:
            found.refused[k] = f"the table gives no {role}" if key != SOURCE else "its numbers are no sources"
    return found
