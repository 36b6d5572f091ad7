"""The buckling analysis."""
