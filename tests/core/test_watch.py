"""A watch sees a change wherever a function can read it."""

from dataclasses import dataclass
from functools import partial
from types import ModuleType, SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from binodal.core.watch import Watch

SETTINGS, unread = ModuleType("settings"), [0]
SETTINGS.k, GLOBAL = 1.0, {"k": [np.ones(2)]}


@dataclass
class Box:
    k: float = 1.0


def helper():
    return GLOBAL["k"][0][1] + SETTINGS.k


def watched():
    enclosed = 1.0

    def change_closure():
        nonlocal enclosed
        enclosed = 2.0

    class Base:
        inherited = 1.0

    class Thing(Base):
        def value(self, default=np.ones(1)):  # noqa: B008
            return [enclosed * helper() for _ in "1"]

    thing = Thing()
    vars(thing).update(array=np.ones(3), box=Box(), space=SimpleNamespace(k=1.0), bound=partial(max, [1.0]), cache=None)
    return thing, change_closure


CHANGES = {
    "an array's element": lambda thing, _: thing.array.put(1, 2.0),
    "another array": lambda thing, _: setattr(thing, "array", np.zeros(3)),
    "a dataclass": lambda thing, _: setattr(thing.box, "k", 2.0),
    "a namespace": lambda thing, _: setattr(thing.space, "k", 2.0),
    "a partial's argument": lambda thing, _: thing.bound.args[0].append(2.0),
    "a closure": lambda _, change_closure: change_closure(),
    "a base class": lambda thing, _: setattr(type(thing).__base__, "inherited", 2.0),
    "a default": lambda thing, _: thing.value.__defaults__[0].fill(2.0),
    "a helper's global": lambda *_: GLOBAL["k"][0].put(1, helper()),
    "a module": lambda *_: setattr(SETTINGS, "k", SETTINGS.k + 1),
    "a deletion": lambda thing, _: delattr(thing, "box"),
}


@pytest.mark.parametrize("kind", CHANGES)
def test_a_change_is_seen(kind):
    thing, change_closure = watched()
    watch = Watch(thing, ["cache"])
    thing.cache, unread[0] = object(), unread[0] + 1
    assert not watch.may_have_changed()
    CHANGES[kind](thing, change_closure)
    assert watch.may_have_changed()


def test_what_cannot_be_looked_into_may_always_have_changed():
    assert Watch(SimpleNamespace(k=pd.Series([1.0])), []).may_have_changed()
