"""Warns of struts that may buckle by twisting, although their sections give no Iw to find that with."""

from collections.abc import Iterable, Iterator

import numpy as np

from intrados.fem.solvers.equilibrium import Solution
from intrados.model import Model, Section
from intrados.model.checks.properties import section_names
from intrados.model.wording import few
from intrados.numerics.arrays import dot, unit

_OPEN = 0.1  # J over the lesser of Iy and Iz: closed and solid sections have more than 1
# N (Iy + Iz) / A, over GJ. At this much a T already buckles about 5% earlier than flexure alone would say.
_MATTERS = 0.1


def _lacking_iw(model: Model) -> set[str]:
    given = ((name, one) for name, one in model.sections.items() if isinstance(one, Section))
    return {
        name
        for name, one in given
        if one.Iw is None and one.J and one.Iy and one.Iz and _OPEN * min(one.Iy, one.Iz) > one.J
    }


def twist_warnings(model: Model, solutions: Iterable[Solution]) -> Iterator[str]:
    """`solutions` are states whose stability the analysis vouches for."""
    if model.plane or not (sections := _lacking_iw(model)):
        return
    found: dict[str, None] = {}
    for solution in solutions:
        mesh, members = solution.mesh, solution.mesh.topology.members
        if "warping" in mesh.neglect:
            return
        doubtful = [bool(sections.intersection(section_names(one))) for one in members.given]
        rows = np.flatnonzero((members.flexural & doubtful)[mesh.member])
        member, middle = mesh.member[rows], mesh.span[rows].mean(axis=1, keepdims=True)
        compliance = members.sections(member, middle, members.axis(member, middle).axes[..., 0, :])[0][:, 0]
        thrust = -dot(solution.balance.forces.ends[rows, 1, :3], unit(mesh.elements.chord[rows]))
        softening = thrust * compliance[:, 0] * compliance[:, 3] * (1 / compliance[:, 4:]).sum(axis=1)
        found |= dict.fromkeys(members.names[m] for m in member[softening > _MATTERS])
    if found:
        yield (
            f"member {few(list(found))} has the small J of an open section, and so much thrust that it may "
            "buckle earlier by twisting. That is not looked for without `Iw`: give its section `Iw` and any "
            '`shear_centre`, or a `shape`. To leave twisting out, give neglect = ["warping"]'
        )
