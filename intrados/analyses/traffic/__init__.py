"""Influence lines, and the worst that traffic and combinations of loads can do."""
