"""Warns of beams that may buckle by twisting in a way that the analysis does not look for."""

from collections.abc import Iterable, Iterator

import numpy as np

from intrados.elements.members import Members
from intrados.elements.torsion import POLAR, SHEAR_Y, SHEAR_Z, STIFFNESS
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.model import Model, Section
from intrados.model.checks.properties import section_names
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints, dot, unit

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


def _twisted_by_thrust(solution: Solution, sections: set[str]) -> Ints:
    """The members of these sections whose thrust takes much of their GJ."""
    mesh, members = solution.mesh, solution.mesh.topology.members
    doubtful = [bool(sections.intersection(section_names(one))) for one in members.given]
    rows = np.flatnonzero((members.flexural & doubtful)[mesh.member])
    if mesh.topology.layout.shells:  # a plate holds the beams in it against twist
        rows = rows[~mesh.topology.seams[0][mesh.segment[rows]]]
    compliance = _compliance(members, mesh.member[rows], mesh.span[rows])
    thrust = -dot(solution.balance.forces.ends[rows, 1, :3], unit(mesh.elements.chord[rows]))
    softening = thrust * compliance[:, 0] * compliance[:, 3] * (1 / compliance[:, 4:]).sum(axis=1)
    return np.asarray(mesh.member[rows[softening > _MATTERS]])


def _lopsided(members: Members) -> Bools:
    """Those that have an Iw and no axis of symmetry."""
    off_both_axes = members.torsion[:, [SHEAR_Y, SHEAR_Z]].all(axis=1)
    return np.asarray((members.skewed | off_both_axes) & (members.torsion[:, STIFFNESS] > 0))


def _twisted_by_bimoment(solution: Solution) -> Ints:
    """The members with no axis of symmetry in which the bimoment's Wagner effect may take as much.

    That effect is at most the root mean square of the warping stress, times A, times the spread of the
    radius squared, which is about its mean.
    """
    mesh, members = solution.mesh, solution.mesh.topology.members
    rows = mesh.warping_rows[_lopsided(members)[mesh.member[mesh.warping_rows]]]
    member, compliance = mesh.member[rows], _compliance(members, mesh.member[rows], mesh.span[rows])
    bimoment = np.abs(solution.balance.forces.warping[rows, :, 1]).max(axis=1) * members.warping_length**2
    constants = members.torsion[member]
    wagner = bimoment * constants[:, POLAR] / np.sqrt(constants[:, STIFFNESS] * compliance[:, 0])
    return np.asarray(member[wagner * compliance[:, 3] > _MATTERS])


def _compliance(members: Members, member: Ints, span: Floats) -> Floats:
    return members.compliance_at(member, span.mean(axis=1, keepdims=True))[:, 0]


def twist_warnings(structure: Structure, solutions: Iterable[Solution]) -> Iterator[str]:
    """`solutions` are states whose stability the analysis vouches for."""
    sections = set[str]() if structure.plane else _lacking_iw(structure.model)
    struts, lopsided = dict[str, None](), dict[str, None]()
    any_lopsided = structure.members.any_warps and _lopsided(structure.members).any()
    for solution in solutions if sections or any_lopsided else ():
        names = solution.mesh.topology.members.names
        if "warping" in solution.mesh.neglect:
            return
        if sections:
            struts |= dict.fromkeys(names[m] for m in _twisted_by_thrust(solution, sections))
        if any_lopsided and len(solution.mesh.warping_rows):
            lopsided |= dict.fromkeys(names[m] for m in _twisted_by_bimoment(solution))
    if struts:
        yield (
            f"member {few(list(struts))} has the small J of an open section, and so much thrust that it may "
            "buckle earlier by twisting. That is not looked for without `Iw`: give its section `Iw` and any "
            '`shear_centre`, or a `shape`. To leave twisting out, give neglect = ["warping"]'
        )
    if lopsided:
        yield (
            f"member {few(list(lopsided))} has a large bimoment in a section with no axis of symmetry. Its "
            "warping stress then helps or hinders twist, and that is left out, so it may buckle earlier. "
            "Load it nearer its shear centre, or hold it against twist in more places"
        )
