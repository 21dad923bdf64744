"""The solvers' inner loops, in a form that compiles."""
