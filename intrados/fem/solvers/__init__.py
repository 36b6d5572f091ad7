"""Equilibrium in first and second order, step controls, eigenproblems and mesh refinement."""
