"""Equations that are not built in, as users write them."""

import numpy as np

import binodal as bn
from examples.pc_saft import PCSAFT


class CPA(bn.Model):
    """Water with four sites. Kontogeorgis, Yakoumis, Meijer, Hendriks & Moorwood (1999)."""

    def helmholtz_energy(self, T, xp=np):
        a, b = 0.12277 * (1 + 0.67359 * (1 - xp.sqrt(T / 647.096))) ** 2, 1.4515e-5
        bond = (xp.exp(16655 / (bn.R * T)) - 1) * b * 0.0692

        def residual(v):
            free = 2 / (1 + xp.sqrt(1 + 8 * bond / (v - 1.9 * b / 4)))
            return -xp.log(1 - b / v) - a / (b * bn.R * T) * xp.log(1 + b / v) + 4 * xp.log(free) - 2 * free + 2

        return bn.Helmholtz(residual, b)


class PatelTeja(bn.Model):
    """Patel & Teja (1982), with rounded constants, so that its critical point just misses the fluid's."""

    def isotherm(self, T, xp=np):
        Tc, pc = self.fluid.Tc, self.fluid.pc
        a = 0.44597 * (bn.R * Tc) ** 2 / pc * (1 + 0.648049 * (1 - xp.sqrt(T / Tc))) ** 2
        b, c = 0.081107 * bn.R * Tc / pc, 0.049 * bn.R * Tc / pc
        return bn.Isotherm(lambda v: bn.R * T / (v - b) - a / (v * (v + b) + c * (v - b)), b)


class BWR(bn.Model):
    """Propane, in atm, L and mol. Benedict, Webb & Rubin (1940). It has no pole."""

    def helmholtz_energy(self, T, xp=np):
        A0, B0, C0, a, b, c, alpha, gamma = 6.87225, 0.097313, 508256.0, 0.9477, 0.0225, 129000.0, 6.07175e-4, 0.022
        RT = 0.08207 * T

        def residual(v):
            rho = 1e-3 / v
            x = gamma * rho**2
            series = (B0 * RT - A0 - C0 / T**2) * rho + (b * RT - a) * rho**2 / 2 + a * alpha * rho**5 / 5
            return (series + c / (gamma * T**2) * (1 - (1 + x / 2) * xp.exp(-x))) / RT

        return bn.Helmholtz(residual, 0.0)


class CarnahanStarling(bn.Model):
    """Hard spheres with Redlich and Kwong's attraction and a rounded R. Its Tc is far below its fluid's."""

    def isotherm(self, T, xp=np):
        b = 4e-5

        def pressure(v):
            y = b / (4 * v)
            return 8.314 * T / v * (1 + y + y**2 - y**3) / (1 - y) ** 3 - 2.0 / (xp.sqrt(T) * v * (v + b))

        return bn.Isotherm(pressure, b / 4)


PROPANE = PCSAFT("propane", 2.002, 3.6184e-10, 208.11)
OWN = [PROPANE, CPA("water"), PatelTeja("propane"), BWR("propane"), CarnahanStarling("propane")]


class Untraceable(bn.Model):
    """Another model's equation, behind a step that dual numbers cannot take."""

    def __init__(self, inner):
        super().__init__(inner.fluid)
        self.inner = inner

    def helmholtz_energy(self, T):
        return self.inner.helmholtz_energy(np.asarray(T, dtype=float))
