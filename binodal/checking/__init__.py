"""Judging a table: against the best model, and against itself."""
