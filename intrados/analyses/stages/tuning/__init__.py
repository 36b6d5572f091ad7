"""Unknowns that meet their targets as nearly as they can, with bounds on the forces of the members."""
