"""Random space frames, solved by Intrados and by OpenSeesPy on a fine mesh of its own."""
