"""Load types turned into arrays, and their work on the elements."""
