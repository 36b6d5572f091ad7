"""Applies each hand method to the ribs that were found."""
