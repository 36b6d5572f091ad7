"""What every mesh of a model shares: topology, supports, constraints and the search for mechanisms."""
