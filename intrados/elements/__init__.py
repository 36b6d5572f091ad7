"""Axis curves, finite rotations, and the beam and bar kernels."""
