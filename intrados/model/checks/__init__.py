"""Checks that look at more than one key. Those that need geometry belong to the mesh."""

from collections.abc import Callable, Iterator

from intrados.errors import Fault
from intrados.model.checks.draft import Draft
from intrados.model.checks.loads import check_combinations, check_loads
from intrados.model.checks.members import check_groups, check_members
from intrados.model.checks.properties import check_materials, check_sections
from intrados.model.checks.sizes import check_sizes
from intrados.model.checks.supports import check_supports

CHECKS: tuple[Callable[[Draft], Iterator[Fault]], ...] = (
    check_sizes,
    check_materials,
    check_sections,
    check_members,
    check_groups,
    check_supports,
    check_loads,
    check_combinations,
)
