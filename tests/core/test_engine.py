"""The engine alone, on formulas whose answers are known."""

import math
import platform
import subprocess
from typing import NamedTuple

import numpy as np
import pytest

from binodal.core.engine import machine, packing, values
from binodal.core.engine.control import Rows, iterate, numbered, routine, when
from binodal.core.engine.kernel import Kernel
from binodal.core.engine.table import Table
from binodal.core.engine.values import not_, where
from binodal.core.numerics.differences import derivatives
from binodal.core.numerics.quadrature import gauss_rule
from tools.exact import mp

RNG = np.random.default_rng(0)
SPECIAL = np.array([0.0, -1.0, -3.0, np.inf, -np.inf, np.nan, 800.0, -800.0])


@pytest.mark.parametrize(
    ("function", "exact", "x"),
    [
        (values.exp, mp.exp, RNG.uniform(-700, 700, 300)),
        (values.expm1, mp.expm1, RNG.uniform(-1, 1, 300) * 10 ** RNG.uniform(-12, 2, 300)),
        (values.log, mp.log, np.append(np.geomspace(1e-300, 1e300, 300), np.linspace(0.5, 2.01, 200))),
        (values.log1p, mp.log1p, 10 ** RNG.uniform(-20, 5, 300)),
        (lambda x: values.log_ratio(x, 3.0), lambda x: mp.log(x / 3), np.append(np.linspace(2, 9, 200), 3 + 1e-14)),
        (lambda x: values.scaled_exp(x, 1e10), lambda x: mp.exp(x) * 10**10, RNG.uniform(-720, 30, 300)),
    ],
    ids=["exp", "expm1", "log", "log1p", "log_ratio", "scaled_exp"],
)
def test_elementary_functions_are_right_to_the_last_digits(backend, function, exact, x):
    found = Kernel(lambda x: function(x))(x)
    np.testing.assert_allclose(found, [float(exact(mp.mpf(each))) for each in x], rtol=6e-16)


def awkward(x):
    return (
        values.exp(x),
        values.log(x),
        values.log1p(x),
        values.expm1(x),
        values.sqrt(x),
        1 / x,
        x**2,
        values.power(x, 0.3),
    )


def test_no_backend_raises_where_numpy_gives_inf_or_nan(backend):
    x = np.append(SPECIAL, 1e200)
    with np.errstate(all="ignore"):
        expected = (
            np.exp(x),
            np.log(x),
            np.log1p(x),
            np.expm1(x),
            np.sqrt(x),
            1 / x,
            x**2,
            np.where(x < 0, np.nan, x**0.3),
        )
    found = np.array(Kernel(awkward)(x))
    found[-1, x == -np.inf] = np.nan  # for which IEEE 754 has a rule of its own
    np.testing.assert_allclose(found, expected, rtol=1e-13)


@pytest.mark.parametrize("n", [-14, -3, -1, 0, 1, 2, 13, 14, 0.3, -1.5])
def test_powers_of_any_sign_and_base(backend, n):
    x = np.array([-2.5, -1.0, -0.3, 0.0, 0.3, 1.0, 2.5, np.inf, np.nan])
    with np.errstate(all="ignore"):
        expected = x ** float(n)
    np.testing.assert_allclose(Kernel(lambda x: values.power(x, n))(x), expected, rtol=1e-14)
    np.testing.assert_allclose(Kernel(lambda n, x: values.power(x, n), n)(x), expected, rtol=1e-14)
    np.testing.assert_allclose(Kernel(values.power)(x, np.full(x.size, float(n))), expected, rtol=1e-14)


def collatz(n):
    """How many steps lead to 1."""

    def step(now):
        half = values.nearest(now[0] / 2)
        onward = when(2 * half != now[0], lambda n: 3 * n + 1, now[0], otherwise=half)
        return (onward, now[1] + 1), not_(onward > 1)

    return iterate(step, (n, 0.0), most=100)[1]


@pytest.mark.parametrize("size", [1, 5, 31, 32, 33, 100])
def test_each_point_iterates_as_long_as_it_needs(backend, size):
    """OEIS A006577. 27 takes 111 steps, which is more than are allowed."""
    n, steps = np.resize([3.0, 6, 7, 27, 9, 2, 25], size), np.resize([7, 8, 16, np.nan, 19, 1, 23], size)
    np.testing.assert_array_equal(Kernel(collatz)(n), steps)


def test_a_long_job_goes_on_where_it_paused(use_backend):
    """Machine code returns now and then, so that Ctrl-C is heard. The one NaN lies in the first stint."""
    use_backend("compiled")
    n, steps = np.resize([3.0, 6, 7, 9, 2, 25], 199_999), np.resize([7.0, 8, 16, 19, 1, 23], 199_999)
    n[5], steps[5] = 27, np.nan
    found, missing = Kernel(collatz).many(n)
    np.testing.assert_array_equal(found, steps)
    assert missing


class Term(NamedTuple):
    factor: float
    power: float


class Polynomial(NamedTuple):
    terms: Rows
    shift: float

    @routine
    def at(self, x):
        powers = numbered(1.0, x, x * x)
        return self.terms.sum(lambda row, x: (row.factor * powers[row.power],), x, start=(self.shift,))[0]

    def twice(self, x, y):
        return self.at(x), self.at(y * x)


def test_one_compiled_formula_serves_any_number_of_rows(backend):
    x = RNG.uniform(-2, 2, 50)
    for rows, expected in (([], lambda x: 7 + 0 * x), ([(2, 1), (-3, 2), (1, 0)], lambda x: 8 + 2 * x - 3 * x * x)):
        found = Kernel(Polynomial.twice, Polynomial(Rows(Term, rows), 7.0))(x, 0.5)
        np.testing.assert_allclose(found, [expected(x), expected(x / 2)], rtol=1e-14, atol=1e-14)


def test_rows_store_values_that_later_rows_read(backend):
    """x, x², x⁴ and x⁸, carried into an iteration whose points stop at different times."""

    def formula(rows, count, x):
        def square(row, powers):
            powers[row.power] = powers[row.factor] * powers[row.factor]

        def step(total, powers, x):
            onward = rows.sum(lambda row, x: (powers[row.power] + 0 * x,), x, start=(total,))[0]
            return onward, onward > 5

        rows.each(square, powers := numbered(x, count=count))
        return iterate(step, 0.0, powers, x, most=50)

    x = np.linspace(0.7, 1.4, 30)
    each = x**2 + x**4 + x**8
    found = Kernel(formula, Rows(Term, [(0, 1), (1, 2), (2, 3)]), 4.0)(x)
    np.testing.assert_allclose(found, (5 // each + 1) * each, rtol=1e-14)


def test_a_table_finds_its_segment_however_they_are_spaced(backend):
    edges = np.unique(np.concatenate([[0, 1e-9, 0.25, 0.5, 7], 0.3 + 1e-6 * np.arange(40), RNG.uniform(1, 7, 30)]))
    coefficients = RNG.normal(size=(edges.size - 1, 8, 4))
    x = np.concatenate([edges, np.nextafter(edges[1:], 0), RNG.uniform(0, 7.01, 99), [np.nan]])
    k = np.array([max(sum(each >= edges[:-1]) - 1, 0) for each in x])
    t = (x - edges[k]) / np.diff(edges)[k]
    table = Table(edges, coefficients)
    expected = np.einsum("pk,pkf->fp", t[:, None] ** np.arange(8), coefficients[k])
    for each in (table, *packing.unpack((table,), packing.pack((table,)))):
        np.testing.assert_allclose(Kernel(lambda table, x: table(x), each)(x), expected, rtol=0, atol=1e-12)


def test_quadrature_and_differences(backend):
    def both(gauss, x):
        (area,) = gauss.from_zero(lambda y: (1 / (1 + y * y),), x, 1.0, 12.0, outputs=1)
        return area, *derivatives(values.exp, x, 0.01, 0.0, 20.0)

    x = np.array([0.0, 1e-9, 0.01, 1.0, 19.995, 20.0])
    area, first, second = Kernel(both, gauss_rule())(x)
    np.testing.assert_allclose(area, np.arctan(x), rtol=1e-14)
    np.testing.assert_allclose([first, second], [np.exp(x)] * 2, rtol=1e-8)


def test_a_formula_may_not_branch_on_a_value(use_backend):
    use_backend("compiled")
    with pytest.raises(TypeError, match="cannot branch"):
        Kernel(lambda x: x if x > 0 else -x)(np.ones(3))


def test_work_earns_machine_code():
    def formula(x):
        return where(x > 0, x, math.nan)

    small, other = Kernel(formula), Kernel(formula)
    small(np.ones(1000)), small.one(1.0)
    assert (small._many, "one" in vars(small)) == (None, False)
    assert small.many(np.ones(300_000))[1] is False
    assert other.many(np.array([1.0, -1.0]))[1] is True
    assert other._many is not None
    assert sum(small.one(k) for k in range(1, 3001)) == 3000 * 3001 / 2
    assert "one" in vars(small)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 machine code")
def test_compiled_arrays_use_vector_instructions(use_backend, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    use_backend("compiled")
    Kernel(lambda x: values.exp(values.sqrt(x)) / x)(np.ones(3))
    (path,) = tmp_path.rglob("*.code")
    try:
        assembly = subprocess.run(["objdump", "-d", path], capture_output=True, text=True, check=True).stdout
    except FileNotFoundError:
        pytest.skip("needs objdump")
    assert all(name in assembly for name in ("sqrtpd", "divpd", "psllq")), machine.processor()
    assert "sqrtsd" not in assembly
