"""The cubic equations of state."""

from binodal.eos.cubic.model import CUBICS, PR, RK, SRK, Cubic, VdW

__all__ = ["CUBICS", "PR", "RK", "SRK", "Cubic", "VdW"]
