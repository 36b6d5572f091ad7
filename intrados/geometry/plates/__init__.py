"""From the plates of a model to a grid of shells: their surfaces, what lies in them, blocks, and the grid."""
