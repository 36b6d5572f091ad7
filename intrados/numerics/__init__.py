"""Compiled building blocks that know nothing of structures: vectors, rotations and sparse matrices."""
