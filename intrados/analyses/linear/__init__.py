"""The linear analysis."""
