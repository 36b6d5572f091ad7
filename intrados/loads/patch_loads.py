"""A downward load on some patch of the plates, as forces on the shells or as the loads of a model."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from intrados.geometry.plates.grid import Grid
from intrados.loads.pruning import rows_of
from intrados.model import PlatePointLoad
from intrados.numerics.arrays import Floats, Ints, norm

_TILES = 4  # across a patch that is not in line with its plate


class Cover(NamedTuple):
    """Gauss points of a patch in a lane."""

    shell: Ints
    shapes: Floats  # [point, 4] the share of each corner
    places: Floats  # [point, 2] the station, and the distance to the left of the lane's middle
    forces: Floats  # downward


def on_corners(grid: Grid, covers: Iterable[Cover]) -> Floats:
    """[shell, 4, 6] as `Loads.on_shells`."""
    out = np.zeros((len(grid.plate), 4, 6))
    for cover in covers:
        np.add.at(out[..., 2], cover.shell, -cover.shapes * cover.forces[:, None])
    return out


def _moments(group: Ints, forces: Floats, values: Floats) -> tuple[Floats, Floats]:
    """[group, n] means and [group, n, n] covariances of [point, n] values, weighted by the forces."""
    shares, count = forces / np.bincount(group, forces)[group], values.shape[1]
    means, spread = np.zeros((group.max() + 1, count)), np.zeros((group.max() + 1, count, count))
    np.add.at(means, group, shares[:, None] * values)
    away = values - means[group]
    np.add.at(spread, group, shares[:, None, None] * away[:, :, None] * away[:, None])
    return means, spread


def as_point_loads(grid: Grid, cover: Cover) -> Iterator[PlatePointLoad]:
    """One on each plate whose sides are in line with the lane, and elsewhere one for each small tile.

    Each has the force, the centre and the spread of the part that it stands for.
    """
    shell, shapes, places, forces = rows_of(cover, cover.forces > 0)
    if not len(shell):
        return
    plate, uv = grid.plate[shell], np.einsum("pn,pni->pi", shapes, grid.uv[shell])
    plates, group = np.unique(plate, return_inverse=True)
    spread = _moments(group, forces, np.hstack([uv, places]))[1]
    sizes = np.sqrt(np.einsum("gii->gi", spread)) + 1e-300
    likeness = np.abs(spread / sizes[:, :, None] / sizes[:, None])
    in_line = (likeness[:, :2, 2:].max(axis=2).min(axis=1) > 1 - 1e-6) & (likeness[:, 0, 1] < 1e-6)
    in_line &= ~grid.surfaces.triangle[plates]
    tiles = ((places - places.min(axis=0)) / (np.ptp(places[:, 1]) or 1.0) * (_TILES - 1e-9)).astype(np.int64)
    labels = np.column_stack([plate, tiles * ~in_line[group, None]])
    _, first, group = np.unique(labels, axis=0, return_index=True, return_inverse=True)
    at, spread = _moments(group := group.ravel(), forces, uv)
    scales = norm(np.stack(grid.surfaces.shape(plate[first], at)[1:], axis=1))
    sizes = (np.sqrt(12 * np.einsum("gii->gi", spread)) + 1e-9) * scales
    for p, (u, v), (along, across), force in zip(
        plate[first], at.clip(0, 1).tolist(), sizes.tolist(), np.bincount(group, forces).tolist(), strict=True
    ):
        yield PlatePointLoad(plate=grid.surfaces.names[p], at=(u, v), size=(along, across), fz=-force)
