"""Explains the gap between a hand formula and the solver, through a sequence of idealised structures."""
