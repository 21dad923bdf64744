"""The multiparameter reference equations, shipped or read from a file."""

from binodal.eos.reference.model import Reference

__all__ = ["Reference"]
