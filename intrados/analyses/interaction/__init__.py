"""The interaction analysis."""
