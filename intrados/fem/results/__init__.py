"""What users read from a solution: forces, displacements and stresses along the members."""
