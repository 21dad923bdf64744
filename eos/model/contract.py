"""What a model is, and the interface through which solvers use it."""

from abc import ABC
from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from binodal.core.arrays import Array
from binodal.core.lazy import computed
from binodal.core.numerics.differences import derivatives, from_samples, stencil
from binodal.core.pointwise import Errors, evaluate
from binodal.core.quantities import PerMole
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.coefficients import FileEquation
from binodal.eos.datum import Datum, checked_datum
from binodal.eos.fluid import Fluid, R, require_constants
from binodal.eos.helmholtz import Residual
from binodal.eos.isotherm import Helmholtz, Isotherm, energy_and_slope, isotherm_of, residual_energy
from binodal.eos.model.ideal_gas import IdealGas, checked_heat_capacity, ideal_gas_of

_STEP = 2e-3  # of T, for differences
_DILUTE = 4.0  # in R Tc/pc, so about 15 vc

# A user's subclass may already have attributes of these names.
_SHADOWABLE = ("cp_ideal", "datum", "title")


class Road(Enum):
    CUBIC, MULTIPARAMETER, TABLED_ISOTHERMS, FITTED_ISOTHERMS = range(1, 5)


class Offers(NamedTuple):
    """What a model can do. Solvers go by this, and never by a model's class.

    isotherms:      `isotherm` runs through the whole dome.
    helmholtz:      `residual_derivatives` has a formula of its own, and is no quadrature of the isotherms.
    road:           the faster solver that fits it, or None for a user's own equation.
    T_range:        where it has saturated states, if that is not all the way up to Tc.
    gas_constant:   that of its ideal gas.
    supercritical:  it has isotherms from Tc up.
    reference:      it is a reference equation, or was fitted to one.
    """

    isotherms: bool = True
    helmholtz: bool = False
    road: Road | None = None
    T_range: tuple[float, float] | None = None
    gas_constant: float = R
    supercritical: bool = True
    reference: bool = False


class Model(ABC):
    """An equation of state for one fluid. A subclass supplies `isotherm`, `helmholtz_energy` or both, and every
    solver, property and plot then works on it.

    Args:
        fluid: A `Fluid`, or its name.
        datum: Where h and s are zero: None for the ideal-gas part's own choice, "IIR", "ASHRAE", "NBP", or a
            state (T, p, h, s) in K, Pa, J/mol and J/(mol K).
        cp_ideal: The ideal gas's heat capacity in J/(mol K), as a number or a function of T. By default it comes
            from the fluid's reference equation, or else from `chemicals`.

    Examples:
        >>> isinstance(bn.PR("propane", datum="IIR"), bn.Model)
        True
    """

    fluid: Fluid
    datum: Datum = None
    cp_ideal: float | Callable[[Any], Any] | None = None
    attached_solver: Any = None  # the solver's own; never pickled, compared or read here

    def __init__(self, fluid: Fluid | str, *, datum: Any = None, cp_ideal: Any = None) -> None:
        if type(self).isotherm is Model.isotherm and type(self).helmholtz_energy is Model.helmholtz_energy:
            raise TypeError(f"{type(self).__name__} is abstract: a model must define isotherm or helmholtz_energy.")
        self.fluid = find_fluid(fluid)
        require_constants(self.fluid, type(self).__name__, "Tc", "pc")
        options = {"datum": checked_datum(datum), "cp_ideal": checked_heat_capacity(cp_ideal)}
        vars(self).update({name: value for name, value in options.items() if value is not None})

    def isotherm(self, T: Array) -> Isotherm:
        """The isotherms at a one-dimensional array of temperatures in K."""
        return isotherm_of(self.helmholtz_energy(T), R * np.asarray(T))

    def helmholtz_energy(self, T: Array) -> Helmholtz:
        """The residual Helmholtz energy at a one-dimensional array of temperatures in K."""
        isotherm, dilute = self.isotherm(T), _DILUTE * R * self.fluid.Tc / self.fluid.pc
        RT = self.offers().gas_constant * np.asarray(T)
        return Helmholtz(lambda v: residual_energy(isotherm, RT, v + 0 * RT, dilute), isotherm.v_min)

    def offers(self) -> Offers:
        """What this model can do."""
        return Offers()

    def residual_derivatives(self, T: Array, v: Array) -> Residual:
        """αʳ and its derivatives, at arrays of T and v. Every property follows from these and the ideal gas."""
        (T, v), gas = np.broadcast_arrays(T, v), self.offers().gas_constant
        step, low, high = self._room_for_differences(T)
        around = np.array([T, *stencil(T, step, low, high)])
        at, same = around.ravel(), np.tile(v.ravel(), len(around))
        if type(self).isotherm is Model.isotherm:
            both = energy_and_slope(self.helmholtz_energy(at), same)
        else:
            both = self.helmholtz_energy(at).residual(same), self.isotherm(at).pressure(same) * same / (gas * at) - 1
        (a00, a01), *samples = np.reshape(both, (2, *around.shape)).swapaxes(0, 1)
        (a_T, z_T), (a_TT, _) = from_samples((T - around[1]) / step, step, *samples)
        a02 = self.isotherm(T).modulus(v) * v / (gas * T) - 1 - 2 * a01
        return Residual(a00, a01, a02, -T * a_T, -T * z_T, T * (T * a_TT + 2 * a_T))

    def _room_for_differences(self, T: Array) -> tuple[Array, Array, Array]:
        """A step in T, and limits. Differences do not cross Tc, where many models change form."""
        Tc, (low, high) = self.fluid.Tc, self.offers().T_range or (0.0, np.inf)
        step = np.minimum(_STEP * T, (high - low) / 8)
        return step, np.where(T > Tc, np.nextafter(Tc, np.inf), low), np.where(T > Tc, high, min(Tc, high))

    def temperature_derivatives(self, f: Callable[[Array], Any], T: Array) -> tuple[Array, Array]:
        """The first two of a function of T."""
        return derivatives(f, T, *self._room_for_differences(T))

    def has_concave_alpha(self) -> bool:
        """Whether it has an alpha function of the user's that may take cv below the ideal gas's."""
        return False

    def ideal_gas_part(self) -> IdealGas | None:
        """The ideal gas's h, s and cp, if they are known."""
        return ideal_gas_of(self.fluid, self.cp_ideal)

    @property
    def label(self) -> str:
        """The model's name in tables and plots."""
        return type(self).__name__

    @computed
    def title(self) -> str:
        """The fluid's name and the label."""
        return f"{self.fluid.name} ({self.label})"

    def pressure(self, T: Any, v: Any, *, errors: Errors = "raise") -> Any:
        """p in Pa at temperature T (K) and molar volume v (m³/mol), inside the dome as well as outside."""
        inputs = {"T": (T, "K"), "v": (v, PerMole("m**3/mol", self.fluid.molar_mass))}
        return evaluate(self.pressure_or_nan, self.why_no_pressure, inputs, ("p", "Pa"), errors)

    def pressure_or_nan(self, T: Array, v: Array) -> Array:
        """`pressure` on flat arrays."""
        isotherm = self.isotherm(T)
        p = isotherm.pressure(v)
        return np.where((T > 0) & (v > isotherm.v_min) & np.isfinite(T + v + p), p, np.nan)

    def why_no_pressure(self, T: float, v: float) -> str:
        """The end of a sentence about a point where `pressure_or_nan` is NaN."""
        if reason := self.why_no_isotherm(T):
            return reason
        v_min = np.ravel(self.isotherm(np.array([T])).v_min)[0]
        return f"has no pressure: for {self.title} the volume must be finite and above {v_min:.8g} m³/mol."

    def why_no_isotherm(self, T: float) -> str | None:
        """The end of a sentence on why the model has no isotherm at T, or None if it has one."""
        return None if 0 < T < np.inf else "is impossible: T is in kelvin, and must be finite and above 0."

    def __setattr__(self, name: str, value: Any) -> None:
        own = name in _SHADOWABLE and not type(self).__module__.startswith("binodal.") and self.attached_solver is None
        if name in vars(self) or (hasattr(type(self), name) and not own):
            raise AttributeError(f"A model is immutable. Build a new one to change {name}.")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A model is immutable: {name} cannot be deleted.")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).copy().items() if name != "attached_solver"}

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((type(self), self.fluid))

    def _options(self) -> dict[str, Any]:
        """The arguments that differ from their defaults."""
        return {name: vars(self)[name] for name in ("datum", "cp_ideal") if name in vars(self)}

    def _fluid_repr(self) -> str:
        own = self.fluid.reference
        return f"Reference.from_file({own.path!r}).fluid" if isinstance(own, FileEquation) else repr(self.fluid.name)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options().items())
        return f"{type(self).__name__}({self._fluid_repr()}{options})"
