"""The families of elements (beam, bar and spring), and the members that they model."""
