"""Recognises the arch or frame in a model: its ribs, their form and their loads."""
