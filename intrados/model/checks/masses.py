"""Each mass at a node has a size, and each of its keys has an effect."""

from collections.abc import Iterator

from intrados.errors import Fault
from intrados.model.checks.draft import LEAVES_PLANE, Draft, refuse
from intrados.model.schema import SelfWeight


def check_masses(draft: Draft) -> Iterator[Fault]:
    for name, mass in draft.masses.items():
        place = ("masses", name)
        if mass.weight is None and mass.weight_inertia is None:
            yield Fault(place, "has no size; give its weight, as a force, or a weight_inertia")
        elif mass.weight is None:
            yield from refuse(
                place, mass, ("offset", "gyration"), "needs a weight; add one, or remove this key"
            )
        elif mass.weight_inertia is not None:
            yield from refuse(place, mass, ("gyration",), "says what weight_inertia says; remove one of them")
        if draft.plane and mass.offset and mass.offset[1]:
            yield Fault((*place, "offset", 1), LEAVES_PLANE)


def unweighed_masses(draft: Draft) -> Iterator[Fault]:
    """A warning, where the weight of a structure is put on part by part."""
    if not any(mass.weight for mass in draft.masses.values()):
        return
    weights = [load for _, load in draft.loads if isinstance(load, SelfWeight)]
    if weights and all(load.members is not None for load in weights):
        cause = "they weigh only in a self_weight load that has no `members`, and there is none"
        yield Fault(
            ("masses",), f"{cause}; put their weights on as nodal loads, in a case that is not in `mass`"
        )
