"""Figures of a model and its results."""
