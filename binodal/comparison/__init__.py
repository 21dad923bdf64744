"""Setting methods against a baseline."""
