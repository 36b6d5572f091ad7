"""A member that breaks at once. The rest start from their loaded state, with its forces out of balance."""

from dataclasses import replace
from typing import Any

import numpy as np

from intrados.analyses.history.curves import Pattern
from intrados.analyses.history.gauges import Gauge, Part
from intrados.analyses.history.inertia import mass_of
from intrados.analyses.job import Job
from intrados.analyses.modal.basis import Basis
from intrados.analyses.modal.motions import SmallMotions
from intrados.analyses.second_order import SecondOrderResponse
from intrados.analyses.stages.substructure import Substructure, no_shells
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.errors import Fault, ModelError, SolveError, wrong_input
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.recovery import WIDTH
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import FREEDOMS, History
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats

_IDLE = 1e-7  # of the largest force: one that is only rounding


def vet_removal(job: Job[History]) -> None:
    structure, name, place = job.structure, job.spec.remove or "", ("analyses", job.name, "remove")
    structure.refuse_absent("member", name, place)
    own = structure.skeleton.segments.member == structure.members.index[name]
    if structure.layout.shells and structure.seams[0][own].any():
        cause = f"member {shown(name)} is joined to a plate all along, so it cannot fall away"
        raise ModelError([Fault(place, f"{cause}; name a hanger, a post or the like")])


def _what_is_left(structure: Structure, name: str) -> tuple[Bools, Bools]:
    """The connectors that stay, and the [node, 6] freedoms that nothing resists any more."""
    segments, shells = structure.skeleton.segments, structure.layout.shells
    standing = shells.standing if shells else no_shells(structure)
    rest = Substructure(structure, segments.member != structure.members.index[name], standing)
    if rest.is_empty:
        raise SolveError(f"nothing is left without member {shown(name)}. Name another")
    try:
        built = rest.built(np.zeros(len(rest.connectors), dtype=bool), structure.supports)
        if structure.props is None and not built.bodies.stands(built.idle):
            raise built.mechanism_error()
        return rest.connectors, built.propped().idle
    except SolveError as error:
        raise SolveError(f"without member {shown(name)}, {error}") from None


def _without(mesh: Mesh, gone: Bools, idle: Bools) -> tuple[Mesh, Bools]:
    """The mesh without the elements that are `gone`, and its blocks that only those had."""
    blocks, dead = mesh.elements.blocks, np.zeros(len(mesh.held) + 1, dtype=bool)
    dead[blocks[gone]] = True
    dead[blocks[~gone]] = dead[: len(idle)] = False
    held = mesh.held | dead[:-1, None]
    held[: len(idle)] |= idle
    held[mesh.multipliers] = mesh.held[mesh.multipliers]  # whose negative pivots are counted on
    groups = {family: rows[~gone[rows]] for family, rows in mesh.groups.items() if not gone[rows].all()}
    return replace(mesh, groups=groups, held=held), dead[:-1]


def _refuse_unheld(job: Job[History], mesh: Mesh, residual: Floats, idle: Bools) -> None:
    """A load on a freedom that only the member resisted. `residual` is over the largest force."""
    left = job.structure.supports.to_own(residual)[: len(idle)] / mesh.scale / job.structure.size
    for node, _ in np.argwhere((np.abs(left) > 100 * _IDLE) & idle & ~mesh.held[: len(idle)]).tolist():
        cause = f"nothing holds the load on {job.structure.describe(node)}"
        raise SolveError(f"without member {shown(job.spec.remove)}, the structure is a mechanism: {cause}")


class DamagedMotions(SmallMotions):
    """About the intact state, without the stiffness and the mass of the member, and the loads along it.

    `gone` are its elements and connectors, and `unbalanced` the forces that they leave on the rest.
    """

    def __init__(
        self, job: Job[History], mesh: Mesh, held: SecondOrderResponse, added: Loads, **options: Any
    ) -> None:
        super().__init__(job, mesh, held, added, **options)
        name, mesh, solution = job.spec.remove or "", self.mesh, held.solution
        connectors, idle = _what_is_left(job.structure, name)
        own, self.gone = (
            mesh.member == job.structure.members.index[name],
            np.zeros(len(mesh.unilateral), bool),
        )
        self.gone[: len(own) + len(connectors)] = np.append(own, ~connectors)
        damaged, dead = _without(mesh, self.gone, idle)
        history = {
            family: kept[~self.gone[mesh.groups[family]]] if self.gone[mesh.groups[family]].any() else kept
            for family, kept in solution.state.history.items()
            if family in damaged.groups
        }
        system, state = replace(solution.system, mesh=damaged), solution.state._replace(history=history)
        balance, stiffness = system.linearise(solution.order, state, self.loading, symmetric=True)
        multipliers = np.flatnonzero(dead)[np.flatnonzero(dead) >= mesh.multipliers.start]
        stiffness.values[mesh.pattern.diagonal[multipliers]] = -np.eye(6)
        self.mesh, self.stiffness = replace(mesh, held=damaged.held), stiffness
        self.mass = self.mass.plus(-1.0, mass_of(self, np.flatnonzero(own)))
        _refuse_unheld(job, mesh, balance.residual / solution.force_scale, idle)
        self.unbalanced = self.mesh.free(solution.balance.residual - balance.residual) * ~dead[:, None]
        is_slack = not solution.state.active[: len(own)][own].any()
        if is_slack or mesh.force(self.unbalanced) <= _IDLE * solution.force_scale:
            raise SolveError(
                f"member {shown(name)} carries no force under the initial load, so nothing moves when it "
                "breaks. Name another"
            )
        if self.tangent.indefinite != 0:
            raise SolveError(f"without member {shown(name)} the structure buckles under the initial load")


class SuddenLoss(Pattern):
    def __init__(self, influences: InfluenceSolver, basis: Basis) -> None:
        motions = basis.motions
        assert isinstance(motions, DamagedMotions)
        self._linearised, self._gone, self._ends = influences.linearised, motions.gone, motions.about.ends
        self._loose = motions.mesh.held & ~motions.about.mesh.held
        super().__init__(basis, motions.tangent.solve(motions.unbalanced), [(0.0, 1.0)])

    def refuse_absent(self, gauge: Gauge) -> None:
        structure, name, quantity = self._job.structure, self._job.spec.remove, gauge.quantity
        sections, lost = quantity.section if quantity else gauge.sections, structure.members.index[name]
        if lost == gauge.member or (sections is not None and lost in sections.member):
            raise wrong_input(f"{shown(name)} is the member that breaks; name another")
        node, value = quantity and quantity.node, gauge.static_value
        if node and value in FREEDOMS and self._loose[structure.node(node), FREEDOMS.index(value)]:
            cause = f"without member {shown(name)} nothing holds node {shown(node)} in {value}"
            raise wrong_input(f"{cause}; ask for another place")

    def remaining(self, part: Part) -> Part:
        """A reaction no longer has the forces of what is gone."""
        weights = part.wanted.weights.copy()
        weights[self._gone[part.wanted.element], :, WIDTH:] = 0.0
        return part._replace(wanted=part.wanted._replace(weights=weights))

    def _released(self, part: Part) -> Floats:
        """[row] what the member gave to each, while it was whole."""
        wanted, gone = part.wanted, self._gone[part.wanted.element]
        shares = (wanted.weights[gone, :, WIDTH:] * self._ends[wanted.element[gone]]).sum(axis=(1, 2))
        return np.bincount(wanted.row[gone], shares, wanted.size).astype(np.float64)[part.rows]

    def static(self, part: Part) -> Floats:
        rest = self._linearised.along(self.remaining(part).wanted, self.displacement.reshape(-1, 1))
        return rest[part.rows, 0] - self._released(part)

    def static_in_modes(self, part: Part, modal: Floats) -> Floats:
        return super().static_in_modes(part, modal) - self._released(part)
