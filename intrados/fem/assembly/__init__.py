"""The mesh, its degrees of freedom and its state, and the residual and tangent stiffness at a state."""
