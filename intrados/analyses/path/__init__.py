"""The path analysis."""
