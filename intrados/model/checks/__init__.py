"""Checks that look at more than one key. Those that need geometry belong to the mesh."""

from collections.abc import Callable, Iterator

from intrados.errors import Fault
from intrados.model.checks.cables import check_cables
from intrados.model.checks.draft import Draft
from intrados.model.checks.inelastic import check_inelastic, check_law_keys
from intrados.model.checks.loads import check_combinations, check_loads
from intrados.model.checks.members import check_groups, check_members, check_nodes
from intrados.model.checks.plates import check_plates
from intrados.model.checks.properties import check_beams, check_materials, check_sections, check_tapers
from intrados.model.checks.sizes import check_load_counts, check_member_sizes, check_node_counts, check_sizes
from intrados.model.checks.supports import check_supports

CHECKS: tuple[Callable[[Draft], Iterator[Fault]], ...] = (
    check_sizes,
    check_member_sizes,
    check_node_counts,
    check_load_counts,
    check_materials,
    check_law_keys,
    check_sections,
    check_tapers,
    check_beams,
    check_nodes,
    check_members,
    check_cables,
    check_inelastic,
    check_plates,
    check_groups,
    check_supports,
    check_loads,
    check_combinations,
)
