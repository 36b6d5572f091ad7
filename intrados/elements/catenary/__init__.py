"""The sagging cable: an elastic catenary between two nodes."""
