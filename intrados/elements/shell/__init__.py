"""The family of shells: flat elements with three or four nodes, in a corotational frame."""
