"""Section shapes and their properties."""
