"""The modal analysis."""
