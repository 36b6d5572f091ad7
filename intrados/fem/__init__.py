"""Mesh, assembly, factorisation, the analyses and their results."""
