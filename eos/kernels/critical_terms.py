"""The non-analytic terms of water's and carbon dioxide's equations. Wagner & Pruß (2002), table 6.5.

n Δ^b δ ψ,   Δ = θ² + B [(δ − 1)²]^a,   θ = 1 − τ + A [(δ − 1)²]^(1/2β),   ψ = exp[−C (δ − 1)² − D (τ − 1)²]
"""

from typing import Any

from binodal.core.compile import inline
from binodal.eos.helmholtz import Residual

_TINY = 1e-60  # keeps 0/0 away on the critical isochore, where every limit is finite


@inline
def critical_term(c: Any, tau: Any, delta: Any, exp: Any, log: Any) -> Residual:
    """One term's share of αʳ and its derivatives, in the arithmetic of the given `exp` and `log`."""
    n, a, b, beta, A, B, C, D = c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
    x, y, k = delta - 1, tau - 1, 1 / (2 * beta)
    square = x * x + _TINY
    ln_square = log(square)
    inner, outer = A * exp((k - 1) * ln_square), B * exp((a - 1) * ln_square)
    theta, theta_d = inner * square - y, 2 * k * inner * x
    distance = theta * theta + outer * square
    # The derivatives of Δ, over Δ.
    by_d = 2 * (theta * theta_d + a * outer * x) / distance
    by_dd = 2 * (theta_d * theta_d + 2 * k * (2 * k - 1) * theta * inner + a * (2 * a - 1) * outer) / distance
    by_t = -2 * theta / distance
    # Those of the term's logarithm.
    d, t = 1 + delta * (b * by_d - 2 * C * x), tau * (b * by_t - 2 * D * y)
    dd = delta * delta * (b * (by_dd - by_d * by_d) - 2 * C) - 1
    tt = tau * tau * (b * (2 / distance - by_t * by_t) - 2 * D)
    dt = -delta * tau * b * (2 * theta_d / distance + by_d * by_t)
    value = n * delta * exp(b * log(distance) - C * square - D * y * y)
    return Residual(value, value * d, value * (d * d + dd), value * t, value * (d * t + dt), value * (t * t + tt))
