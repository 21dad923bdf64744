"""Coarse tables of where to start an iteration. They save steps, and change an answer by no more than rounding."""
