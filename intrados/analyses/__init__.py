"""The analyses that a model can ask for, their registry, and the run that goes through them."""
