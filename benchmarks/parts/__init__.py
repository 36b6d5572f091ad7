"""The parts of the benchmark. Each takes the number of timed runs, or None for its own, and gives a table."""
