"""Earth pressure and the weight of fill on plates, as [shell, 4, 6] forces on the corners of the shells."""

import math

import numpy as np

from intrados.elements.shell.shells import Shells
from intrados.errors import Fault, ModelError, Place
from intrados.geometry.plates.surfaces import Surfaces
from intrados.loads.earth import equivalent_fluid, inward, top_of
from intrados.loads.exposure import unit_vector
from intrados.loads.plates import Intensity, rows_in, spread_over
from intrados.model import Earth, Fill
from intrados.model.wording import few
from intrados.numerics.arrays import Floats, Ints, norm

_PARTS = (
    32  # along each side of a shell in which the soil ends, since the pressure has a kink or a step there
)
_GRAZING = 1e-6  # radians
_ALONG = np.linspace(0.0, 1.0, 65)


def _levels(shells: Shells, rows: Ints) -> Floats:
    """[row, 4] the Z of the corners of the middle surface."""
    return np.asarray(shells.grid.points[shells.grid.nodes[rows], 2] + shells.arms[rows, 2:])


def _spread(shells: Shells, rows: Ints, depths: Floats, intensity: Intensity) -> Floats:
    """`depths` are those of the corners below the top of the soil."""
    cut = (depths.min(axis=1) < 0) & (depths.max(axis=1) > 0)
    return spread_over(shells, rows[~cut], intensity) + spread_over(shells, rows[cut], intensity, _PARTS)


def _outline(surfaces: Surfaces, p: int) -> Floats:
    """[piece, 2, 2] X and Z at the ends of straight pieces that run round a plate."""
    points = surfaces.outline[p]
    if p in surfaces.curves:
        near, far = (curve.point(np.union1d(_ALONG, curve.breaks)) for curve in surfaces.curves[p])
        points = np.concatenate([near, far[::-1]])
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1)[..., ::2]


def _crown(shells: Shells, plates: list[str], surface: float, place: Place) -> float:
    """The X on either side of which the earth presses inward."""
    surfaces = shells.grid.surfaces
    pieces = np.concatenate([_outline(surfaces, surfaces.index[name]) for name in plates])
    steps = pieces[:, 1] - pieces[:, 0]
    buried = (pieces[..., 1].min(axis=1) < surface) & (np.abs(steps[:, 1]) > _GRAZING * norm(steps))
    # An edge along Y has no length in elevation, but for rounding.
    buried &= norm(steps) > _GRAZING * norm(steps).max()
    return inward(pieces.reshape(-1, 2), pieces[buried], f"plate {few(plates)}", place)[1]


def _refuse_edgewise(shells: Shells, rows: Ints, load: Earth, place: Place) -> None:
    """Of buried shells that are not level. The earth could be on either face of a wall along `toward`."""
    facing = np.abs(shells.arrays.axes[rows, 2] @ unit_vector(load.toward or "x")) > _GRAZING
    plate = shells.grid.plate[rows]
    if names := [shells.grid.surfaces.names[p] for p in np.setdiff1d(plate, plate[facing])]:
        way = (load.toward or "x")[-1]
        cause = f"plate {few(names)} runs along {way.upper()}, so the side of the earth is unknown"
        other = "y" if way == "x" else "x"
        mend = f'give it a load of its own, with toward = "+{other}" or "-{other}"'
        raise ModelError([Fault((*place, "toward"), f"{cause}; {mend}")])


def _earth(load: Earth, shells: Shells, plates: list[str], place: Place) -> Floats:
    """On the upright projection of the middle surface, and square to that in plan."""
    rows = rows_in(shells, plates)
    depths = load.surface - _levels(shells, rows)
    pressed = (depths.max(axis=1) > 0) & (norm(shells.arrays.axes[rows, 2, :2]) > _GRAZING)
    if not pressed.any():
        cause = f"plate {few(plates)} has no height below Z = {load.surface:g}"
        raise ModelError([Fault((*place, "surface"), f"{cause}; give the global Z of the top of the earth")])
    _refuse_edgewise(shells, rows[pressed], load, place)
    crown = math.inf if load.toward else _crown(shells, plates, load.surface, place)
    toward, slope = unit_vector(load.toward or "x"), math.radians(load.slope or 0.0)

    def intensity(point: Floats, normal: Floats, shell: Ints) -> Floats:
        side = np.sign(normal @ toward) * np.sign(crown - point[:, 0] + shells.arms[shell, 0])
        push = np.column_stack([side[:, None] * normal[:, :2], norm(normal[:, :2])])
        pressure = equivalent_fluid(load) * (top_of(load) - point[:, 2]) * (point[:, 2] < load.surface)
        return np.asarray(pressure[:, None] * push * [math.cos(slope), math.cos(slope), -math.sin(slope)])

    return _spread(shells, rows[pressed], depths[pressed], intensity)


def _upper_faces(shells: Shells, rows: Ints) -> Floats:
    """[shell] 1 if the fill lies on the +z face of its plate, and -1 if on the other.

    The high parts decide, as a horseshoe has its outer face downward where it runs back under itself.
    """
    levels, plate = _levels(shells, rows).mean(axis=1), shells.grid.plate
    height = levels - levels.min() + _GRAZING * shells.thickness[rows]
    votes = np.bincount(
        plate[rows], height * shells.area[rows] * shells.arrays.axes[rows, 2, 2], plate[-1] + 1
    )
    return np.asarray(np.sign(votes)[plate])


def _fill(load: Fill, shells: Shells, plates: list[str], place: Place) -> Floats:
    rows = rows_in(shells, plates)
    face = _upper_faces(shells, rows)
    upward = face[rows] * shells.arrays.axes[rows, 2, 2]
    depths = load.surface - _levels(shells, rows) - (upward * shells.thickness[rows] / 2)[:, None]
    if not ((upward > _GRAZING) & (depths.max(axis=1) > 0)).any():
        cause = f"no fill lies between plate {few(plates)} and Z = {load.surface:g}"
        mend = "give the global Z of the top of the fill, over plates that are not vertical"
        raise ModelError([Fault((*place, "surface"), f"{cause}; {mend}")])

    def intensity(point: Floats, normal: Floats, shell: Ints) -> Floats:
        plan = (face[shell] * normal[:, 2]).clip(0)
        cover = (load.surface - point[:, 2] - plan * shells.thickness[shell] / 2).clip(0)
        return np.outer(load.unit_weight * cover * plan, unit_vector("-z"))

    return _spread(shells, rows, depths, intensity)


def soil_on_plates(load: Earth | Fill, shells: Shells, plates: list[str], place: Place) -> Floats:
    return (
        _earth(load, shells, plates, place) if isinstance(load, Earth) else _fill(load, shells, plates, place)
    )
