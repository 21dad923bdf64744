"""A name gives the fluid that was meant, or none."""

import pytest

import binodal as bn


@pytest.mark.parametrize(
    ("name", "cas"),
    [
        ("C2H5OH", "64-17-5"),
        ("CH3OH", "67-56-1"),
        ("CH2FCF3", "811-97-2"),
        ("CH3OCH3", "115-10-6"),
        ("CH3COCH3", "67-64-1"),
        ("HFC-134a", "811-97-2"),
        ("HFO-1234yf", "754-12-1"),
        ("HCFC-22", "75-45-6"),
        ("FC-72", "355-42-0"),
    ],
)
def test_found(name, cas):
    assert bn.fluid(name).cas == cas


@pytest.mark.parametrize(
    ("formula", "allowed"),
    [
        ("C4H9OH", "71-36-3"),
        ("CH3CHO", "75-07-0"),
        ("C2H5CHO", "123-38-6"),
        ("CHF2CHF2", "359-35-3"),
        ("CH3CHCl2", "75-34-3"),
    ],
)
def test_a_structural_formula_never_gives_an_isomer(formula, allowed):
    try:
        assert bn.fluid(formula).cas == allowed
    except bn.FluidError as error:
        assert formula in str(error)  # noqa: PT017


@pytest.mark.parametrize("name", ["LPG", "LNG", "natural gas", "air", "gasoline", "kerosene", "diesel", "R410A"])
def test_a_mixture_is_refused_as_one(name):
    with pytest.raises(bn.FluidError, match="mixture|blend"):
        bn.fluid(name)


def test_constants_that_contradict_their_own_boiling_point():
    with pytest.warns(bn.DataWarning, match="888"):
        bn.fluid("arsenic")


def test_a_critical_pressure_in_bar():
    with pytest.warns(bn.DataWarning, match="pc = 37.96"):
        bn.Fluid("mine", 425.1, 37.96, 0.2)


def test_only_the_constants_that_a_model_needs():
    mine = bn.Fluid("mine", 425.1, 37.96e5)
    assert bn.superheat_limit(bn.VdW(mine), 0.0) == pytest.approx(27 / 32 * 425.1, rel=1e-12)
    with pytest.raises(bn.MissingInputError, match="omega"):
        bn.PR(mine)
