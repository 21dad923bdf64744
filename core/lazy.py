"""An attribute that is computed when it is first read."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class lazy(Generic[T]):
    """`functools.cached_property` without the lock that it has in Python 3.11, which a forked child could
    inherit held. Two threads may both compute the value; the first to finish is kept."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self.compute.__name__, self.compute(instance))


class computed(lazy[T]):
    """A property that keeps nothing, and that an instance's own attribute of the same name may replace."""

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        return self if instance is None else self.compute(instance)  # type: ignore[return-value]
