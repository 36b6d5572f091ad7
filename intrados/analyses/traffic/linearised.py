"""The response to small loads about one state.

    values = R inverse(K) F + L

F holds the nodal forces of each unit load, R the change of the values with each degree of freedom (dof), and
L what a load does to its own element when the nodes are held. By reciprocity, K is solved for the columns of
F or for the rows of R, whichever are fewer. R, F and L all come from the element routine itself, run on
each element in isolation, so they hold on the deformed shape too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from intrados.analyses.traffic.functionals import PER_END, Functionals, Inside
from intrados.analyses.traffic.quantity import SAME_PLACE
from intrados.elements.family import ELASTIC, TANGENT, Ends
from intrados.elements.loading import ElementLoads
from intrados.elements.open_beam.interior import EndSections
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State, System, element_forces
from intrados.fem.results.recovery import BIMOMENT, SIGNS, UNIFORM_TORSION, WIDTH
from intrados.fem.solvers.eigenpairs import start_vector
from intrados.fem.solvers.equilibrium import Solution, refuse_on_props
from intrados.fem.solvers.tangent import Tangent
from intrados.loads.pruning import rows_of, stacked
from intrados.loads.table import MemberLoads, no_loads
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, expand, keys, norm
from intrados.numerics.compiled import kernel

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DIFFERENCE_STEP = 1e-5  # of central differences: radians, or a fraction of an element's length
MOST_KEPT = 40_000_000  # numbers in the displacements under all unit loads
_AT_ONCE = 16  # solves
_PER_ELEMENT = 2 * PER_END


@dataclass
class UnitLoads:
    """`count` load cases, made of point loads that are in the order of their elements."""

    count: int
    column: Ints  # [point load] the case that it is part of
    element: Ints
    t: Floats
    forces: Floats  # [point load, dof of its element] F
    local: Floats  # [point load, 2 x PER_END] L
    solved: Floats | None = None  # [dof, case]
    asked: int = 0  # the values that have been solved for one by one
    on_plates: "csr_array | None" = None  # [case, 4 x shell] further loads, downward on the corners
    nodal: "csr_array | None" = None  # [case, dof] with plates, F of all the loads


@kernel
def _add_rows(out: Floats, row: Ints, index: Ints, weights: Floats, table: Floats) -> None:
    """Add the rows index[entry] of `table`, times weights[entry], to out[row[entry]]."""
    for entry in range(len(row)):
        total = out[row[entry]]
        for k in range(index.shape[1]):
            weight, term = weights[entry, k], table[index[entry, k]]
            if weight != 0.0:
                for j in range(len(total)):
                    total[j] += weight * term[j]


def _summed(count: int, row: Ints, index: Ints, weights: Floats, table: Floats) -> Floats:
    """A sparse matrix of `count` rows, times `table`. scipy's take longer to make than this does to run."""
    out = np.zeros((count, table.shape[1]))
    row, index = np.ascontiguousarray(row), np.ascontiguousarray(index)
    _add_rows(out, row, index, np.ascontiguousarray(weights), np.ascontiguousarray(table))
    return out


def _own_loads(element: Ints, weights: Floats, loads: UnitLoads) -> tuple[Ints, Ints, Floats]:
    """Each pair of an entry and a point load on its element, and L for that pair."""
    first, last = (np.searchsorted(loads.element, element, side=side) for side in ("left", "right"))
    entry, step = expand(last - first)
    load, weights = first[entry] + step, weights.reshape(-1, _PER_ELEMENT)
    found = np.zeros(len(load))
    for k in np.flatnonzero(weights[last > first].any(axis=0)):
        found += weights[entry, k] * loads.local[load, k]
    return entry, load, found


def jumps(inside: Inside, loads: UnitLoads) -> Floats:
    """[row of `inside`, case] by how much a load does more before the section than it would after it."""
    entry, load, found = _own_loads(inside.element, inside.jump, loads)
    out = np.zeros((len(inside.row), loads.count))
    np.add.at(out, (entry, loads.column[load]), found)
    return out


class Linearised:
    """The equations linearised about the solution `held`; with None, first order with every cable taut.

    With `taut`, each cable that is slack in `held` is shortened by its gap, so that it counts again.
    """

    def __init__(self, mesh: Mesh, held: Solution | None, *, taut: bool = False) -> None:
        mesh = mesh.released if held else mesh.propped
        self._width = 6 * mesh.elements.blocks.shape[1]
        self.mesh, self.held, self._order = mesh, held, TANGENT if held else ELASTIC
        self._state = held.balance.state if held else State.at_rest(mesh)
        self._nothing = no_loads(mesh.topology.members)
        (self._loading,) = place(mesh, held.loads if held else self._nothing)
        self.gaps = np.zeros(len(mesh.unilateral))  # [element] of the cables that are slack in `held`
        if held and (slack := mesh.unilateral & (self._state.active < 1)).any():
            self.gaps[slack] = -self._loading.strained(held.balance.forces.deformation)[slack, 0]
            if taut:
                self._loading = self._shortened(self.gaps)
                self._state = self._state._replace(active=np.where(slack, 1.0, self._state.active))
        self._known = np.empty(0, dtype=np.int64), np.empty((0, _PER_ELEMENT, self._width))
        matrix = self._solved_with(System(mesh).linearise(self._order, self._state, self._loading)[1])
        self._symmetric, self._tangent = matrix.skew is None, Tangent(mesh, matrix.copy())
        self._propped = matrix if mesh.topology.props is not None and not held else None
        force = start_vector(mesh) * mesh.scale**2
        u = self._tangent.solve(force)
        error = mesh.motion(self._tangent.solve(force - matrix.times(u)))
        if self._tangent.unstable != 0 or not error <= 1e-4 * mesh.motion(u):
            raise SolveError(f"rounding would spoil the influence lines. {mesh.topology.rounding_advice()}")

    def _solved_with(self, matrix: Matrix) -> Matrix:
        return matrix

    def _shortened(self, by: Floats) -> Loading:
        """The loading, with each element shorter `by` so much."""
        free = self._loading.free
        free = free.copy() if len(free) else np.zeros((len(by), self.mesh.elements.width))
        free[:, 0] -= by
        return self._loading._replace(free=free)

    def _blocks(self, rows: Ints) -> Ints:
        """[element, width] with the first node in place of a block that it lacks."""
        blocks = self.mesh.elements.blocks[rows]
        return np.where(blocks >= 0, blocks, blocks[:, :1])

    def _in_isolation(
        self, rows: Ints, loading: Loading, steps: Floats, loaded: Ints | None = None
    ) -> tuple[Floats, Floats]:
        """[step, element, 2, PER_END] values and [step, element, dof] forces, after each [element, dof] step.

        Each element is given blocks of its own, so that it moves alone. `loaded` replaces the rows of
        the loading that the elements have in each step.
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
        loaded = loading.loaded[every] if loaded is None else loaded
        loading = loading._replace(loaded=loaded, free=free, warped=warped)
        forces = element_forces(self._order, groups, elements, state, loading)
        u, q = state.u[own[:, :2]], state.quaternions[own[:, :2] if self.held else own[:0, :2]]
        if self.held:
            u[..., 3:] = rotations.to_vector(q, u[..., 3:])
        ends = Ends(forces.ends, u, q, forces.warping)
        values = np.concatenate([self.at_sections(every, ends), forces.ends], axis=-1)
        shape = len(steps), len(rows)
        return values.reshape(*shape, 2, PER_END), forces.internal.reshape(*shape, -1)

    def at_sections(self, rows: Ints, ends: Ends) -> Floats:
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
                out[some, :, BIMOMENT:] = self._open_ends(own).torques(wrench, chosen)
        return out

    def _open_ends(self, rows: Ints) -> EndSections:
        """The sections at the ends of these elements, which are of one family that warps."""
        distinct, which = np.unique(rows, return_inverse=True)
        found = (EndSections.of(self.mesh.sample(some).samples) for some in self.mesh.batches(distinct))
        return rows_of(stacked(*found), which)

    def _dofs(self, rows: Ints) -> Ints:
        """[element, dof of the element]"""
        return np.asarray(6 * self._blocks(rows)[..., None] + np.arange(6)).reshape(-1, self._width)

    def _rates(self, rows: Ints) -> Floats:
        """[element, 2 x PER_END, dof of the element] R. A search asks for the same elements many times."""
        known, rates = self._known
        if np.isin(rows, known).all():
            return rates[np.searchsorted(known, rows)]
        mesh, sizes = self.mesh, np.ones((len(rows), self._width))
        if self.held:
            lengths, sizes = norm(mesh.elements.chord[rows]), 1 / mesh.scales[self._blocks(rows)]
            sizes[:, :2, :3] = np.maximum(lengths, mesh.lengths.min())[:, None, None]
            sizes = DIFFERENCE_STEP * sizes.reshape(len(rows), -1)
        blocks = mesh.elements.blocks[rows]
        used = (blocks >= 0)[..., None] & (~mesh.held[blocks] | (blocks < len(mesh.points))[..., None])
        moves = np.flatnonzero(used.any(axis=0))  # a block for warping has only one degree of freedom
        steps = np.eye(self._width)[moves, None] * sizes
        values = self._in_isolation(rows, self._loading, steps)[0]
        if self.held:
            values = (values - self._in_isolation(rows, self._loading, -steps)[0]) / 2
        rates = np.zeros((len(rows), _PER_ELEMENT, self._width))
        rates[..., moves] = (
            values.reshape(len(moves), len(rows), -1).transpose(1, 2, 0) / sizes[:, None, moves]
        )
        self._known = rows, rates
        return rates

    def _fixed_ends(self, element: Ints, where: MemberLoads) -> tuple[Floats, Floats]:
        """L and F of point loads, which are in the order of their elements."""
        size, rank = self.held.force_scale if self.held else 1.0, np.arange(len(element))
        rank -= np.searchsorted(element, element)
        parts, loaded = list[ElementLoads](), np.empty(len(element), dtype=np.int64)
        for chosen in (np.flatnonzero(rank == i) for i in range(rank.max() + 1)):  # one load to an element
            some = rows_of(where, chosen)
            loads = self._nothing._replace(members=some._replace(values=size * some.values))
            (loading,) = place(self.mesh, loads)
            loaded[chosen] = loading.loaded[element[chosen]] + sum(len(part.force) for part in parts)
            parts.append(loading.elements)
        loading, still = loading._replace(elements=stacked(*parts)), np.zeros((2, len(element), self._width))
        values, forces = self._in_isolation(
            element, loading, still, np.append(loaded, np.full_like(loaded, -1))
        )
        return (values[0] - values[1]) / size, (forces[1] - forces[0]) / size

    def unit_loads(self, count: int, column: Ints, where: MemberLoads, share: Floats) -> UnitLoads:
        """`count` load cases. Of the equal point loads `where`, each gives its `share` to its `column`."""
        mesh = self.mesh
        element = np.searchsorted(mesh.starts, keys(where.member, where.span[:, 0] + SAME_PLACE)) - 1
        t, (low, high) = where.span[:, 0], mesh.span[element].T
        t = np.where(t - low <= SAME_PLACE, low, np.where(high - t <= SAME_PLACE, high, t))
        places = np.column_stack([element, t, where.offset])
        order = np.lexsort(places.T[::-1])
        new = np.diff(places[order], axis=0, prepend=np.inf).any(axis=1)  # lanes share their members
        where, distinct = where._replace(span=np.column_stack([t, t])), order[new]
        values, forces = self._of_distinct(element[distinct], rows_of(where, distinct))
        which, share = new.cumsum() - 1, share[order, None]
        parts = share * forces[which], share * values.reshape(len(values), -1)[which]
        loads = UnitLoads(count, column[order], element[order], t[order], *parts)
        if self._propped:  # a random sum of the loads rests on the props if any one does
            mixed = np.random.default_rng(0).uniform(1, 2, count)[loads.column, None] * loads.forces
            total = np.zeros(mesh.held.size)
            np.add.at(total, self._dofs(loads.element), mixed)
            self._refuse_on_props(total)
        return loads

    def shortenings(self, rows: Ints) -> UnitLoads:
        """A case for each of these bars, which are in order, in which it is shortened by 1."""
        mesh, count, by = self.mesh, len(rows), np.zeros(len(self.gaps))
        force = self.held.force_scale if self.held else 1.0
        by[rows] = force / mesh.elements.stiffness[mesh.elements.shape[rows], 0, 0]
        still, size = np.zeros((1, count, self._width)), by[rows, None]
        before, after = (self._in_isolation(rows, one, still) for one in (self._loading, self._shortened(by)))
        forces, values = (before[1] - after[1])[0] / size, (after[0] - before[0]).reshape(count, -1) / size
        return UnitLoads(count, np.arange(count), rows, mesh.span[rows, 0], forces, values)

    def _refuse_on_props(self, forces: Floats) -> None:
        assert self._propped
        mesh, total = self.mesh, forces.reshape(-1, 6)
        residual = self._propped.times(self._tangent.solve(total)) - total
        refuse_on_props(mesh, residual, 100 * mesh.force(total), "Give it its tension with `initial`")

    def _of_distinct(self, element: Ints, where: MemberLoads) -> tuple[Floats, Floats]:
        values, forces = np.zeros((len(element), 2, PER_END)), np.zeros((len(element), self._width))
        at_end = where.span == self.mesh.span[element]
        if len(rows := np.flatnonzero(~at_end.any(axis=1))):
            values[rows], forces[rows] = self._fixed_ends(element[rows], rows_of(where, rows))
        on, end = np.nonzero(at_end)  # such a load stands on the node, outside the element
        if len(on):
            wrench = self._on_nodes(rows_of(where, on), self.mesh.elements.nodes[element[on], end])
            values[on, end, WIDTH:], forces.reshape(len(forces), -1, 6)[on, end] = -wrench, wrench
        return values, forces

    def _on_nodes(self, loads: MemberLoads, nodes: Ints) -> Floats:
        axes = self.mesh.topology.members.axis(loads.member, loads.span[:, :1]).axes[:, 0]
        arm, force = (loads.offset[:, None] @ axes[:, 1:])[:, 0], loads.values[:, 0, :3]
        if self.held:
            arm = rotations.rotate(self._state.quaternions[nodes], arm)
        return np.column_stack([force, cross(arm, force)])

    def _solve(self, count: int, case: Ints, dofs: Ints, forces: Floats) -> Iterator[tuple[slice, Floats]]:
        """Some cases at a time, with their [dof, case] displacements. `forces` are [entry, its `dofs`]."""
        size = self.mesh.held.size
        for i in range(0, count, _AT_ONCE):
            chosen, some = (case >= i) & (case < i + _AT_ONCE), min(_AT_ONCE, count - i)
            places = dofs[chosen] + size * (case[chosen, None] - i)
            whole = np.asarray(np.bincount(places.ravel(), forces[chosen].ravel(), some * size), np.float64)
            yield slice(i, i + some), self._tangent.solve(whole.reshape(some, -1, 6)).reshape(some, size).T

    def expect(self, values: int, loads: UnitLoads) -> None:
        """Solve for the loads, if that is less work than a solve for each value so far, and so many more."""
        fewer = loads.count < loads.asked + values and loads.count * self.mesh.held.size <= MOST_KEPT
        if loads.solved is None and (fewer or not self._symmetric):
            solved, dofs = np.empty((self.mesh.held.size, loads.count)), self._dofs(loads.element)
            for cases, found in self._solve(loads.count, loads.column, dofs, loads.forces):
                solved[:, cases] = found
            loads.solved = solved

    def _changes(self, wanted: Functionals) -> Floats:
        """[entry, dof of its element] R"""
        rows, which = np.unique(wanted.element, return_inverse=True)
        index, rates = _PER_ELEMENT * which[:, None] + np.arange(_PER_ELEMENT), self._rates(rows)
        weights = wanted.weights.reshape(count := len(which), -1)
        return _summed(count, np.arange(count), index, weights, rates.reshape(-1, self._width))

    def along(self, wanted: Functionals, motions: Floats) -> Floats:
        """[value, motion] R times [dof, motion] displacements."""
        return _summed(wanted.size, wanted.row, self._dofs(wanted.element), self._changes(wanted), motions)

    def work(self, loads: UnitLoads, motions: Floats) -> Floats:
        """[case, motion] F times [dof, motion] displacements."""
        if loads.nodal is not None:
            return np.asarray(loads.nodal @ motions)
        return _summed(loads.count, loads.column, self._dofs(loads.element), loads.forces, motions)

    def _through_structure(self, wanted: Functionals, loads: UnitLoads) -> Floats:
        """[value, case] all but the L of the loads on members."""
        dofs, change = self._dofs(wanted.element), self._changes(wanted)
        self.expect(wanted.size, loads)
        if loads.solved is not None:
            return _summed(wanted.size, wanted.row, dofs, change, loads.solved)
        loads.asked += wanted.size
        out, loaded = np.empty((wanted.size, loads.count)), self._dofs(loads.element)
        for values, found in self._solve(wanted.size, wanted.row, dofs, change):
            out[values] = _summed(loads.count, loads.column, loaded, loads.forces, found).T
        return out

    def smooth_ordinates(self, wanted: Functionals, loads: UnitLoads) -> Floats:
        """[value, case] as if every load came after the section, where that is inside its element."""
        out = self._through_structure(wanted, loads)
        entry, load, found = _own_loads(wanted.element, wanted.weights, loads)
        np.add.at(out, (wanted.row[entry], loads.column[load]), found)
        if inside := wanted.inside:
            entry, load, found = _own_loads(inside.element, inside.jump, loads)
            np.add.at(out, (inside.row[entry], loads.column[load]), -inside.fraction[entry] * found)
        return out

    def ordinates(self, wanted: Functionals, loads: UnitLoads) -> Floats:
        """[value, case]"""
        out = self.smooth_ordinates(wanted, loads)
        if inside := wanted.inside:
            entry, load, found = _own_loads(inside.element, inside.jump, loads)
            _, t, after = inside.sections.some(entry)
            passed = loads.t[load] < t + np.where(after, SAME_PLACE, -SAME_PLACE)
            np.add.at(out, (inside.row[entry], loads.column[load]), found * passed)
        return out

    def rounding(self, wanted: Functionals) -> Floats:
        """[value] the size below which the ordinates of a force are only rounding."""
        return (1e-7 if self.held else 1e-9) * wanted.force
