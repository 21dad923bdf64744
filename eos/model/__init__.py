"""What a model is, and how any model is solved from its residual Helmholtz energy alone."""

from binodal.eos.model.contract import Model

__all__ = ["Model"]
