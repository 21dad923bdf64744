"""The Shamsundar–Murali equation, fitted isotherm by isotherm."""

from binodal.eos.shamsundar_murali.model import ShamsundarMurali, ShamsundarMuraliConstants

__all__ = ["ShamsundarMurali", "ShamsundarMuraliConstants"]
