"""The catalogue as a table."""

from typing import Any

from eos._catalogue import catalogue, search


def list_fluids(query: str | None = None) -> Any:
    """The shipped fluids as a DataFrame in SI, or those with `query` in a name, alias or CAS number.

    >>> list_fluids("xylene").name.tolist()
    ['m-xylene', 'o-xylene', 'p-xylene']
    """
    import pandas as pd

    rows = [entry._as_dict() for entry in (search(query) if query else catalogue())]
    return pd.DataFrame(rows, columns=list(catalogue()[0]._as_dict()))
