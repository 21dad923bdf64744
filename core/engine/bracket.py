"""The step that every bracketed iteration takes."""

from binodal.core.engine.values import Value, where


def bracketed_step(
    x: Value, ahead: Value, too_high: Value, low: Value, high: Value, accept: Value = False
) -> tuple[Value, Value, Value]:
    """Narrow the bracket to x, and go on to `ahead`, where Newton's or Halley's method points; or bisect, if that lies
    outside. With `accept`, `ahead` is the answer wherever it lies. Returns the next x, and the new bracket."""
    low, high = where(too_high, (low, x), (x, high))
    return where(accept | ((ahead > low) & (ahead < high)), ahead, 0.5 * (low + high)), low, high
