"""The first-order stiffness of a flat shell, on its own axes, for many elements at once.

- Bending and shear are Katili's DKMQ, or DKMT in a triangle. The transverse shear is assumed along each side
  as in MITC4, so nothing locks. The rotation along a side also has the parabola of a Timoshenko beam, which
  suits a beam that is joined there and makes a triangle as good as a quadrilateral.
- The membrane is bilinear with Wilson and Taylor's incompatible modes; in a triangle, of constant strain.
- A penalty ties the drilling rotation to that of the membrane (Hughes and Brezzi).

Each corner has u, v, w and the rotations about x, y and z. Rigid arms along z join the corners to their mean
plane, and so take up a slight warp. Strains are in the order of `PLATE_FORCES`, but with
the signs of plate theory: a positive curvature stretches the +z face.
"""

import numpy as np

from intrados.numerics.arrays import Bools, Floats, norm

# Of the membrane's shear stiffness. More would stiffen a slab beside a beam, whose slope is not the mean
# rotation of a slab in shear; much less would soften a curved shell in twist.
_DRILLING = 0.1
_HOURGLASS = 0.1  # of that, on the part of the drilling strain that varies over the element
_XI, _ETA = np.array([-1.0, 1.0, 1.0, -1.0]), np.array([-1.0, -1.0, 1.0, 1.0])


def _quadrilateral(xi: float, eta: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Shape functions; their [2, 4] gradients; those of the sides' parabolas; and the sides' shear fields."""
    shapes = (1 + _XI * xi) * (1 + _ETA * eta) / 4
    gradients = np.array([_XI * (1 + _ETA * eta), _ETA * (1 + _XI * xi)]) / 4
    across, up = (1 - xi * xi) / 2, (1 - eta * eta) / 2
    bows = [[-xi * (1 - eta), up, -xi * (1 + eta), -up], [-across, -eta * (1 + xi), across, -eta * (1 - xi)]]
    shears = np.array([[1 - eta, 0, -1 - eta, 0], [0, 1 + xi, 0, xi - 1]]) / 4
    return shapes, gradients, np.array(bows), shears


def _triangle(xi: float, eta: float) -> tuple[Floats, Floats, Floats, Floats]:
    """The same. Its sides are 0, 1 and 3, as side 2 joins its third corner to itself."""
    shapes, gradients = np.array([1 - xi - eta, xi, eta, 0.0]), np.array([[-1.0, 1, 0, 0], [-1, 0, 1, 0]])
    first, second = [0, 1, 3, 2], [1, 2, 3, 0]
    one, other = shapes[first] * gradients[:, second], shapes[second] * gradients[:, first]
    return shapes, gradients, 4 * (one + other), one - other


def _with_gauss_points(triangle: bool) -> tuple[Floats, ...]:
    """Those four at the centre and then at the Gauss points; the incompatible modes' gradients; weights."""
    if triangle:
        points, weights = np.array([[2, 2], [1, 1], [4, 1], [1, 4]]) / 6, np.full(3, 1 / 6)
    else:
        points, weights = np.column_stack([[0, *_XI], [0, *_ETA]]) / np.sqrt(3), np.ones(4)
    found = zip(*((_triangle if triangle else _quadrilateral)(*point) for point in points), strict=True)
    return *map(np.array, found), -2 * points[:, :, None] * np.eye(2), weights


def _in_plane(gradients: Floats) -> Floats:
    """[..., 4, n, 2] two direct strains, the shear and the rotation, from the two components of n fields."""
    (by_x, by_y), zero = np.moveaxis(gradients, -2, 0), np.zeros(gradients[..., 0, :].shape)
    rows = (by_x, zero), (zero, by_y), (by_y, by_x), (-by_y / 2, by_x / 2)
    return np.stack([np.stack(row, axis=-1) for row in rows], axis=-3)


def _integral(strains: Floats, rigidity: Floats, weights: Floats) -> Floats:
    """[element, n, n] from [element, point, strain, n]."""
    count, n = len(strains), strains.shape[-1]
    forces = weights[..., None, None] * (rigidity[:, None] @ strains)
    return np.asarray(strains.reshape(count, -1, n).swapaxes(1, 2) @ forces.reshape(count, -1, n))


def _membrane(shapes: Floats, gradients: Floats, modes: Floats, rigidity: Floats, weights: Floats) -> Floats:
    """[element, 12, 12] on u, v and the drilling rotation of each node. Point 0 is the centre."""
    count, points = gradients.shape[:2]
    strains = np.zeros((count, points, 4, 4, 3))
    strains[..., :2], strains[:, :, 3, :, 2] = _in_plane(gradients), -shapes
    strains = np.concatenate(
        [strains.reshape(count, points, 4, 12), _in_plane(modes).reshape(count, points, 4, -1)], 3
    )
    whole, centre = np.zeros((count, 4, 4)), strains[:, 0, 3]
    whole[:, :3, :3], whole[:, 3, 3] = rigidity, _HOURGLASS * _DRILLING * rigidity[:, 2, 2]
    k = _integral(strains[:, 1:], whole, weights)
    k += (
        (_DRILLING * rigidity[:, 2, 2] * weights.sum(axis=1))[:, None, None]
        * centre[:, :, None]
        * centre[:, None]
    )
    if k.shape[1] == 12:
        return k
    return np.asarray(k[:, :12, :12] - k[:, :12, 12:] @ np.linalg.solve(k[:, 12:, 12:], k[:, 12:, :12]))


def _bending(
    xy: Floats, last: int, gradients: Floats, bows: Floats, shears: Floats, rigidity: Floats, weights: Floats
) -> Floats:
    """[element, 12, 12] on w and the slopes of the normal along x and y. Side 3 starts at corner `last`."""
    count, first, second = len(xy), [0, 1, 2, last], [1, 2, 3, 0]
    sides = xy[:, second] - xy[:, first]
    lengths = np.where(sides.any(axis=2), norm(sides), 1.0)
    along, side = sides / lengths[..., None], np.arange(4)
    misfit: Floats = np.zeros(
        (count, 4, 4, 3)
    )  # the shear strain of each side, if its rotation had no parabola
    for corner, sign in ((first, -1.0), (second, 1.0)):
        misfit[:, side, corner] += np.concatenate([sign / lengths[..., None], along / 2], axis=-1)
    misfit = misfit.reshape(count, 4, 12)
    squares = np.concatenate([along**2, 2 * along.prod(axis=2, keepdims=True)], axis=-1)
    flexural = np.einsum("esi,eij,esj->es", squares, rigidity[:, :3, :3], squares)
    ratio = 12 * flexural * (along**2 / np.einsum("eii->ei", rigidity)[:, None, 3:]).sum(axis=2) / lengths**2
    strains = np.zeros((*gradients.shape[:2], 5, 4, 3))
    strains[:, :, :3, :, 1:] = _in_plane(gradients)[:, :, :3]
    strains = strains.reshape(count, -1, 5, 12)
    of_bows = (_in_plane(bows)[:, :, :3] * along[:, None, None]).sum(axis=-1)
    strains[:, :, :3] += of_bows @ (-1.5 / (1 + ratio)[..., None] * misfit)[:, None]
    strains[:, :, 3:] = shears @ ((lengths * ratio / (1 + ratio))[..., None] * misfit)[:, None]
    return _integral(strains, rigidity, weights)


def _alike(xy: Floats, rigidity: Floats, triangle: bool) -> Floats:
    shapes, gradients, bows, shears, modes, weights = _with_gauss_points(triangle)
    jacobian = gradients @ xy[:, None]
    inverse, size = np.linalg.inv(jacobian), np.linalg.det(jacobian)
    # With the centre's Jacobian the modes have no mean strain, so the element passes the patch test.
    modes = (inverse[:, :1] @ modes * (size[:, :1] / size)[..., None, None])[..., : 0 if triangle else 2]
    gradients, weights, out = inverse @ gradients, weights * size[:, 1:], np.zeros((len(xy), 4, 6, 4, 6))
    membrane = _membrane(shapes, gradients, modes, rigidity[:, :3, :3], weights)
    fields = gradients[:, 1:], (inverse @ bows)[:, 1:], (inverse @ shears)[:, 1:]
    bending = _bending(xy, 2 if triangle else 3, *fields, rigidity[:, 3:, 3:], weights)
    for k, dofs, signs in ((membrane, [0, 1, 5], np.ones(3)), (bending, [2, 4, 3], np.array([1, 1, -1]))):
        signed = k.reshape(-1, 4, 3, 4, 3) * signs[:, None, None] * signs
        out[np.ix_(range(len(xy)), range(4), dofs, range(4), dofs)] = signed
    return out


def stiffness_of(corners: Floats, rigidity: Floats, triangle: Bools) -> Floats:
    """[element, 4, 4, 6, 6] from [element, 4, 3] corners on its axes, and its [element, 8, 8] rigidity."""
    out = np.empty((len(corners), 4, 6, 4, 6))
    for kind in np.unique(triangle).tolist():
        out[triangle == kind] = _alike(corners[triangle == kind, :, :2], rigidity[triangle == kind], kind)
    arm = -corners[..., 2]
    for view in (out, out.transpose(0, 3, 4, 1, 2)):  # u = u0 + arm * ry, and v = v0 - arm * rx
        view[:, :, 4] += arm[..., None, None] * view[:, :, 0]
        view[:, :, 3] -= arm[..., None, None] * view[:, :, 1]
    return np.ascontiguousarray((out + out.transpose(0, 3, 4, 1, 2)).swapaxes(2, 3)) / 2


def uniform_strains(corners: Floats) -> Floats:
    """[element, 8, 4, 6] the motions of the nodes that give each unit strain all over the element.

    By virtual work, the nodal forces times these are the integrals of the element's own forces.
    """
    (x, y, z), out = np.moveaxis(corners, -1, 0), np.zeros((len(corners), 8, 4, 6))
    out[:, 0, :, 0], out[:, 1, :, 1], out[:, 2, :, 0], out[:, 2, :, 1] = x, y, y / 2, x / 2
    out[:, 3, :, 2], out[:, 3, :, 4], out[:, 4, :, 2], out[:, 4, :, 3] = -x * x / 2, x, -y * y / 2, -y
    out[:, 5, :, 2], out[:, 5, :, 3], out[:, 5, :, 4] = -x * y / 2, -x / 2, y / 2
    out[:, 6, :, 2], out[:, 7, :, 2] = x, y
    out[..., 0] += z[:, None] * out[..., 4]
    out[..., 1] -= z[:, None] * out[..., 3]
    return out
