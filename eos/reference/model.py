"""The multiparameter reference equations as a model."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import numpy as np

from binodal.core.arrays import Array
from binodal.core.display import printable
from binodal.core.errors import DataWarning, ModelError, Worded, warn
from binodal.core.files import PathLike
from binodal.core.lazy import computed
from binodal.core.quantities import plain
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.catalogue import is_unchanged
from binodal.eos.coefficients import FileEquation, coefficients
from binodal.eos.fluid import Fluid
from binodal.eos.isotherm import Helmholtz, Isotherm
from binodal.eos.model.contract import Model
from binodal.eos.model.equation import Equation, Offers
from binodal.eos.reference.equation import ReferenceEquation
from binodal.eos.reference.published import ReferenceData, reference_data


class Reference(Model):
    """The multiparameter equation of a fluid: stable states, and metastable ones as far as it is sound.

    Args:
        fluid: One of the 131 fluids that have such an equation, or its name.
        datum: As for `Model`.
        extrapolate: Go past the stated range and the melting line, as far as the equation is sound. Results then
            say which points are `extrapolated`.

    Examples:
        >>> round(bn.saturate(bn.Reference("water"), T=373.15).p)
        101418
        >>> round(bn.saturate(bn.Reference("water", extrapolate=True), T=260.0).p, 2)
        222.56
    """

    extrapolate = False

    def __init__(self, fluid: Fluid | str, *, datum: Any = None, extrapolate: bool = False) -> None:
        if not isinstance(extrapolate, bool | np.bool_):
            raise ModelError(f"extrapolate must be True or False, not {extrapolate!r}.")
        vars(self).update({"extrapolate": True} if extrapolate else {})
        found = find_fluid(fluid)
        if found.reference is None:
            raise ModelError(f"There is no reference equation for {found.name}. Use a cubic model, such as PR.")
        super().__init__(found.reference, datum=datum)
        if not is_unchanged(found):
            warn(
                f"The reference equation of {self.fluid.name} has its own constants, so yours are not used.",
                DataWarning,
            )

    @classmethod
    def from_file(cls, path: PathLike, *, datum: Any = None, extrapolate: bool = False) -> Self:
        """The equation in a REFPROP .FLD file or in CoolProp's JSON, of at most 4 MB and 500 terms. Its critical
        point, its curves and the constants of its `fluid` are computed from it, once in a process.

        Args:
            path: The file.
            datum: As for `Model`.
            extrapolate: As for `Reference`.

        Returns:
            The model.

        Examples:
            >>> round(bn.Reference.from_file("examples/propane.fld").fluid.Tc, 2)
            369.89
        """
        from binodal.eos.reference.loading import load

        return cls(load(path), datum=datum, extrapolate=extrapolate)

    @computed
    def label(self) -> str:
        own = self.fluid.reference
        source = f" from {printable(Path(own.path).name)}" if isinstance(own, FileEquation) else ""
        return f"reference{source}{', extrapolated' * self.extrapolate}"

    def __repr__(self) -> str:
        if not isinstance(own := self.fluid.reference, FileEquation):
            return super().__repr__()
        return super().__repr__().replace(f"({self._fluid_repr()}", f".from_file({own.path!r}", 1)

    def _options(self) -> dict[str, Any]:
        return super()._options() | ({"extrapolate": True} if self.extrapolate else {})

    @property
    def equation(self) -> ReferenceData:
        return reference_data(self.fluid.reference, self.extrapolate)

    def offers(self) -> Offers:
        data = coefficients(self.fluid.reference)
        T_low = self.equation.curves.T_low if self.extrapolate else data["T_min"]
        return Offers(isotherms=False, T_range=(T_low, self.fluid.Tc), gas_constant=data["R"], reference=True)

    def _family_equation(self) -> Equation:
        return ReferenceEquation(self)

    @classmethod
    def _by_name(cls) -> dict[str, Callable[..., Model]]:
        return {"reference": Reference}

    def isotherm(self, T: Array) -> Isotherm:
        raise ModelError(
            "Between its spinodals a reference equation has false loops, so it has no whole isotherm. "
            "Use " + Worded("ShamsundarMurali", "--model sm") + ", which is fitted to it, or a cubic."
        )

    def helmholtz_energy(self, T: Array) -> Helmholtz:
        T = plain("T", T, "K")

        def residual(v: Any) -> Array:
            both = np.broadcast_arrays(T, plain("v", v, "m**3/mol"))
            return self.equation.residuals(*(each.ravel() for each in both)).a00.reshape(both[0].shape).copy()

        return Helmholtz(residual, 0.0)

    @property
    def way_beyond(self) -> str:
        """For the end of a message about the range."""
        return "" if self.extrapolate else " " + Worded("extrapolate=True", "--extrapolate") + " goes past the range."
