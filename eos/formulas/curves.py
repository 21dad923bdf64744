"""The two curves of the dome, as every model gives them."""

from typing import NamedTuple, Protocol

from binodal.core.engine.values import Value, not_

BACKENDS_DIFFER = 1e-12
"""A limit holds to this, so that one found on any backend of the engine is accepted on the others."""


class Saturated(NamedTuple):
    T: Value
    p: Value
    v_liquid: Value
    v_vapor: Value
    h_vap: Value

    def quality(self, v: Value) -> Value:
        """Of the mixture with this volume. At the critical point it is 0."""
        return (v - self.v_liquid) / (self.v_vapor - self.v_liquid + 1e-300)

    def volume(self, quality: Value) -> Value:
        return (1 - quality) * self.v_liquid + quality * self.v_vapor


class Ends(NamedTuple):
    """Where the metastable phases end on an isotherm."""

    T: Value
    p_liquid: Value
    v_liquid: Value
    p_vapor: Value
    v_vapor: Value

    def reaches(self, liquid: Value, p: Value) -> Value:
        """Whether the liquid, or else the vapor, exists at this pressure. The liquid's limit passes through zero."""
        lowest = self.p_liquid - BACKENDS_DIFFER * (abs(self.p_liquid) + abs(self.p_vapor))
        return (liquid & (p >= lowest)) | (not_(liquid) & (p <= self.p_vapor * (1 + BACKENDS_DIFFER)))

    def holds(self, liquid: Value, v: Value) -> Value:
        """The same for a volume."""
        return (liquid & (v <= self.v_liquid * (1 + BACKENDS_DIFFER))) | (
            not_(liquid) & (v >= self.v_vapor * (1 - BACKENDS_DIFFER))
        )


class Curves(Protocol):
    """The saturation curve, which is NaN below `T_low` and `p_low`, and above the critical point."""

    @property
    def Tc(self) -> float: ...

    @property
    def pc(self) -> float: ...

    @property
    def T_low(self) -> float: ...

    @property
    def p_low(self) -> float: ...

    def saturate_T(self, T: Value) -> Saturated: ...

    def saturate_p(self, p: Value) -> Saturated: ...
