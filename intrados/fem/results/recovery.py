"""Forces and displacements at any place on the members.

Values come twelve at a time: N, Vy, Vz, T, My, Mz, then the six global displacements.
"""

import numpy as np

from intrados.elements.beam import TANGENT
from intrados.elements.interior import Rods, integrate
from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.stiffness import batches, compliances
from intrados.fem.assembly.system import State
from intrados.fem.solvers.equilibrium import Solution
from intrados.geometry.members import NO_KEYS, Panels
from intrados.geometry.quadrature import Samples
from intrados.loads.density import densities
from intrados.loads.strains import VaryingStrains
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, cross, dot, keys, unit
from intrados.numerics.overflow import OUT_OF_RANGE

SIGNS = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])  # from the wrench on the face that looks along +x
_SAME_PLACE = 1e-9


def _ends(mesh: Mesh, rows: Ints, state: State, finite: bool) -> tuple[Floats, Floats]:
    """The motions and quaternions of the elements' ends. Those of a bar turn with its chord."""
    nodes, bar = mesh.elements.nodes[rows], mesh.topology.members.bar[mesh.member[rows]]
    u, q = state.u[nodes], state.quaternions[nodes]
    if bar.any():
        chord, apart = mesh.elements.chord[rows[bar]], u[bar, 1, :3] - u[bar, 0, :3]
        u[bar, :, 3:] = (cross(chord, apart) / dot(chord, chord)[:, None])[:, None]
        if finite:
            was, now = unit(chord), unit(chord + apart)
            q[bar] = unit(np.column_stack([1 + dot(was, now) + 1e-100, cross(was, now)]))[:, None]
    return u, q if finite else q[:0]


def _built_in(mesh: Mesh, rows: Ints, deformation: Floats, samples: Samples) -> Floats:
    """The wrench, on local axes, whose strains give the elements this deformation."""
    q = mesh.elements.stiffness[mesh.elements.shape[rows]] @ deformation[rows, :, None]
    q = (q[..., 0] * ~mesh.topology.members.bar[mesh.member[rows], None])[samples.owner, None]
    pair = q[..., :3], q[..., 3:] + cross(q[..., :3], samples.arm)
    return np.concatenate([dot(samples.axes, part[:, :, None]) for part in pair], axis=-1)


def _integrate(samples: Samples, rods: Rods) -> tuple[Floats, Floats, Floats]:
    shape = samples.length.shape
    out = np.zeros((*shape, 6)), np.zeros((*shape, 6)), np.zeros((*shape, 4))
    integrate(*out, samples, rods, np.zeros((2, *shape, 6)))
    if not np.isfinite(out[0].sum() + out[1].sum()):  # compiled code overflows in silence
        raise SolveError(OUT_OF_RANGE)
    return out


def _sample(solution: Solution, rows: Ints, edges: Keys) -> tuple[Samples, Panels]:
    mesh, loads = solution.system.mesh, solution.loads
    edges = np.concatenate([edges, loads.members.breaks, loads.varying.breaks])
    return mesh.topology.members.sample(mesh.member[rows], mesh.span[rows], edges, loads.members.points)


def profile(solution: Solution, rows: Ints, edges: Keys = NO_KEYS) -> tuple[Panels, Floats]:
    """[panel, point, 12] values in the elements `rows`, whose panels also end at `edges`."""
    mesh, imperfect, loads = solution.system.mesh, solution.system.imperfect, solution.loads
    members, state, finite = mesh.topology.members, solution.balance.state, solution.order == TANGENT
    samples, panels = _sample(solution, rows, edges)
    bar = members.bar[panels.member]
    full, true = compliances(samples, mesh.neglect, bar)
    built_in = full * _built_in(mesh, rows, imperfect.free, samples) if imperfect else np.zeros(full.shape)
    free = built_in.copy()
    free[..., 0] += loads.strains[panels.member, :1]
    free[..., 4] += loads.strains[panels.member, 1:]
    if len(loads.varying.member):
        free += loads.varying.at(panels)
    free[bar, :, 1:] = 0.0
    on_panels, forces = densities(members, loads.members, samples, panels), solution.balance.forces.ends[rows]
    rods = Rods(true, free, *on_panels, forces, *_ends(mesh, rows, state, finite))
    wrench, motion, q = _integrate(samples, rods)
    if imperfect:
        rest = _ends(mesh, rows, imperfect.state, finite)
        _, start, turned = _integrate(samples, Rods(0 * true, built_in, *on_panels, forces, *rest))
        motion, q = motion - start, rotations.compose(q, rotations.inverse(turned))
    if finite:
        motion[..., 3:] = rotations.to_vector(q, rods.motions[samples.owner, :1, 3:])
    wrench[bar, :, 1:] = 0.0
    cable = np.flatnonzero(mesh.cable[rows][samples.owner])
    wrench[cable] = np.maximum(wrench[cable], 0.0) * state.share[rows][samples.owner[cable], None, None]
    return panels, np.concatenate([SIGNS * wrench, motion], axis=-1)


def elastic_strains(solution: Solution, chosen: Ints) -> VaryingStrains:
    """The strains that stress causes in one or more members, less any that the solution neglects."""
    mesh, found = solution.system.mesh, []
    for rows in batches(np.flatnonzero(np.isin(mesh.member, chosen))):
        samples, panels = _sample(solution, rows, NO_KEYS)
        _, true = compliances(samples, mesh.neglect, mesh.topology.members.bar[panels.member])
        found.append(VaryingStrains.through(panels, true * SIGNS * profile(solution, rows)[1][..., :6]))
    return VaryingStrains(*map(np.concatenate, zip(*found, strict=True)))


def fitted_strains(mesh: Mesh, deformation: Floats, rows: Ints) -> VaryingStrains:
    """Free strains whose v0 in the elements `rows` is this [element, 6] deformation."""
    samples, panels = mesh.topology.members.sample(mesh.member[rows], mesh.span[rows])
    bar = mesh.topology.members.bar[panels.member]
    strains = compliances(samples, mesh.neglect, bar)[0] * _built_in(mesh, rows, deformation, samples)
    strains[bar, :, 0] = (deformation[rows, 0] / mesh.lengths[rows])[samples.owner[bar], None]
    return VaryingStrains.through(panels, strains)


def values_at(solution: Solution, member: Ints, t: Floats, after: Bools) -> Floats:
    """[place, 12] values. An end has only its inner side."""
    mesh = solution.system.mesh
    members, places = mesh.topology.members, keys(member, t)
    tips = members.faces[1] if members.stretches else NO_KEYS
    jumps = np.sort(np.concatenate([mesh.starts, solution.loads.members.points, tips]))
    for side in (0, 1):
        near = jumps[np.clip(np.searchsorted(jumps, places) - side, 0, len(jumps) - 1)]
        places = np.where(np.abs(near - places) < _SAME_PLACE, near, places)
    after = members.inner_side(places, after)

    def holder(starts: Keys, chosen: Ints | slice) -> Ints:
        left, right = (np.searchsorted(starts, places[chosen], side=side) for side in ("left", "right"))
        return np.asarray(np.where(after[chosen], right, left) - 1)

    element, out = holder(mesh.starts, slice(None)), np.empty((len(places), 12))
    for rows in batches(np.unique(element)):
        chosen = np.flatnonzero((element >= rows[0]) & (element <= rows[-1]))
        panels, values = profile(solution, rows, places[chosen])
        out[chosen] = values[
            holder(keys(panels.member, panels.t[:, 0]), chosen), np.where(after[chosen], 0, -1)
        ]
    return out
