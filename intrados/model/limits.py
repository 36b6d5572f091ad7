"""How large a model may be. Each limit is far above real use, and is there to make a refusal quick."""

MAX_FILE_BYTES = 20_000_000
MAX_NESTING = 32
MAX_CONTAINERS = 500_000
MAX_INNER_KEYS = 10_000
MAX_EXPRESSION_LENGTH = 1_000
MAX_NOTE_LENGTH = 1_000
MAX_ELEMENTS = 2_000_000
MAX_SHELLS = 200_000
MAX_MESH_LINES = 200_000
MAX_MESH_PLATES = 200_000
MAX_ON_EDGE = 16  # cells of a mesh that share one edge
MAX_MESH_FILES = 1_000
MAX_MESH_NUMBERS = 10_000_000  # that ranges, sets, instances and compressed arrays expand to
MAX_STEPS = 100_000
MAX_MODES = 500
MAX_MODE_SEARCH = 100  # lower modes looked through for one of a kind, unless `modes` asks for more
MAX_MODE_ELEMENTS = 2_000_000  # modes times elements
MAX_LOADS = 2_000_000  # each counted once for every member that it acts on
MAX_ON_MEMBER = 2_000  # of each of: the loads of one case, nodes, hinges, stations and points of a spline
MAX_CASES = 10_000  # with the combinations
MAX_ANALYSES = 1_000
MAX_STAGES = 1_000
MAX_POLYGON_POINTS = 1_000  # with those of its holes
MAX_FAULTS = 100
MAX_NUMBER = 1e30  # so that the products of a few that the solver forms cannot overflow

TOO_DEEP = f"tables and lists are nested more than {MAX_NESTING} deep"
MAX_AXLES = 200
MAX_RANGES = 4  # spacings of one vehicle that may vary
MAX_LANES = 8
MAX_AXLE_PLACES = 20_000_000  # intervals of a lane times axles squared, over all choices of spacings
