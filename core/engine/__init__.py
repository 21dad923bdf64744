"""One source for each formula, and three backends that run it.

A formula is a function from values to values. It uses arithmetic, values.py, control.py and tables, and it
never branches on a value. A value is a Python float, a numpy array, or a symbol that writes down what is done to
it (tracing.py), from which LLVM makes machine code for vector lanes or for one point. kernel.py chooses the backend.
"""
