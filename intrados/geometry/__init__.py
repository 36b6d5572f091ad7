"""Axis curves, the layout of nodes and members in space, and quadrature along the axes."""
