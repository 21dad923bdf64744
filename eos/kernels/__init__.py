"""The models' own equations, in a form that compiles."""
