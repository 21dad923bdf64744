"""An array of dual numbers, on which a user's numpy code runs unchanged.

It is numpy's own array of objects, so indexing, stacking, sums, `polyval` and matrix products are numpy's too.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from binodal.core.engine.dual import FUNCTIONS, Dual, dual, where

_as_duals = np.frompyfunc(dual, 1, 1)


def _plain(thing: Any) -> Any:
    return thing.view(np.ndarray) if isinstance(thing, DualArray) else thing


def _wrapped(thing: Any) -> Any:
    holds_duals = isinstance(thing, Dual) or (isinstance(thing, np.ndarray) and thing.dtype == object)
    return np.asarray(thing).view(DualArray) if holds_duals else thing


class DualArray(np.ndarray[Any, Any]):
    @classmethod
    def of(cls, number: Dual) -> "DualArray":
        """With this one element."""
        return np.array([number]).view(cls)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        function = np.frompyfunc(FUNCTIONS[ufunc.__name__], ufunc.nin, 1) if ufunc.__name__ in FUNCTIONS else ufunc
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return _wrapped(getattr(function, method)(*(_as_duals(_plain(each)) for each in inputs), **options))

    def __array_function__(self, function: Callable[..., Any], types: Any, arguments: Any, options: Any) -> Any:
        if function is np.where:
            return _wrapped(np.frompyfunc(where, 3, 1)(*(_as_duals(_plain(each)) for each in arguments)))
        return _wrapped(super().__array_function__(function, types, arguments, options))

    def astype(self, dtype: Any, *others: Any, **options: Any) -> Any:
        """They stand for floats already."""
        return self.copy() if np.dtype(dtype).kind in "fc" else super().astype(dtype, *others, **options)
