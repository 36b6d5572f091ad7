"""Displacements, forces and reactions of plates."""

from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT
from intrados.elements.shell.shells import NO_STRAIN, ShellForces, Shells
from intrados.errors import Fault, ModelError, wrong_input
from intrados.fem.results.plate_recovery import Recovery
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.plates import held_edges
from intrados.fem.structure.supports import Supports
from intrados.geometry.plates.patches import holders
from intrados.model import FREEDOMS, REACTIONS
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.model.schema.plates import edge_supports
from intrados.model.wording import shown, suggest
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, norm, spin_matrix


class PlateField(NamedTuple):
    """Values at the corners of the shells. Where forces jump, a node comes once for each side."""

    points: Floats  # [point, 3] on the middle surface, undeformed
    cells: Ints  # [shell, 4] points; a triangle repeats its third
    plate: Ints  # [shell] its plate's place in the model
    at: Floats  # [shell, 4, 2] the positions of its corners on that plate
    values: Floats  # [point, value in `PLATE_VALUES`]


def position_on(at: object, triangle: bool) -> tuple[float, float]:
    if (
        isinstance(at, tuple | list | np.ndarray)
        and len(at) == 2
        and all(isinstance(one, Real) for one in at)
    ):
        u, v = map(float, at)
        if 0 <= u <= 1 and 0 <= v <= (1 + 1e-9 - u if triangle else 1):
            return u, v
    mend = "give the fractions along AB and along AD, such as (0.5, 0.5)"
    raise ModelError([Fault(("at",), f"{at!r} is no position on the plate; {mend}")])


class EdgeShare(NamedTuple):
    nodes: Ints
    parts: Floats  # [node, 6, 6] from the node's reaction to the edge's
    ends: Ints  # the nodes of its chord


def edge_shares(shells: Shells, supports: Supports, points: Floats) -> dict[tuple[int, str], EdgeShare]:
    """By plate and edge. Edges that hold one node share its reaction by their lengths there."""
    whole, edges, grid = np.zeros(supports.fixed.shape), [], shells.grid
    for edge in held_edges(shells):
        nodes, lengths = edge.sides.ravel(), norm(np.diff(grid.points[edge.sides], axis=1)).repeat(2)
        share = np.outer(lengths, np.isin(FREEDOMS, edge.support.fix)) * supports.by_edges[nodes]
        np.add.at(whole, nodes, share)
        edges.append((edge, nodes, share))
    found = {}
    for edge, nodes, share in edges:
        axes, ends = supports.axes(nodes), grid.surfaces.edge_nodes(edge.plate, edge.name)
        parts = (axes.swapaxes(1, 2) * (share / np.where(share > 0, whole[nodes], 1.0))[:, None]) @ axes
        parts[:, 3:] += spin_matrix(points[nodes] - points[ends].mean(axis=0)) @ parts[:, :3]
        found[edge.plate, edge.name] = EdgeShare(nodes, parts, ends)
    return found


class PlateResults:
    """Of one solution. Each part is found when it is first asked for."""

    def __init__(self, solution: Solution) -> None:
        shells = solution.mesh.topology.layout.shells
        assert shells
        self._solution = solution
        self.shells: Shells = shells

    @cached_property
    def nodal(self) -> ShellForces:
        """Without the loads on the shells, which go straight to the nodes."""
        solution, imperfect = self._solution, self._solution.system.imperfect
        parts = [solution.loads.shell_strains, imperfect.shell_free if imperfect else None]
        free = [one for one in parts if one is not None]
        state = solution.state.u, solution.state.quaternions
        return self.shells.forces(solution.order, *state, np.sum(free, axis=0) if free else NO_STRAIN)

    @cached_property
    def means(self) -> Floats:
        """[shell, 8] `PLATE_FORCES`"""
        return self.shells.mean_forces(self.nodal.local)

    def motions(self, nodes: Ints, arms: Floats) -> Floats:
        """[node, 6] of the points at the ends of rigid arms, from the stress-free shape."""
        solution, imperfect = self._solution, self._solution.system.imperfect
        u, q = solution.state.u[nodes], solution.state.quaternions[nodes]
        if solution.order != TANGENT:
            return np.column_stack([u[:, :3] + cross(u[:, 3:], arms), u[:, 3:]])
        moved = rotations.rotate(q, arms)
        if imperfect:
            rest = imperfect.state.quaternions[nodes]
            u, arms = u - imperfect.state.u[nodes], rotations.rotate(rest, arms)
            q = rotations.compose(q, rotations.inverse(rest))
        return np.column_stack([u[:, :3] + moved - arms, rotations.to_vector(q, u[:, 3:])])

    @cached_property
    def _recovery(self) -> Recovery:
        return Recovery.of(self._solution.mesh.topology)

    @cached_property
    def field(self) -> PlateField:
        shells, recovery, loads = self.shells, self._recovery, self._solution.loads
        arms = np.zeros((len(recovery.node), 3))
        np.add.at(arms, recovery.cells, shells.arms[shells.rows, None])
        arms /= np.bincount(recovery.cells.ravel())[:, None]
        loaded = self._solution.mesh.topology.skeleton.alias[loads.nodes.node]
        values = np.hstack([self.motions(recovery.node, arms), recovery.forces(self.means, loaded)])
        points, grid = shells.grid.points[recovery.node] + arms, shells.grid
        return PlateField(points, recovery.cells, grid.plate[shells.rows], grid.uv[shells.rows], values)

    def _refuse_absent(self, p: int, what: str) -> ModelError:
        stage, name = self._solution.mesh.topology.stage, shown(self.shells.grid.surfaces.names[p])
        cause = f"{what}plate {name} is not there at stage {shown(stage.name if stage else '')}"
        return ModelError([Fault((), f"{cause}; name what stands then, or another stage")])

    def value(self, plate: str, value: str, at: object, edge: str | None) -> float:
        """At a position, or else the reaction of an edge."""
        surfaces = self.shells.grid.surfaces
        p, known = surfaces.index[plate], PLATE_VALUES if edge is None else REACTIONS
        if value not in known:
            where = "on a plate" if edge is None else "of an edge"
            raise wrong_input(f"there is no value {shown(value)} {where}; {suggest(str(value), known)}")
        if edge is None:
            return self._at(p, position_on(at, bool(surfaces.triangle[p])), value)
        if edge not in edge_supports(surfaces.given[p]):
            raise wrong_input(
                f"plate {shown(plate)} has no supported edge {shown(edge)}; name one that it has"
            )
        if (p, edge) not in self.edge_reactions:
            raise self._refuse_absent(p, f"edge {edge} of ")
        return float(self.edge_reactions[p, edge][REACTIONS.index(value)])

    def _at(self, p: int, uv: tuple[float, float], value: str) -> float:
        """Where a force jumps, it is that of the side on which it is larger."""
        shells, column = self.shells, PLATE_VALUES.index(value)
        rows = shells.grid.rows_of(p)
        rows, shapes = holders(shells.grid, rows[shells.standing[rows]], np.array(uv))
        if not len(rows):
            raise self._refuse_absent(p, "that part of ")
        if value in FREEDOMS:
            corners = self.motions(shells.grid.nodes[rows].ravel(), shells.arms[rows].repeat(4, axis=0))
            return float((corners[:, column].reshape(-1, 4) * shapes).sum() / len(rows))
        sides = (
            self.field.values[self.field.cells[np.searchsorted(shells.rows, rows)], column] * shapes
        ).sum(1)
        return float(sides[np.argmax(np.abs(sides) >= (1 - 1e-6) * np.abs(sides).max())])

    def extremes(self, plates: Ints, value: str) -> list[tuple[float, int, tuple[float, float]]]:
        """The least and the greatest on some plates, each with its plate and its position."""
        field = self.field
        if not len(rows := np.flatnonzero(np.isin(field.plate, plates))):
            raise self._refuse_absent(int(plates[0]), "")
        values, found = field.values[field.cells[rows], PLATE_VALUES.index(value)], []
        for signed in (-values, values):
            first = np.argmax(signed >= signed.max() - 1e-9 * np.abs(values).max())
            row, corner = np.divmod(first, 4)
            u, v = field.at[rows[row], corner].tolist()
            found.append((float(values[row, corner]), int(field.plate[rows[row]]), (u, v)))
        return found

    @cached_property
    def _shares(self) -> tuple[dict[tuple[int, str], Floats], Floats]:
        """The reaction of each edge; and [node, 6] what that leaves to the nodes' own supports."""
        solution, topology = self._solution, self._solution.mesh.topology
        supports, reactions = topology.supports, solution.reactions
        moved = solution.state.u[: len(reactions), :3] * (solution.order == TANGENT)
        shares = edge_shares(self.shells, supports, topology.skeleton.points + moved).items()
        found = {key: np.einsum("nij,nj->i", one.parts, reactions[one.nodes]) for key, one in shares}
        return found, supports.to_global(supports.to_own(reactions) * ~supports.by_edges)

    @property
    def edge_reactions(self) -> dict[tuple[int, str], Floats]:
        """By plate and edge: the forces on the structure, and their moment about the middle of its chord."""
        return self._shares[0]

    def node_reaction(self, node: int) -> Floats:
        return np.array(self._shares[1][node])
