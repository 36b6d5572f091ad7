"""Checks that look at more than one key. Those that need geometry belong to the mesh."""

from collections.abc import Callable, Iterator

from intrados.errors import Fault
from intrados.model.checks.analyses import check_analyses
from intrados.model.checks.draft import Draft
from intrados.model.checks.loads import check_combinations, check_loads
from intrados.model.checks.members import check_groups, check_members
from intrados.model.checks.modal import check_modal
from intrados.model.checks.outputs import check_outputs
from intrados.model.checks.properties import check_materials, check_sections
from intrados.model.checks.sizes import check_sizes
from intrados.model.checks.stages import check_stages
from intrados.model.checks.supports import check_supports
from intrados.model.checks.traffic import check_traffic

CHECKS: tuple[Callable[[Draft], Iterator[Fault]], ...] = (
    check_sizes,
    check_materials,
    check_sections,
    check_members,
    check_groups,
    check_supports,
    check_loads,
    check_combinations,
    check_analyses,
    check_traffic,
    check_modal,
    check_stages,
    check_outputs,
)
