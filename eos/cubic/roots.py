"""An outer root of x³ + a2 x² + a1 x + a0, without a branch or a complex number."""

from binodal.core.engine.values import Value, greater, lesser, rough_cbrt, sqrt, where


def outer_root(a2: Value, a1: Value, a0: Value, side: Value) -> Value:
    """The root on the rising branch to the right (side = 1) or the left (−1). With 0, the largest real root.

    It is written as base + side × d, where d³ + b2 d² + b1 d = h and nothing is negative. d is measured from the
    turning point, so it converges as fast beside a spinodal as far from one.
    """
    centre = a2 * (-1 / 3)
    slope = a1 + a2 * centre
    value = a0 + centre * (a1 + centre * (a2 + centre))
    reach = sqrt(where(slope < 0, slope * (-1 / 3), 0.0))
    drop = 2 * reach * reach * reach
    side = where(side == 0, where(drop >= value, 1.0, -1.0), side)
    b2, b1, h = 3 * reach, where(slope > 0, slope, 0.0), greater(drop - side * value, 1e-100)
    # Each term alone bounds d, and the lowest bound is within a factor 1.6. One of b2 and b1 is zero.
    ratio = h / (b2 + b1)
    d = lesser(rough_cbrt(h), where(b2 > 0, sqrt(ratio), ratio))
    for _ in range(3):  # Halley's method: the error goes 0.6, 0.03, 1e-5, 1e-16
        excess, rise = d * (b1 + d * (b2 + d)) - h, b1 + d * (2 * b2 + 3 * d)
        d = d - excess * rise / (rise * rise - excess * (b2 + 3 * d))
    return centre + side * reach + side * d
