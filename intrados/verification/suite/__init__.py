"""What `intrados verify` runs. Nothing here is public."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from intrados.errors import Fault, ModelError

if TYPE_CHECKING:
    from intrados.verification.suite.rows import Group

GROUPS = (
    "steel-arch",
    "concrete-arch",
    "wellington",
    "devils-gate",
    "rolled-beam",
    "skew-frame",
    "concrete-traffic",
    "tied-arch",
    "deck-buckling",
    "erection",
    "creep",
    "warping",
    "open-sections",
    "benchmarks",
    "plates",
    "collapse",
    "cables",
    "motion",
)


def solved_group(name: str) -> "Group":
    """As its module gives it, before the stored references are looked up."""
    group: Group = import_module(f"{__name__}.{name.replace('-', '_')}").group()
    return group


def run_groups(names: Sequence[str] = ()) -> list["Group"]:
    """The groups named, in the suite's order; all of them if none is."""
    from intrados.model.wording import listed, shown
    from intrados.verification.suite.rows import with_stored_references

    asked = {name.casefold(): name for name in names}
    if unknown := [name for key, name in asked.items() if key not in GROUPS]:
        raise ModelError(
            Fault((), f"there is no group {shown(name)}; use {listed(GROUPS)}") for name in unknown
        )
    chosen = [name for name in GROUPS if name in asked or not asked]
    return [with_stored_references(solved_group(name)) for name in chosen]
