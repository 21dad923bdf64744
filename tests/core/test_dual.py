"""numpy code on dual numbers, recorded and run on each backend. The judge is mpmath's differentiation."""

from types import SimpleNamespace

import numpy as np
import pytest

from binodal.core.engine.dual import FUNCTIONS, Dual
from binodal.core.engine.dual_array import DualArray
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.recording import Recording
from tools.exact import mp

X, Y = np.array([0.3, -0.45, 0.8, -0.02, 1e-9]), np.array([1.7, 0.6, -2.2, -0.9, 3.0])
MATRIX = np.array([[1.0, -2.0, 0.5], [0.3, 0.0, 4.0]])
EXACT = SimpleNamespace(
    **{
        name: getattr(mp, name)
        for name in [
            "exp",
            "expm1",
            "log",
            "log1p",
            "log10",
            "sqrt",
            "sinh",
            "cosh",
            "tanh",
            "sin",
            "cos",
            "tan",
            "sign",
        ]
    },
    **{f"arc{name}": getattr(mp, f"a{name}") for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
    exp2=lambda a: 2**a,
    log2=lambda a: mp.log(a, 2),
    cbrt=lambda a: mp.sign(a) * mp.cbrt(abs(a)),
    absolute=abs,
    fabs=abs,
    hypot=mp.hypot,
    maximum=max,
    minimum=min,
)


def recorded(function):
    recording = Recording(2)
    x, y = recording.inputs
    found = function(DualArray.of(Dual(x, x=1)), DualArray.of(Dual(y, y=1))).item()
    return recording.programs([0 if each is None else each for each in found.parts])


def run(constants, program, x, y):
    return tuple(each + 0 * x for each in program(constants, x, y))


def assert_exact(function, exact=None):
    orders = (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)
    points = [(mp.mpf(x), mp.mpf(y)) for x, y in zip(X, Y, strict=True)]
    expected = [[float(mp.diff(exact or function, point, order)) for point in points] for order in orders]
    np.testing.assert_allclose(Kernel(run, *recorded(function))(X, Y), expected, rtol=2e-13, atol=2e-15)


@pytest.mark.parametrize("name", vars(EXACT))
def test_numpys_functions(backend, name):
    def function(xp, x, y):
        if name in ("hypot", "maximum", "minimum"):
            return getattr(xp, name)(x * y, y - 1)
        inner = x * y / 2
        return getattr(xp, name)(
            2 + inner if name.startswith(("log2", "log10", "sqrt", "arccosh")) or name == "log" else inner
        )

    assert name in FUNCTIONS
    assert_exact(lambda x, y: function(np, x, y), lambda x, y: function(EXACT, x, y))


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: (x - 1) ** -1 + y**14 - y**-3.0 + x**0 + (x * y) ** 2,
        lambda x, y: (2 + x) ** y + 2.5 ** (x * y) + (y * y) ** -0.7,
        lambda x, y: (1 - x) / (y + 4) - 3 / y + abs(x * y),
    ],
)
def test_operators(backend, function):
    assert_exact(function)


def with_a_loop(x, y):
    total = 0 * x
    for k in range(1, 4):
        total += x**k * y / k
    total *= y
    return total


@pytest.mark.parametrize(
    ("function", "exact"),
    [
        (with_a_loop, None),
        (lambda x, y: np.polyval([2, y[0], -1], x), lambda x, y: 2 * x * x + y * x - 1),
        (lambda x, y: np.polynomial.Polynomial([1, 2, 3])(x * y), lambda x, y: 1 + 2 * x * y + 3 * (x * y) ** 2),
        (lambda x, y: (MATRIX @ np.stack([x, y, x * y]))[1], lambda x, y: 0.3 * x + 4 * x * y),
        (
            lambda x, y: np.dot(MATRIX[0], np.exp(np.array([x, y, -y]))),
            lambda x, y: mp.e**x - 2 * mp.e**y + mp.e**-y / 2,
        ),
        (lambda x, y: y[..., None] ** np.arange(3) @ MATRIX[0] * x, lambda x, y: (1 - 2 * y + y * y / 2) * x),
        (lambda x, y: np.sum(np.power.outer(y, [1, -2]), axis=-1) * x, lambda x, y: (y + y**-2) * x),
        (lambda x, y: np.einsum("k,k...->...", MATRIX[1], [x, x, y]) * y, lambda x, y: (0.3 * x + 4 * y) * y),
        (
            lambda x, y: np.where((x > 0) & ~(y <= 0), np.sqrt(y), x * y),
            lambda x, y: mp.sqrt(y) if x > 0 < y else x * y,
        ),
        (lambda x, y: ((x.real >= 0.5) | (y < 0)).astype(float) * x * y, lambda x, y: (x >= 0.5 or y < 0) * x * y),
        (lambda x, y: np.clip(y, -1, 1) * np.heaviside(x, 0.5) * x, lambda x, y: max(-1, min(y, 1)) * (x > 0) * x),
        (lambda x, y: np.maximum(y, 0) ** 1.5 * np.ones_like(x) + x, lambda x, y: max(y, 0) ** 1.5 + x),
    ],
)
def test_arrays_polynomials_matrices_and_choices(backend, function, exact):
    assert_exact(function, exact)


def test_a_dual_number_runs_on_a_backends_own_values(backend):
    def formula(x, y):
        return FUNCTIONS["exp"](Dual.inversely(x, "x") / Dual.inversely(y, "y")).xy

    np.testing.assert_allclose(Kernel(formula)(X, Y), -np.exp(X / Y) * X / Y * (1 + X / Y), rtol=1e-14)


def test_numbers_are_constants_and_not_steps():
    """Even those that are 0, 1 or equal by chance."""
    found = [
        recorded(lambda x, y, a=a, b=b: a * x + np.exp(b * y) / (a + x)) for a, b in ((1, 0), (2.5, 2.5), (3, 0.1))
    ]
    assert len({program for _, program in found}) == 1
    assert len({constants for constants, _ in found}) == 3
