"""The general solver, and the faster roads that some models offer."""
