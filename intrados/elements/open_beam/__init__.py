"""The beam whose section warps: Vlasov's torsion, a shear centre off the centroid, and the Wagner effect."""
