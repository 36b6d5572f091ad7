"""The structure without one of its members, and the loads on it."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.stages.substructure import Substructure, no_shells
from intrados.elements.family import TANGENT
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.handover import Start
from intrados.fem.results.response import Response
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import on_stretches, rows_of, stacked
from intrados.loads.table import Loads, NodeLoads
from intrados.model.model import with_tables
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, cross

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells


def end_elements(mesh: Mesh, member: int | Ints) -> Ints:
    """[2, ...] the first element of each member, and the last."""
    return np.array([mesh.member.searchsorted(member), mesh.member.searchsorted(member, "right") - 1])


def end_forces(solution: Solution, member: int) -> Floats:
    """[end, 6] what its two nodes do to the member, on global axes."""
    return np.asarray(solution.balance.forces.ends[end_elements(solution.mesh, member), [0, 1]])


class _Remainder(Substructure):
    @cached_property
    def plates(self) -> "Shells | None":
        """As they are: no member that lies in a plate can be lost."""
        return self.whole.layout.shells


class Removal:
    """The loads on the member itself go with it. Those on its nodes stay."""

    def __init__(self, whole: Structure, member: int) -> None:
        self._whole, self._member = whole, member
        self._parts = _Remainder(whole, whole.skeleton.segments.member != member, no_shells(whole))

    @cached_property
    def _built(self) -> Structure:
        whole, name = self._whole, self._whole.members.names[self._member]
        built = self._parts.built(np.zeros(len(whole.skeleton.connectors.nodes), dtype=bool), whole.supports)
        groups = {key: tuple(one for one in own if one != name) for key, own in built.model.groups.items()}
        return replace(built, model=with_tables(built.model, groups=groups), stage=whole.stage)

    def refuse_mechanism(self) -> None:
        """Tension may hold what is left only if it held the whole."""
        if self._whole.props is None and not self._built.bodies.stands(self._built.idle):
            raise self._built.mechanism_error()

    @cached_property
    def structure(self) -> Structure:
        self.refuse_mechanism()
        return self._built.propped()

    def _mesh(self, whole: Mesh) -> Mesh:
        return self._parts.mesh(self.structure, Division.fixed(whole.segment, whole.span), whole.neglect)

    def _kept(self, loads: Loads) -> Loads:
        return self._parts.own(on_stretches(self._whole.members, loads, self._parts.stretches))

    def _reversed(self, intact: Solution, share: float) -> NodeLoads:
        """That share of the member's end forces. Its arms go with it, so they act from the joints."""
        mesh, (inner, outer) = intact.mesh, self._whole.skeleton.connectors.nodes.T
        faces = mesh.elements.nodes[end_elements(mesh, self._member), [0, 1]]
        joints, gone = faces.copy(), ~self._parts.connectors
        for end in range(2):
            while len(found := inner[gone & (outer == joints[end])]):
                joints[end] = found[0]
        points = mesh.points + (intact.order == TANGENT) * intact.state.u[: len(mesh.points), :3]
        values = np.zeros((2, 2, 6))
        values[:, 0] = share * end_forces(intact, self._member)
        values[:, 0, 3:] += cross(points[faces] - points[joints], values[:, 0, :3])
        loads = NodeLoads(joints, np.zeros((2, 3)), values)
        return rows_of(loads, self._parts.nodes[joints] | self._whole.supports.present[joints])

    def _loads(self, intact: Solution, amplification: float) -> tuple[Loads, Loads]:
        """Without the reversed force, and with it."""
        kept = self._kept(intact.loads)
        return kept, kept._replace(nodes=stacked(kept.nodes, self._reversed(intact, amplification - 1)))

    def first_order(self, intact: Solution, amplification: float) -> Response:
        solver = FirstOrder(self._mesh(intact.mesh))
        return Response(self.structure, solver.solve(self._loads(intact, amplification)[1]))

    def second_order(self, intact: Solution, amplification: float) -> SecondOrderResponse:
        """From the intact state, as the member's force falls to zero and on to its reversed value."""
        before, after = self._loads(intact, amplification)
        words = f"the release of {shown(self._whole.members.names[self._member])}"
        solver = SecondOrderSolver(self.structure, LoadSet(words, after, Start([intact], before), words))
        return solver.solve_on(self._mesh(intact.mesh))
