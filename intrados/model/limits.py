"""How large a model may be. Each limit is far above real use, and is there to make a refusal quick."""

MAX_FILE_BYTES = 20_000_000
MAX_NESTING = 32
MAX_CONTAINERS = 500_000
MAX_INNER_KEYS = 10_000
MAX_EXPRESSION_LENGTH = 1_000
MAX_ELEMENTS = 2_000_000
MAX_MESH_LINES = 200_000
MAX_STEPS = 100_000
MAX_MODES = 500
MAX_FAULTS = 100

TOO_DEEP = f"tables and lists are nested more than {MAX_NESTING} deep"
MAX_AXLES = 200
MAX_RANGES = 4  # spacings of one vehicle that may vary
MAX_LANES = 8
