"""Intrados timed against OpenSeesPy, xara and PyNite. Run it with `make bench`."""
