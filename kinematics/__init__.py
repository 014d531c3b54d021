"""Linkages with dimensions, and the solver that moves them."""
