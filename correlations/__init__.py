"""Explicit formulas, and fitting them to data. Internal: the public interface is `binodal`."""
