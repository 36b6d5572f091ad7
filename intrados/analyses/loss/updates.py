"""The loss of a member in first order, as a change of low rank in the intact structure.

The lost member stays in the equations, and loads on its two nodes take up whatever force it draws. Those are
the `actions`: one for a bar, six for a beam, and one more that takes away the member's own loads. A slack
cable is treated alike. So one factorisation, with every cable taut, serves for every loss:

    forces = taut + coupling amounts

`forces` are those that the cables and the members that may be lost really have. The amounts follow from
these conditions: a lost member has 1 - amplification times its intact force, and a cable has either no gap or
no force.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from intrados.analyses.loss.removal import Removal, end_elements, end_forces
from intrados.analyses.traffic.functionals import PER_END, Functionals
from intrados.analyses.traffic.gaps import Gaps, settle
from intrados.analyses.traffic.linearised import UnitLoads
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.errors import SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.results.recovery import WIDTH
from intrados.fem.results.response import Response
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import with_taut_cables
from intrados.loads.table import Loads, NodeLoads, no_loads
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints, cross, largest, norm, unit
from intrados.numerics.recent import Recent

if TYPE_CHECKING:
    from intrados.analyses.traffic.surfaces import SurfaceSolver

INTACT = -1  # in place of the number of a loss
_DOUBTFUL = 1e-6  # of a member's stiffness: with less between its ends, the rest may be a mechanism
_NOTHING = 1e-10  # the same, where only rounding is left
_UNHELD = "the structure is a mechanism: nothing else takes the force of that member"


class Settled(NamedTuple):
    """The structure under each of some loads."""

    amounts: Floats  # [row, action]
    weights: Floats  # [row, force] the rate of a value with the taut forces, while the same cables are slack
    slack: Bools  # [row, cable]
    stands: Bools  # [row]


class _Condensed(NamedTuple):
    rows: Ints  # the lost member's forces
    inverse: Floats  # of the coupling among them
    to_cables: Floats  # [cable, row] the change of the cables' forces with those, while no gap changes
    from_cables: Floats  # [row, cable] the change of the amounts with the gaps


class Updates:
    """Forces and actions come in this order: cables, other bars, beams; then the actions for own loads."""

    def __init__(self, influences: InfluenceSolver, loads: Loads, lost: Ints, amplification: float) -> None:
        self.influences, self.lost, self.amplification = influences, lost, amplification
        structure, mesh = influences.structure, influences.mesh
        self._first = FirstOrder(replace(mesh, topology=with_taut_cables(structure).topology))
        (loading,) = place(self._first.mesh, loads)
        self.taut = Response(structure, self._first.solve(loads, loading))
        cables, is_bar = mesh.member[mesh.unilateral[: len(mesh.member)]], structure.members.axial_only[lost]
        self._bars = np.append(cables, np.setdiff1d(lost[is_bar], cables))
        self.members = np.append(self._bars, lost[~is_bar].repeat(6))  # [force]
        self.cables, self.count = slice(len(cables)), len(self.members)
        elements = end_elements(mesh, self._bars)[0]
        self._stiffness = mesh.elements.stiffness[mesh.elements.shape[elements], 0, 0]
        self._ends, self.forces = self._patterns(elements, lost[~is_bar])
        self._actions = Recent[UnitLoads](3)
        self._refuse_on_props()
        self.coupling = self.rates(influences, self.functionals())  # [force, action]
        among = self.coupling[self.cables, self.cables]
        self._among_cables = (among + among.T) / 2
        self._condensed: dict[int, _Condensed] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._first.warnings)

    def _patterns(self, bars: Ints, beams: Ints) -> tuple[Floats, Floats]:
        """[action, end, 6] the forces that each takes out of its member; and the taut forces.

        A bar's action is a shortening by 1. A beam's forces are those at its end, with moments over length.
        """
        solution, chords = self.taut.solution, self.influences.structure.members.chord
        ends = np.zeros((self.count + len(self.lost), 2, 6))
        unit_ends, (_, last) = ends[: self.count], end_elements(solution.mesh, beams)
        unit_ends[: len(bars), 1, :3] = unit(chords[self._bars])
        unit_ends[len(bars) :, 1] = (self._lengths(beams)[:, None] * np.eye(6)).reshape(-1, 6)
        unit_ends[:, 0] = -unit_ends[:, 1]
        unit_ends[:, 0, 3:] -= cross(chords[self.members], unit_ends[:, 1, :3])
        of_beams = solution.balance.forces.ends[last, 1] / self._lengths(beams)
        forces = np.append(solution.balance.forces.basic[bars, 0], of_beams)
        for own, member in zip(ends[self.count :], self.lost.tolist(), strict=True):
            rows = self.members == member
            own[:] = end_forces(solution, member) - np.tensordot(forces[rows], unit_ends[rows], 1)
        unit_ends[: len(bars)] *= -self._stiffness[:, None, None]
        unit_ends[len(bars) :] *= -1.0
        return ends, forces

    def _lengths(self, beams: Ints) -> Floats:
        """[beam, 6] 1 for a force, and the length for a moment."""
        return np.asarray(norm(self.influences.structure.members.chord[beams])[:, None] ** [0, 0, 0, 1, 1, 1])

    def _refuse_on_props(self) -> None:
        """A random sum of the actions rests on the props if any one does."""
        mesh = self._first.mesh
        if mesh.topology.props is None:
            return
        nodes = mesh.elements.nodes[end_elements(mesh, np.append(self.members, self.lost)).T, [0, 1]].ravel()
        values, sizes = np.zeros((len(nodes), 2, 6)), np.abs(self._ends).max(axis=(1, 2))
        shares = np.random.default_rng(0).uniform(1, 2, len(sizes)) / np.maximum(sizes, self.taut.rounding[0])
        values[:, 0] = (shares[:, None, None] * self._ends).reshape(-1, 6)
        loads = NodeLoads(nodes, np.zeros((len(nodes), 3)), values)
        self._first.solve(no_loads(mesh.topology.members)._replace(nodes=loads))

    def functionals(self) -> Functionals:
        """Of the forces."""
        mesh, bars = self.influences.mesh, len(self._bars)
        weights, beams = np.zeros((self.count, 2, PER_END)), self.members[bars::6]
        weights[:bars, 1, 0] = 1.0
        weights[bars:, 1, WIDTH:] = (np.eye(6) / self._lengths(beams)[:, None]).reshape(-1, 6)
        return Functionals(
            np.arange(self.count), end_elements(mesh, self.members)[1], weights, np.ones(self.count)
        )

    def _on_mesh(self, influences: InfluenceSolver) -> UnitLoads:
        """The actions, as a load on the first element of each member and another on its last."""
        mesh, count = influences.mesh, len(self._ends)
        element = end_elements(mesh, np.append(self.members, self.lost)).T.ravel()
        forces = np.zeros((count, 2, mesh.elements.blocks.shape[1], 6))
        local = np.zeros((count, 2, 2, PER_END))
        for end in range(2):
            forces[:, end, end], local[:, end, end, WIDTH:] = self._ends[:, end], -self._ends[:, end]
            local[: len(self._bars), end, end, 0] = self._stiffness
        order = np.argsort(element, kind="stable")
        nodal, own = (one.reshape(2 * count, -1)[order] for one in (forces, local))
        loads = UnitLoads(count, order // 2, element[order], mesh.span[element[order], order % 2], nodal, own)
        if shells := mesh.topology.layout.shells:
            from scipy.sparse import csr_array

            loads = cast("SurfaceSolver", influences).adjoint.with_plates(
                loads, csr_array((count, 4 * len(shells.area)))
            )
        influences.linearised.expect(count + 1, loads)
        return loads

    def rates(self, influences: InfluenceSolver, wanted: Functionals) -> Floats:
        """[value, action]. `influences` may have a finer mesh."""
        actions = self._actions.get(influences, lambda: self._on_mesh(influences))
        return influences.linearised.smooth_ordinates(wanted, actions)

    def condense(self, loss: int) -> None:
        """Makes ready for a loss. Raises if it leaves a mechanism."""
        member, structure, cables = int(self.lost[loss]), self.influences.structure, self.cables
        rows = np.flatnonzero(self.members == member)
        block = self.coupling[rows[:, None], rows]
        scaled = block / (self._stiffness[rows[0]] if len(rows) == 1 else 1.0)
        if np.linalg.svd(scaled, compute_uv=False)[-1] < _DOUBTFUL:  # or the ends of a pinned beam can turn
            Removal(structure, member).refuse_mechanism()
        if len(rows) == 1 and scaled[0, 0] < _NOTHING:
            raise SolveError(_UNHELD)
        inverse = np.asarray(np.linalg.pinv(block, _NOTHING), dtype=np.float64)
        left = self.forces[rows] + self.coupling[rows, self.count + loss]
        if largest(left - block @ inverse @ left) > _DOUBTFUL * self.taut.solution.force_scale:
            raise SolveError(_UNHELD)
        across = self.coupling[cables, rows] @ inverse, -inverse @ self.coupling[rows, cables]
        self._condensed[loss] = _Condensed(rows, inverse, *across)

    def _gaps(self, coupling: Floats, forces: Floats, per_gap: Floats, guess: Bools | None) -> Gaps:
        if not coupling.size or (forces >= 0).all():
            return Gaps(np.zeros(forces.shape), np.zeros(forces.shape), np.ones(len(forces), dtype=bool))
        return settle(coupling, self._stiffness[self.cables], forces, per_gap, guess)

    def settled(
        self, loss: int, taut: Floats, rates: Floats | None = None, guess: Bools | None = None
    ) -> Settled:
        """For [row, force] taut forces, and the [row, action] rates of one value in each row."""
        cables, factor = self.cables, self.amplification
        amounts, weights = np.zeros((len(taut), len(self._ends))), np.zeros(taut.shape)
        rates = np.zeros(amounts.shape) if rates is None else rates
        intact = self._gaps(self._among_cables, taut[:, cables], rates[:, cables], guess)
        if loss == INTACT:
            amounts[:, cables], weights[:, cables] = intact.gaps, intact.weights
            return Settled(amounts, weights, intact.gaps > 0, intact.stands)
        rows, inverse, to_cables, from_cables = self._condensed[loss]
        by_gaps, remain = self.coupling[rows, cables], self.members[cables] != self.lost[loss]
        unloaded = taut + factor * self.coupling[:, self.count + loss]
        change = (1 - factor) * (taut[:, rows] + intact.gaps @ by_gaps.T) - unloaded[:, rows]
        forces = (unloaded[:, cables] + change @ to_cables.T) * remain
        forces[np.abs(forces) < _NOTHING * np.abs(taut).max(axis=1, keepdims=True)] = 0.0
        coupling = (self._among_cables - to_cables @ by_gaps) * remain * remain[:, None]
        damaged = self._gaps(coupling, forces, rates[:, cables] + rates[:, rows] @ from_cables, guess)
        amounts[:, cables], amounts[:, self.count + loss] = damaged.gaps, factor
        amounts[:, rows] = change @ inverse.T + damaged.gaps @ from_cables.T
        per_change = rates[:, rows] @ inverse + damaged.weights @ to_cables
        weights[:, cables] = damaged.weights
        weights[:, rows] -= factor * per_change
        if intact.gaps.any():
            per_gap = (1 - factor) * per_change @ by_gaps
            weights[:, cables] += self._gaps(
                self._among_cables, taut[:, cables], per_gap, intact.gaps > 0
            ).weights
        return Settled(amounts, weights, damaged.gaps > 0, intact.stands & damaged.stands)

    def sensitivity(self, loss: int) -> tuple[Ints, Floats]:
        """The actions that change with small loads on the permanent ones, and their [action, force] rates."""
        slack = self.settled(loss, self.forces[None]).slack
        actions = np.append(
            np.flatnonzero(slack), self._condensed[loss].rows if loss != INTACT else self.lost[:0]
        )
        rates, taut = np.zeros((len(actions), len(self._ends))), np.tile(self.forces, (len(actions), 1))
        rates[np.arange(len(actions)), actions] = 1.0
        return actions, self.settled(loss, taut, rates, slack.repeat(len(actions), axis=0)).weights

    def slack_error(self, slack: Bools) -> SolveError:
        """For cables without which the structure does not stand."""
        names = few([self.influences.structure.members.names[m] for m in self.members[self.cables][slack]])
        return SolveError(f"cable {names} goes slack and leaves a mechanism. Prestress it, or add a member")
