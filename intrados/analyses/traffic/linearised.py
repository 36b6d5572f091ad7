"""The response to small loads about one state, as sparse matrices.

    values = R inverse(K) F + L

F holds the nodal forces of each unit load, R the change of the values with each degree of freedom (dof), and
L what a load does to its own element when the nodes are held. By reciprocity, K is solved for the columns of
F or for the rows of R, whichever are fewer. R, F and L all come from the element routine itself, run on
each element in isolation, so they hold on the deformed shape too.

Each end of an element has the values of `recovery`, and then its force on global axes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sparse

from intrados.analyses.traffic.quantity import SAME_PLACE, Sections, containing, weights_of
from intrados.elements.family import ELASTIC, TANGENT, Ends
from intrados.elements.open_beam.interior import EndSections
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System, element_forces
from intrados.fem.results.recovery import BIMOMENT, SIGNS, UNIFORM_TORSION, WARPING_TORQUE, WIDTH
from intrados.fem.results.response import NODE_VALUES
from intrados.fem.solvers.eigenpairs import start_vector
from intrados.fem.solvers.equilibrium import Solution, refuse_on_props
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import rows_of, stacked
from intrados.loads.table import MemberLoads, no_loads
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, dot, keys, norm

_DIFFERENCE_STEP = 1e-5  # of central differences: radians, or a fraction of an element's length
_MOST_KEPT = 40_000_000  # numbers in the displacements under all unit loads
_AT_ONCE = 16  # solves
PER_END = WIDTH + 6
_PER_ELEMENT = 2 * PER_END
_JUMPING = [0, 1, 2, 3, WARPING_TORQUE]  # under a point load


class Functionals(NamedTuple):
    """Linear functionals of the response: values that are each a sum of weighted values at element ends."""

    size: int
    row: Ints
    element: Ints
    end: Ints
    weights: Floats  # [entry, PER_END]
    inside: Sections | None = None  # the one section, if it is on no node


@dataclass
class UnitLoads:
    forces: sparse.csr_array  # F, a row for each load
    local: sparse.csr_array  # [element x 2 x PER_END, load]
    column: Ints  # [point load] the load that it is part of
    element: Ints
    t: Floats
    solved: Floats | None = None  # [dof, load]


class Linearised:
    """The equations linearised about the solution `held`; with None, first order with every cable taut."""

    def __init__(self, structure: Structure, mesh: Mesh, held: Solution | None) -> None:
        mesh = mesh.released if held else mesh.propped
        self._structure, self._width = structure, 6 * mesh.elements.blocks.shape[1]
        self.mesh, self.held, self._order = mesh, held, TANGENT if held else ELASTIC
        self._state = held.balance.state if held else State.at_rest(mesh)
        self._nothing = no_loads(mesh.topology.members)
        (self._loading,) = place(mesh, held.loads if held else self._nothing)
        matrix = System(mesh).linearise(self._order, self._state, self._loading)[1]
        self._symmetric, self._tangent = matrix.skew is None, Tangent(mesh, matrix.copy())
        self._propped = matrix if mesh.topology.props is not None and not held else None
        force = start_vector(mesh) * mesh.scale**2
        u = self._tangent.solve(force)
        error = mesh.motion(self._tangent.solve(force - matrix.times(u)))
        if self._tangent.unstable != 0 or not error <= 1e-4 * mesh.motion(u):
            raise SolveError(f"rounding would spoil the influence lines. {mesh.topology.rounding_advice()}")

    def _blocks(self, rows: Ints) -> Ints:
        """[element, width] with the first node in place of a block that it lacks."""
        blocks = self.mesh.elements.blocks[rows]
        return np.where(blocks >= 0, blocks, blocks[:, :1])

    def _in_isolation(self, rows: Ints, loading: Loading, steps: Floats) -> tuple[Floats, Floats]:
        """[step, element, 2, PER_END] values and [step, element, dof] forces, after each [element, dof] step.

        Each element is given blocks of its own, so that it moves alone.
        """
        mesh, whole, every = self.mesh, self._state, np.tile(rows, len(steps))
        blocks, groups, given = self._blocks(every), mesh.by_family(every), mesh.elements
        own = np.arange(blocks.size).reshape(blocks.shape)
        elements = given._replace(nodes=own[:, :2].copy(), chord=given.chord[every], shape=given.shape[every])
        multiplier = np.where(given.multiplier[every] < 0, -1, own[:, -1])
        elements = elements._replace(blocks=own, multiplier=multiplier)
        kept = {one: history for one, history in whole.history.items() if one in groups}
        history = {one: kept[one][np.searchsorted(mesh.groups[one], every[groups[one]])] for one in kept}
        quaternions = whole.quaternions.take(blocks.ravel(), axis=0, mode="clip")
        state = State(whole.u[blocks.ravel()], quaternions, whole.active[every], history, whole.time)
        state = state.moved(steps.reshape(-1, 6))
        free, warped = (part[every] if len(part) else part for part in (loading.free, loading.warped))
        loading = loading._replace(loaded=loading.loaded[every], free=free, warped=warped)
        forces = element_forces(self._order, groups, elements, state, loading)
        u, q = state.u[own[:, :2]], state.quaternions[own[:, :2] if self.held else own[:0, :2]]
        if self.held:
            u[..., 3:] = rotations.to_vector(q, u[..., 3:])
        ends = Ends(forces.ends, u, q, forces.warping)
        values = np.concatenate([self._at_sections(every, ends), forces.ends], axis=-1)
        shape = len(steps), len(rows)
        return values.reshape(*shape, 2, PER_END), forces.internal.reshape(*shape, -1)

    def _at_sections(self, rows: Ints, ends: Ends) -> Floats:
        """[element, 2, WIDTH] the section forces and displacements. A connector has no section forces."""
        mesh, out = self.mesh, np.zeros((len(rows), 2, WIDTH))
        out[..., 6:12] = ends.motions
        real = np.flatnonzero(rows < len(mesh.member))
        for family, places in mesh.by_family(rows[real]).items():
            some, own = real[places], rows[real[places]]
            chosen = Ends(*(part[some] if len(part) else part for part in ends))
            forces, out[some, :, 6:12], q, _ = family.end_sections(mesh.elements.chord[own], chosen)
            face = (forces * [[-1.0], [1.0]]).reshape(-1, 2, 2, 3)
            face = rotations.rotate(rotations.inverse(q[:, :, None]), face) if self.held else face
            axes = mesh.topology.members.axis(mesh.member[own], mesh.span[own]).axes
            wrench = family.carries * (face @ axes.swapaxes(2, 3)).reshape(-1, 2, 6)
            out[some, :, :6], out[some, :, BIMOMENT:] = SIGNS * wrench, wrench[..., 3:4] * UNIFORM_TORSION
            if family.warps:
                row, sections = self._open_ends
                out[some, :, BIMOMENT:] = rows_of(sections, row[own]).torques(wrench, chosen)
        return out

    @cached_property
    def _open_ends(self) -> tuple[Ints, EndSections]:
        """Each element's row in the sections at the ends of those that warp."""
        mesh, row = self.mesh, np.zeros(len(self.mesh.member), dtype=np.int64)
        batches = list(mesh.batches(mesh.warping_rows))
        row[np.concatenate(batches)] = np.arange(len(mesh.warping_rows))
        return row, stacked(*(EndSections.of(mesh.sample(rows).samples) for rows in batches))

    def _rates(self, rows: Ints) -> Floats:
        """[degree of freedom of the element, element, 2, PER_END]"""
        mesh, sizes = self.mesh, np.ones((len(rows), self._width))
        if self.held:
            lengths, sizes = norm(mesh.elements.chord[rows]), 1 / mesh.scales[self._blocks(rows)]
            sizes[:, :2, :3] = np.maximum(lengths, mesh.lengths.min())[:, None, None]
            sizes = _DIFFERENCE_STEP * sizes.reshape(len(rows), -1)
        steps = np.eye(self._width)[:, None] * sizes
        values = self._in_isolation(rows, self._loading, steps)[0]
        if self.held:
            values = (values - self._in_isolation(rows, self._loading, -steps)[0]) / 2
        return np.asarray(values / sizes.T[..., None, None])

    def unit_loads(self, count: int, column: Ints, where: MemberLoads) -> UnitLoads:
        """`count` load cases, made of the point loads `where`, each of which belongs to its `column`."""
        mesh, size = self.mesh, self.held.force_scale if self.held else 1.0
        element = np.searchsorted(mesh.starts, keys(where.member, where.span[:, 0] + SAME_PLACE)) - 1
        t, (low, high) = where.span[:, 0], mesh.span[element].T
        t = np.where(t - low <= SAME_PLACE, low, np.where(high - t <= SAME_PLACE, high, t))
        where = where._replace(span=np.column_stack([t, t]))
        order, rank = np.argsort(element, kind="stable"), np.empty(len(element), dtype=np.int64)
        rank[order] = np.arange(len(order)) - np.searchsorted(element[order], element[order])
        values, forces = np.empty((len(element), 2, PER_END)), np.empty((len(element), self._width))
        for chosen in (np.flatnonzero(rank == i) for i in range(rank.max() + 1)):  # one load to an element
            some, still = rows_of(where, chosen), np.zeros((1, len(chosen), self._width))
            loads = self._nothing._replace(members=some._replace(values=size * some.values))
            loadings = place(mesh, loads, self._nothing)
            loaded, bare = (self._in_isolation(element[chosen], one, still) for one in loadings)
            values[chosen] = (loaded[0][0] - bare[0][0]) / size
            forces[chosen] = (bare[1][0] - loaded[1][0]) / size
        on = np.flatnonzero((t == low) | (t == high))  # such a load stands on the node, outside the element
        end = (t[on] == high[on]).astype(np.int64)
        wrench = self._on_nodes(rows_of(where, on), mesh.elements.nodes[element[on], end])
        values[on], forces[on] = 0.0, 0.0
        values[on, end, WIDTH:], forces.reshape(len(forces), -1, 6)[on, end] = -wrench, wrench
        places = (
            (_PER_ELEMENT * element[:, None] + np.arange(_PER_ELEMENT)).ravel(),
            column.repeat(_PER_ELEMENT),
        )
        local = sparse.csr_array(
            (values.ravel(), places), shape=(_PER_ELEMENT * len(mesh.elements.nodes), count)
        )
        by_dof = self._by_dof(count, column, element, forces)
        if self._propped:  # a random sum of the loads rests on the props if any one does
            total = (np.random.default_rng(0).uniform(1, 2, count) @ by_dof).reshape(-1, 6)
            residual = self._propped.times(self._tangent.solve(total)) - total
            refuse_on_props(mesh, residual, 100 * mesh.force(total), "Give it its tension with `initial`")
        return UnitLoads(by_dof, local, column, element, t)

    def _on_nodes(self, loads: MemberLoads, nodes: Ints) -> Floats:
        axes = self.mesh.topology.members.axis(loads.member, loads.span[:, :1]).axes[:, 0]
        arm, force = (loads.offset[:, None] @ axes[:, 1:])[:, 0], loads.values[:, 0, :3]
        if self.held:
            arm = rotations.rotate(self._state.quaternions[nodes], arm)
        return np.column_stack([force, cross(arm, force)])

    def _by_dof(self, count: int, row: Ints, element: Ints, entries: Floats) -> sparse.csr_array:
        """[row, dof] from [entry, dof of its element]."""
        places = row.repeat(self._width), (6 * self._blocks(element)[..., None] + np.arange(6)).ravel()
        return sparse.csr_array((entries.ravel(), places), shape=(count, self.mesh.held.size))

    def _solve(self, forces: sparse.csr_array) -> Floats:
        """[dof, row]"""
        out = np.empty(forces.shape[::-1])
        for i in range(0, forces.shape[0], _AT_ONCE):
            some = forces[i : i + _AT_ONCE].toarray()
            solved = self._tangent.solve(some.reshape(len(some), -1, 6))
            out[:, i : i + _AT_ONCE] = solved.reshape(some.shape).T
        return out

    def expect(self, values: int, loads: UnitLoads) -> None:
        """Solve for the loads, if that is less work than a solve for each of so many values."""
        count, dofs = loads.forces.shape
        fewer = count < values and count * dofs <= _MOST_KEPT
        if loads.solved is None and (fewer or not self._symmetric):
            loads.solved = self._solve(loads.forces)

    def ordinates(self, wanted: Functionals, loads: UnitLoads) -> Floats:
        """[value, load]"""
        rows, which = np.unique(wanted.element, return_inverse=True)
        rates = dot(self._rates(rows)[:, which, wanted.end], wanted.weights).T
        change = self._by_dof(wanted.size, wanted.row, wanted.element, rates)
        self.expect(wanted.size, loads)
        out = (loads.forces @ self._solve(change)).T if loads.solved is None else change @ loads.solved
        columns = (_PER_ELEMENT * wanted.element + PER_END * wanted.end)[:, None] + np.arange(PER_END)
        places = wanted.row.repeat(PER_END), columns.ravel()
        picked = sparse.csr_array((wanted.weights.ravel(), places), shape=(wanted.size, loads.local.shape[0]))
        out = out + (picked @ loads.local).toarray()
        return np.asarray(out + self._jump(wanted, wanted.inside, loads) if wanted.inside else out)

    def _jump(self, wanted: Functionals, section: Sections, loads: UnitLoads) -> Floats:
        """The correction that makes a step of the ramp that interpolation between an element's ends gives.

        A load before the section counts with the forces at the element's end, and one after it with those at
        its start.
        """
        (element,), (fraction,) = containing(self.mesh, section)
        weights = np.zeros((wanted.size, PER_END))
        np.add.at(weights, wanted.row, wanted.weights)
        start, end = (
            loads.local[_PER_ELEMENT * element : _PER_ELEMENT * element + _PER_ELEMENT]
            .toarray()
            .reshape(2, PER_END, -1)[:, _JUMPING]
        )
        own, passed = loads.element == element, np.zeros(start.shape[1])
        passed[loads.column[own]] = loads.t[own] < section.t + np.where(section.after, 1, -1) * SAME_PLACE
        return np.asarray(weights[:, _JUMPING] @ (end - start) * (passed - fraction))

    def rounding(self, wanted: Functionals) -> Floats:
        """[value] the size below which the ordinates of a force are only rounding."""
        wrench = np.repeat([1.0, self.mesh.topology.size], 3)
        sizes = np.zeros(wanted.size)
        per_value = np.concatenate([wrench, np.zeros(6), [wrench[3] ** 2 / 10, wrench[3], wrench[3]], wrench])
        np.maximum.at(sizes, wanted.row, np.abs(wanted.weights) @ per_value)
        return (1e-7 if self.held else 1e-9) * sizes

    def on_members(self, names: list[str], sections: Sections) -> Functionals:
        """Each value in turn. Only a lone section may lie inside an element: a bar, or a very short one."""
        weights = np.zeros((len(names), len(sections.t), PER_END))
        for i, name in enumerate(names):
            weights[i, :, :WIDTH] = weights_of(self._structure, name, sections)
        return self.weighted(weights, sections)

    def weighted(self, weights: Floats, sections: Sections) -> Functionals:
        """The same, for values that are given by their [value, section, PER_END] weights."""
        element, fraction = containing(self.mesh, sections)
        fractions = np.tile(np.column_stack([1 - fraction, fraction]), (len(weights), 1))
        row, end = np.nonzero(fractions)
        weighted = weights.reshape(-1, PER_END)[row] * fractions[row, end, None]
        inside = sections if len(fraction) == 1 and 0 < fraction[0] < 1 else None
        return Functionals(len(fractions), row, element[row % len(element)], end, weighted, inside)

    def at_node(self, names: list[str], node: str) -> Functionals:
        """A reaction is the sum of the forces on the elements that meet there."""
        mesh, nodes = self.mesh, self.mesh.elements.nodes
        element, end = np.nonzero(nodes[: len(nodes) - len(mesh.grounds)] == mesh.topology.node(node))
        weights = np.zeros((len(names), len(element), PER_END))
        for i, column in enumerate(NODE_VALUES[name] for name in names):
            weights[i, slice(None) if column < 6 else slice(1), column + WIDTH * (column < 6)] = 1.0
        count = len(names)
        row = np.arange(count).repeat(len(element))
        return Functionals(
            count, row, np.tile(element, count), np.tile(end, count), weights.reshape(-1, PER_END)
        )
