"""What each discrete member, such as a bearing, moves by and carries."""

import numpy as np

from intrados.elements.family import TANGENT
from intrados.fem.assembly.loading import place
from intrados.fem.results.recovery import SIGNS
from intrados.fem.results.response import Response
from intrados.model import FREEDOMS, SECTION_FORCES
from intrados.numerics.arrays import Floats, dot

SPRING_VALUES = (*FREEDOMS, *SECTION_FORCES)


def spring_values(response: Response) -> dict[str, Floats]:
    """`SPRING_VALUES` on its own axes: how its second side has moved since it was fitted, and its forces."""
    solution, members = response.solution, response.structure.members
    mesh, imperfect = solution.system.mesh, solution.system.imperfect
    if not len(rows := np.flatnonzero(members.discrete[mesh.member])):
        return {}
    member, forces = mesh.member[rows], solution.balance.forces
    moved = forces.deformation[rows]
    if solution.order == TANGENT:
        moved += mesh.elements.bowing(moved, rows)
    for free in (place(mesh, solution.loads)[0].free, imperfect.free if imperfect else moved[:0]):
        moved -= free[rows] if len(free) else 0.0
    vectors = np.hstack([moved[:, :6], forces.basic[rows, :6]]).reshape(-1, 4, 1, 3)
    found = dot(members.start_axes(member)[:, None], vectors).reshape(-1, 12) * np.append(np.ones(6), SIGNS)
    # A direction that is fixed still deforms by REGULARISATION, which is above the usual rounding.
    found *= np.abs(found) > np.append(100 * response.rounding[6:], response.rounding[:6])
    return {members.names[m]: row + 0.0 for m, row in zip(member, found, strict=True)}
