"""Where new parts go on a displaced structure, and the free strains that let them stand there unstressed.

They take the shape that they would have if they were alone, with their ends held where the older nodes are.
A segment with a free end follows the tangent and needs no strain. One that closes a gap bends across it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.substructure import Substructure
from intrados.elements.family import ELASTIC, TANGENT
from intrados.elements.members import Neglect
from intrados.elements.registry import KINDS
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.results.recovery import fitted_strains
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure, with_members, with_taut_cables
from intrados.loads.pruning import stacked
from intrados.loads.strains import NO_STRAINS
from intrados.loads.table import Loads
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, largest, norm

_SOFTENING = 1e4  # on the compliance of bars, so that they do not pull a beam off its tangent
_STIFF = 1e-3  # the compliance of a rigid member, over the least of the beams
_SHAPING_ROUNDS, _MOST_ROUNDS = 2, 12


class Placing(NamedTuple):
    """New parts as a structure of their own, held wherever the position is settled already."""

    substructure: Substructure
    structure: Structure

    def fit(self, division: Division, neglect: Neglect, order: int, pose: Floats) -> tuple[Loads, Solution]:
        """Their free strains, numbered as in the whole, and how they lie. `pose` is as `pose_of` gives it."""
        mesh = self.substructure.mesh(self.structure, division, tuple(set(neglect) - {"axial"}))
        first, loads, imposed = FirstOrder(mesh), self.structure.loads(None), np.zeros(mesh.held.shape)
        imposed[: len(pose)] = pose
        loading = place(mesh, loads)[0]._replace(imposed=imposed - mesh.free(imposed))
        balance = first.balance(loading, np.ones(len(mesh.elements.nodes)))
        state, free = _unforced(first.system, balance.state), balance.forces.deformation
        if order == TANGENT:
            state = _on_deformed_shape(first.system, state, loading, free)
            rigid = self.substructure.whole.members.rigid[self.substructure.members[mesh.member]]
            free = _deformation(first.system, state, loading, np.flatnonzero(rigid))
        count = len(mesh.member)
        sizes = np.abs(free[:count] * np.resize(mesh.scale, free.shape[1])).max(axis=1)
        strained = sizes > 1e-14 * mesh.motion(state.u)
        strained &= ~mesh.topology.members.is_cut[mesh.member]  # such a cable is pulled into its place
        batches = mesh.batches(np.flatnonzero(strained))
        found = stacked(NO_STRAINS, *(fitted_strains(mesh, free, rows) for rows in batches))
        of_shells = _shell_deformation(mesh, order, state)
        balance = first.system.balance(order, state, loading._replace(free=free, shell_free=of_shells))
        loads = loads._replace(varying=found, shell_strains=of_shells if len(of_shells) else None)
        locked = self.substructure.whole.loads(None)._replace(
            varying=self.substructure.on_whole(found), shell_strains=loads.shell_strains
        )
        return locked, Solution(first.system, order, loads, balance)


def pose_of(solution: Solution) -> Floats:
    """[node of the skeleton, 6] translations and rotation vectors."""
    state, count = solution.state, len(solution.mesh.topology.skeleton.points)
    pose = state.u[:count].copy()
    if solution.order != ELASTIC:
        pose[:, 3:] = rotations.to_vector(state.quaternions[:count], pose[:, 3:])
    return pose


def without_slip(whole: Structure, pose: Floats, there: Bools) -> Floats:
    """With the plate's node of each shear connection where the beam's is, unless it is `there` already."""
    if not (shells := whole.layout.shells):
        return pose
    pairs, pose = shells.grid.connections.nodes, pose.copy()
    beam, plate = pairs[~there[pairs[:, 1]]].T
    pose[plate] = pose[beam]
    return pose


def _shell_deformation(mesh: Mesh, order: int, state: State) -> Floats:
    """[shell, 4, 6], with no rows if no shell stands."""
    shells = mesh.topology.layout.shells
    if not (shells and len(shells.rows)):
        return np.empty((0, 4, 6))
    return shells.forces(order, state.u, state.quaternions).strained


def _unforced(system: System, state: State) -> State:
    u = state.u.copy()
    u[system.mesh.multipliers] = 0.0
    return state._replace(u=u)


def _deformation(system: System, state: State, loading: Loading, unbowed: Ints) -> Floats:
    """The deformations e of each element: see `beam.kernel`. The `unbowed` ones are given just v."""
    v = system.balance(TANGENT, state, loading).forces.deformation
    bowing = system.mesh.elements.bowing(v)
    bowing[unbowed] = 0.0
    return np.asarray(v + bowing)


def _on_deformed_shape(system: System, state: State, loading: Loading, aim: Floats) -> State:
    """From the first-order state, by the Gauss-Newton method, in which nothing can buckle.

    The first rounds bring the elements near the deformations `aim`; the rest only close the joints.
    """
    elements, shell_aim = system.mesh.elements, _shell_deformation(system.mesh, ELASTIC, state)
    closing = len(system.mesh.member) + np.arange(len(system.mesh.topology.skeleton.connectors.nodes))
    # With no bowing, one round puts right what is free to follow a tangent, however far it has rotated.
    mesh = replace(system.mesh, elements=elements.without_bowing())
    system = System(mesh)
    state = state._replace(quaternions=rotations.from_vector(state.u[: len(mesh.points), 3:]))
    for done in range(_MOST_ROUNDS):
        free = system.balance(TANGENT, state, loading).forces.deformation
        now = loading._replace(free=free, shell_free=_shell_deformation(mesh, TANGENT, state))
        tangent = Tangent(mesh, system.linearise(TANGENT, state, now)[1])
        wanted = now._replace(free=aim.copy(), shell_free=shell_aim) if done < _SHAPING_ROUNDS else now
        wanted.free[closing] = 0.0
        step = tangent.solve(system.balance(TANGENT, state, wanted).residual)
        state = _unforced(system, state.moved(-step))
        if mesh.motion(step) <= 1e-12 * mesh.motion(state.u):
            break
    return state


def settled(substructure: Substructure, structure: Structure) -> Bools:
    """[node, 6] the degrees of freedom whose position a structure decides."""
    out = substructure.nodes[:, None] & ~structure.idle
    for node, directions in structure.bodies.loose.items():
        # A joint that is loose about an oblique axis cannot be freed about that one alone.
        axes = structure.supports.axes(np.array([node]))[0, 3:, 3:]
        out[node] |= largest(directions @ axes[out[node, 3:]].T) > 1e-9
    return np.asarray(out)


def with_cables_as_trusses(structure: Structure) -> Structure:
    """The same structure, in which no cable sags or goes slack."""
    if structure.members.sags.any():
        kinds = tuple(KINDS["truss"] if one.sags else one for one in structure.members.kinds)
        structure = with_members(structure, kinds=kinds)
    return with_taut_cables(structure)


def _elastic(structure: Structure) -> Structure:
    """The same structure, with no member that is rigid, sags or can go slack."""
    structure = with_cables_as_trusses(structure)
    members = structure.members
    rigid, beams = members.rigid, np.flatnonzero(members.flexural)
    compliance = members.compliance.copy()
    softening = np.where(members.axial_only[:, None], _SOFTENING, np.ones(6))
    if rigid.any():
        spans = np.tile([0.0, 1.0], (len(beams), 1))
        bending = _STIFF * members.sample(beams, spans)[0].compliance[..., 4].min() if len(beams) else 1e-12
        compliance[rigid] = bending * np.array([0.0, 0, 0, 1, 1, 1])
        compliance[rigid, 0] = bending * norm(members.chord[rigid]) ** 2 / 12
    kinds = tuple(one._replace(flexural=one.flexural or one.rigid, rigid=False) for one in members.kinds)
    return with_members(structure, kinds=kinds, compliance=compliance, softening=softening, laws=None)


def placings(added: Substructure, closed: Bools, held: Bools) -> list[Placing]:
    """Beams go first, then plates, and then bars. Those that cannot stand yet wait for the next.

    `held` is [node, 6]: the degrees of freedom that are settled, or supported.
    """
    whole, shells = added.whole, added.whole.layout.shells

    def placing(parts: Substructure, fixed: Bools) -> Placing:
        if shells:  # see `without_slip`
            (beam, plate), fixed = shells.grid.connections.nodes.T, fixed.copy()
            fixed[plate] |= fixed[beam].all(axis=1, keepdims=True)
        supports = replace(whole.supports, fixed=fixed, springs=np.zeros(fixed.shape))
        return Placing(parts, _elastic(parts.built(closed, supports)).propped())

    found, beams = list[Placing](), ~whole.members.axial_only[whole.skeleton.segments.member]
    for with_plates in (False, True):
        first = Substructure(whole, added.segments & beams, added.shells & with_plates)
        rest = Substructure(whole, added.segments & ~first.segments, added.shells & ~first.shells)
        if not (first.is_empty or rest.is_empty) and (one := placing(first, held)).structure.props is None:
            found, added, held = [*found, one], rest, held | first.nodes[:, None]
    return found if added.is_empty else [*found, placing(added, held)]
