"""Saint-Venant's torsion and flexure of a section, with six-node triangles and a Poisson's ratio of zero.

Coordinates are y and z from the centroid. There are three Neumann problems with one matrix. For a unit rate
of twist the shear strain is grad omega + (-z, y), and has no divergence. For a unit shear force along y or z
the stress is grad psi, and its divergence balances the growth of the bending stress. A fourth is the same for
the growth of the warping stress.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from intrados.sections.plates import Floats
from intrados.sections.triangulation import Indices, Mesh, cross, directed_edges

# The six-point rule of degree four, in area coordinates.
_POINTS = np.concatenate([a + (1 - 3 * a) * np.eye(3) for a in (0.445948490915965, 0.091576213509771)])
_WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3)
_NEXT, _LAST = [1, 2, 0], [2, 0, 1]
_VALUES = np.hstack([_POINTS * (2 * _POINTS - 1), 4 * _POINTS[:, _NEXT] * _POINTS[:, _LAST]])  # [point, node]
# The gradient of each shape function at each vertex, in those of the area coordinates: [vertex, node, 3].
_SLOPES = np.array(
    [
        [
            *np.diag(4 * at - 1),
            *(4 * (at[_NEXT, None] * np.eye(3)[_LAST] + at[_LAST, None] * np.eye(3)[_NEXT])),
        ]
        for at in np.eye(3)
    ]
)
_LINEAR = (1 + np.eye(3)) / 12  # the mean over a triangle of the product of two area coordinates
_JUMP_TO_ERROR = 1 / 48  # brings the sum of squared jumps to about the error in energy


class Solution(NamedTuple):
    J: float
    shear_areas: Floats  # along y and z
    shear_centre: Floats  # Trefftz's: the pole about which omega does no work with a bending stress
    Iw: float
    warping_shear: float  # the warping torque, over G times the rate of twist that its shear strain causes
    boundary: Floats  # [edge, start middle end, y z omega], with omega about the shear centre
    errors: Floats  # [triangle] its estimated part of the relative errors in J and the shear areas


def _solver(nodes: Indices, stiffness: Floats) -> Callable[[Floats], Floats]:
    """Gives [node, problem] for [triangle, 6, problem] loads on these element matrices, with node 0 held."""
    count = nodes.max() + 1
    places = np.repeat(nodes, 6, axis=1).ravel(), np.tile(nodes, 6).ravel()
    matrix = coo_array((stiffness.ravel(), places), shape=(count, count)).tocsc()[1:, 1:]
    factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def solve(loads: Floats) -> Floats:
        right = np.column_stack([np.bincount(nodes.ravel(), one.ravel()) for one in np.moveaxis(loads, 2, 0)])
        return np.vstack([np.zeros(right.shape[1]), factors.solve(right[1:])])

    return solve


def _squared_jumps(mesh: Mesh, normals: Floats, stresses: Floats) -> Floats:
    """[triangle, problem] the length of its edges times the integral of the squared flux that they leak.

    `normals` are as long as their edges, and `stresses` are [triangle, vertex, 2, problem].
    """
    ends = np.stack([np.einsum("ted,tedp->tep", normals, stresses[:, at]) for at in (_NEXT, _LAST)], axis=2)
    backwards = mesh.triangles[:, _NEXT] > mesh.triangles[:, _LAST]
    ends[backwards] = ends[backwards][:, ::-1]
    jumps = np.zeros((len(mesh.ends), 2, 3))
    np.add.at(jumps, mesh.edges, ends)
    squares = (jumps[:, 0] ** 2 + jumps[:, 0] * jumps[:, 1] + jumps[:, 1] ** 2) / 3
    return np.asarray(squares[mesh.edges].sum(axis=1))


def solve(mesh: Mesh, inertia: Floats) -> Solution:
    """`inertia` is the matrix of the integrals of y y, y z and z z."""
    nodes, vertices = np.hstack([mesh.triangles, len(mesh.points) + mesh.edges]), mesh.points[mesh.triangles]
    sides = vertices[:, _LAST] - vertices[:, _NEXT]
    areas, inward = cross(sides[:, 0], sides[:, 1]) / 2, sides[..., ::-1] * [-1, 1]
    # Gradients are linear, so their values at the vertices say all: [triangle, vertex, 2, node].
    slopes = (_SLOPES @ (inward / (2 * areas[:, None, None]))[:, None]).swapaxes(2, 3)
    weighted = (_LINEAR @ slopes.reshape(-1, 3, 12)).reshape(-1, 6, 6).swapaxes(1, 2) * areas[:, None, None]
    rotation, places, weights = vertices[..., ::-1] * [-1, 1], _POINTS @ vertices, areas[:, None] * _WEIGHTS
    bending = (places @ np.linalg.inv(inertia)) * weights[..., None]
    loads = np.concatenate([-weighted @ rotation.reshape(-1, 6, 1), _VALUES.T @ bending], axis=2)
    solver = _solver(nodes, weighted @ slopes.reshape(-1, 6, 6))
    fields = solver(loads)
    stresses = slopes @ fields[nodes][:, None]
    stresses[..., 0] += rotation
    # J as an energy loses no digits, as it would as the small difference of two integrals in a thin wall.
    energies = areas @ ((stresses.sum(axis=1) ** 2).sum(axis=1) + (stresses**2).sum(axis=(1, 2))) / 12
    omega = fields[nodes, 0] @ _VALUES.T
    mean, tilt = (weights * omega).sum() / areas.sum(), np.einsum("tq,tqd->d", omega, bending)
    omega = omega - mean - places @ tilt
    warping, source = (weights * omega**2).sum(), (weights * omega) @ _VALUES
    shear = warping**2 / (np.vdot(solver(source[..., None])[nodes, 0], source) or np.inf)
    outer = np.bincount(mesh.edges.ravel())[mesh.edges] == 1
    first, last = directed_edges(mesh.triangles)[outer].T
    along = np.column_stack([first, nodes[:, 3:][outer], last])
    at = np.concatenate([mesh.points, mesh.points[mesh.ends].mean(axis=1)])[along]
    boundary = np.dstack([at, fields[along, 0] - mean - at @ tilt])
    errors = _JUMP_TO_ERROR * _squared_jumps(mesh, inward, stresses) @ (1 / energies)
    return Solution(energies[0], 1 / energies[1:], tilt[::-1] * [-1, 1], warping, shear, boundary, errors)
