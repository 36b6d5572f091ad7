"""Each support restrains something, and each of its keys has an effect."""

from collections.abc import Iterator

from intrados.errors import Fault
from intrados.model.checks.draft import LEAVES_PLANE, OUT_OF_PLANE, Draft, refuse_out_of_plane


def check_supports(draft: Draft) -> Iterator[Fault]:
    for name, support in draft.supports.items():
        place = ("supports", name)
        if not support.fix and not support.springs:
            yield Fault(place, "holds nothing; give it freedoms to fix or springs, or remove it")
        for dof, stiffness in support.springs.items():
            if dof in support.fix:
                message = f"has no effect, as {dof} is held; take {dof} out of fix or of springs"
                yield Fault((*place, "springs", dof), message)
            elif draft.plane and stiffness and dof in OUT_OF_PLANE:
                yield Fault((*place, "springs", dof), LEAVES_PLANE)
        if draft.plane and support.skew:
            yield from refuse_out_of_plane((*place, "skew"), support.skew, ("x", "z"))
