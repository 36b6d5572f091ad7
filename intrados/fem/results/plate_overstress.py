"""The stress in the plates that is largest beside the strength of each material."""

from collections.abc import Iterator, Mapping

import numpy as np

from intrados.fem.results.overstress import FAR_PAST, FAR_PAST_AT_CORNER, Overstress
from intrados.fem.results.plates import PlateResults
from intrados.fem.solvers.equilibrium import Solution
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.numerics.arrays import Floats

_NEARLY = 0.5  # of what is far past: the mean of a shell may be this far below the peak at its corner
_FACES = np.array([0.0, -1.0, 1.0])[:, None]  # the middle surface, and the two faces
# Yielding adds half to the moment that a plate can carry.
_ALLOWED = np.array([FAR_PAST, FAR_PAST_AT_CORNER, FAR_PAST_AT_CORNER])


def _stresses(forces: Floats, thickness: Floats, limits: tuple[float, float]) -> Floats:
    """[row, face, 2] the greatest and the least; or for a material that yields, von Mises' with a sign."""
    t = thickness[:, None, None]
    xx, yy, xy = np.moveaxis(forces[:, None, :3] / t + _FACES * 6 * forces[:, None, 3:6] / t**2, -1, 0)
    mean, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    if limits[0] == -limits[1]:
        return np.repeat(np.copysign(np.sqrt(mean**2 + 3 * radius**2), mean)[..., None], 2, axis=-1)
    return np.stack([mean + radius, mean - radius], axis=-1)


def far_past_in_plates(
    solution: Solution, strengths: Mapping[str, tuple[float, float]]
) -> Iterator[Overstress]:
    """The worst of each material, if it is far past its strength. Singular peaks are averaged."""
    plates = PlateResults(solution)
    shells, surfaces = plates.shells, plates.shells.grid.surfaces
    for material, limits in strengths.items():
        made_of = np.array([one.material == material for one in surfaces.given])
        own = np.flatnonzero(made_of[shells.grid.plate[shells.rows]])
        if not len(rows := shells.rows[own]):
            continue
        allowed = _ALLOWED[:, None] * limits
        if (_stresses(plates.means[rows], shells.thickness[rows], limits) / allowed).max() < _NEARLY:
            continue
        field = plates.field
        forces = field.values[field.cells[own].ravel(), PLATE_VALUES.index("Nxx") :]
        found = _stresses(forces, shells.thickness[rows].repeat(4), limits)
        point, face, side = np.unravel_index((excess := found / allowed).round(9).argmax(), found.shape)
        if excess[point, face, side] > 1:
            row, stress = own[point // 4], float(found[point, face, side])
            u, v = field.at[row, point % 4].tolist()
            yield Overstress(
                stress / limits[side], stress, material, surfaces.names[field.plate[row]], (u, v)
            )
