"""The compiled parts of the solver. Importing one of them loads Numba."""
