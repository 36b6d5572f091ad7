from hypothesis import settings

# The same examples on every machine, and no deadline, as the first one may have to compile the solver.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=3)
settings.load_profile("seeded")
