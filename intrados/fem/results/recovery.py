"""Forces and displacements at any place on the members.

Values come `WIDTH` at a time: N, Vy, Vz, T, My, Mz; the six global displacements; and B, Tsv and Tw, which
are the bimoment, Saint-Venant's torque and the warping torque.
"""

import numpy as np

from intrados.elements.family import TANGENT, Batch, Ends
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State
from intrados.fem.solvers.equilibrium import Solution
from intrados.geometry.members import NO_KEYS, Panels
from intrados.loads.density import densities
from intrados.loads.pruning import stacked
from intrados.loads.strains import VaryingStrains
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys

SIGNS = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])  # from the wrench on the face that looks along +x
BIMOMENT, SAINT_VENANT, WARPING_TORQUE, WIDTH = 12, 13, 14, 15
UNIFORM_TORSION = np.array([0.0, 1.0, 0.0])  # B, Tsv and Tw under a unit T, where nothing warps
_SAME_PLACE = 1e-9


def _ends(solution: Solution, rows: Ints, state: State) -> Ends:
    nodes = solution.mesh.elements.nodes[rows]
    quaternions = state.quaternions[nodes if solution.order == TANGENT else nodes[:0]]
    forces = solution.balance.forces
    ends = Ends(forces.ends[rows], state.u[nodes], quaternions)
    if len(forces.warping):
        return ends._replace(warping=np.dstack([forces.warping[rows], solution.mesh.warps_freely[rows]]))
    return ends


def _sample(solution: Solution, rows: Ints, edges: Keys) -> Batch:
    loads = solution.loads
    edges = np.concatenate([edges, loads.members.breaks, loads.varying.breaks])
    return solution.mesh.sample(rows, edges, loads.members.points, loads.members.edges)


def _strains(batch: Batch, deformation: Floats) -> Floats:
    return batch.family.strains(batch, deformation if batch.family.warps else deformation[:, :6])


def profile(solution: Solution, rows: Ints, edges: Keys = NO_KEYS) -> tuple[Panels, Floats]:
    """[panel, point, WIDTH] values in one of the mesh's batches, whose panels also end at `edges`."""
    mesh, imperfect, loads, state = solution.mesh, solution.system.imperfect, solution.loads, solution.state
    family, samples, panels, *_ = batch = _sample(solution, rows, edges)
    _, true = family.compliances(samples, mesh.neglect)
    built_in = _strains(batch, imperfect.free[rows]) if imperfect else np.zeros(true.shape)
    free = built_in.copy()
    free[..., 0] += loads.strains[panels.member, :1]
    free[..., 4] += loads.strains[panels.member, 1:]
    if len(loads.varying.member):
        free += loads.varying.at(panels)
    on_panels = densities(mesh.topology.members, loads.members, samples, panels)
    wrench, motion, q = family.recover(samples, _ends(solution, rows, state), true, free, on_panels)
    if imperfect:
        rest = _ends(solution, rows, imperfect.state)
        _, start, quaternions = family.recover(samples, rest, 0 * true, built_in, on_panels)
        motion, q = motion - start, rotations.compose(q, rotations.inverse(quaternions))
    if solution.order == TANGENT:
        motion[..., 3:] = rotations.to_vector(q, motion[..., 3:])
    torques, wrench = wrench[..., 6:], np.where(family.carries, wrench[..., :6], 0.0)
    pulled = np.flatnonzero(mesh.unilateral[rows][samples.owner])
    wrench[pulled] = np.maximum(wrench[pulled], 0.0) * state.active[rows][samples.owner[pulled], None, None]
    torques = torques if family.warps else wrench[..., 3:4] * UNIFORM_TORSION
    return panels, np.concatenate([SIGNS * wrench, motion, torques], axis=-1)


def elastic_strains(solution: Solution, chosen: Ints) -> VaryingStrains:
    """The strains that stress causes in one or more members, less any that the solution neglects."""
    mesh, found = solution.mesh, []
    for rows in mesh.batches(np.flatnonzero(np.isin(mesh.member, chosen))):
        family, samples, panels, *_ = _sample(solution, rows, NO_KEYS)
        _, true = family.compliances(samples, mesh.neglect)
        values = profile(solution, rows)[1]
        forces = np.concatenate([SIGNS * values[..., :6], values[..., BIMOMENT:]], axis=-1)
        found.append(VaryingStrains.through(panels, family.elastic_strains(samples, true, forces)))
    return stacked(*found)


def fitted_strains(mesh: Mesh, deformation: Floats, rows: Ints) -> VaryingStrains:
    """Free strains whose v0 in one of the mesh's batches is this [element, 6] deformation."""
    batch = mesh.sample(rows)
    return VaryingStrains.through(batch.panels, _strains(batch, deformation[rows]))


def elastic_warping(solution: Solution, member: Ints, span: Floats) -> Floats:
    """[span, end] the part of the degree of freedom for warping that stress causes."""
    members, after = solution.mesh.topology.members, np.tile([True, False], len(member))
    compliance = members.compliance_at(member, span)[..., 3]
    torque = values_at(solution, member.repeat(2), span.ravel(), after)[:, SAINT_VENANT].reshape(-1, 2)
    return np.asarray(torque * compliance * members.warping_length**2)


def values_at(solution: Solution, member: Ints, t: Floats, after: Bools | bool = True) -> Floats:
    """[place, WIDTH] values, just `after` each place or else before it. An end has only its inner side."""
    mesh = solution.mesh
    members, places = mesh.topology.members, keys(member, t)
    tips = members.faces[1] if members.stretches else NO_KEYS
    jumps = np.sort(np.concatenate([mesh.starts, solution.loads.members.points, tips, members.open_steps]))
    for side in (0, 1):
        near = jumps[np.clip(np.searchsorted(jumps, places) - side, 0, len(jumps) - 1)]
        places = np.where(np.abs(near - places) < _SAME_PLACE, near, places)
    sides = members.inner_side(places, after)

    def holder(starts: Keys, chosen: Ints | slice) -> Ints:
        left, right = (np.searchsorted(starts, places[chosen], side=side) for side in ("left", "right"))
        return np.asarray(np.where(sides[chosen], right, left) - 1)

    element, out = holder(mesh.starts, slice(None)), np.empty((len(places), WIDTH))
    for rows in mesh.batches(np.unique(element)):
        alike = mesh.family[element] == mesh.family[rows[0]]
        chosen = np.flatnonzero((element >= rows[0]) & (element <= rows[-1]) & alike)
        panels, values = profile(solution, rows, places[chosen])
        panel = holder(keys(panels.member, panels.t[:, 0]), chosen)
        out[chosen] = values[panel, np.where(sides[chosen], 0, -1)]
    return out
