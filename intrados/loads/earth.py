"""Earth pressure."""

import math

import numpy as np

from intrados.errors import Fault, ModelError, Place
from intrados.loads.exposure import Exposed, Patch, unit_vector
from intrados.loads.series import where_positive
from intrados.model import Earth
from intrados.model.wording import few
from intrados.numerics.arrays import Floats, largest

_ALONG = np.linspace(0.0, 1.0, 9)
_LEVEL = 1e-9  # of the members' size: lengths that differ by less are equal
_ONE_FACE = 0.01  # of their length in X: members this close, seen along Y, stand side by side
_MOST_LEVELS = 256  # at which that is tried; the cells of a mesh file have thousands


def equivalent_fluid(load: Earth) -> float:
    """The equivalent fluid weight, or pressure per unit depth: by Rankine, or at rest by Jaky."""
    if load.fluid is not None:
        return load.fluid
    weight, friction = load.unit_weight or 0.0, math.radians(load.friction or 0.0)
    if load.state == "at-rest":
        return weight * (1 - math.sin(friction))
    cosine = math.cos(math.radians(load.slope or 0.0))
    root = math.sqrt(max(cosine**2 - math.cos(friction) ** 2, 0.0)) * (-1 if load.state == "passive" else 1)
    return weight * cosine * (cosine - root) / (cosine + root)


def top_of(load: Earth) -> float:
    """The level at which the pressure would be zero, if the surcharge were more earth."""
    return load.surface + (load.surcharge / load.unit_weight if load.surcharge and load.unit_weight else 0.0)


def _buried(member: Exposed, surface: float) -> Floats:
    """The spans that are below the surface and not level."""
    span = where_positive(lambda t: surface - member.place(t)[0][..., 2], member.pieces)
    return member.exposed_spans(span, lambda tangent: np.abs(tangent[:, 2]))


def _elevation(member: Exposed, span: Floats) -> Floats:
    """[piece, point, 2] X and Z of points along each span."""
    return member.place(span[:, :1] + np.diff(span) * _ALONG)[0][..., ::2]


def _is_one_face(pieces: Floats, length: float, tiny: float) -> bool:
    """Whether these pieces, each of which only climbs or only falls, pass no level at two places."""
    heights = np.unique(pieces[:, [0, -1], 1])
    levels = ((heights[1:] + heights[:-1]) / 2)[np.diff(heights) > tiny]
    levels = levels[:: len(levels) // _MOST_LEVELS + 1]
    rising = (piece if piece[0, 1] < piece[-1, 1] else piece[::-1] for piece in pieces)
    x = np.array([np.interp(levels, piece[:, 1], piece[:, 0], np.nan, np.nan) for piece in rising])
    return not (np.fmax.reduce(x) - np.fmin.reduce(x) > _ONE_FACE * length).any()


def inward(points: Floats, pieces: Floats, parts: str, place: Place) -> tuple[Floats, float]:
    """For each buried piece, 1 if it lies before the crown in X and -1 if after; and an X between the two.

    The [point, 2] `points` of the whole, and the [piece, point, 2] `pieces`, are X and Z. `parts` names them.
    """
    (x, z), tiny = points.T, _LEVEL * largest(np.ptp(points, axis=0))
    highest = x[z >= z.max() - tiny]
    crown = (highest.min() + highest.max()) / 2
    # Under a deck that falls one way, the crown is the top of the taller leg.
    ends = (crown <= x.min() + tiny, crown >= x.max() - tiny)
    before = (pieces[..., 0] <= crown + tiny).all(axis=1) & (ends[0] | (pieces[..., 0] < crown - tiny).any(1))
    after = (pieces[..., 0] >= crown - tiny).all(axis=1) & (ends[1] | (pieces[..., 0] > crown + tiny).any(1))
    # A piece that lies within rounding of the crown's level takes no pressure, so either side will do.
    level = (before == after) & (pieces[..., 1] >= z.max() - tiny).all(axis=1)
    before, after = before | level, after & ~level
    if (before != after).all() and all(
        side.any() and _is_one_face(pieces[side], np.ptp(x), tiny) for side in (before, after)
    ):
        return np.where(before, 1.0, -1.0), float(crown + (tiny if ends[0] else -tiny))
    cause = (
        f"{parts} is not one frame or arch with a face on each side of its "
        'crown, so the side of the earth is unknown; give toward = "+x" or "-x", or one load for each arch. '
        "Check too that `surface` is the level Z of the ground, not its depth"
    )
    raise ModelError([Fault((*place, "toward"), cause)])


def _pressure_signs(members: list[Exposed], spans: list[Floats], place: Place) -> list[Floats]:
    points = np.vstack([_elevation(member, member.pieces)[:, [0, -1]] for member in members]).reshape(-1, 2)
    pieces = np.concatenate([_elevation(member, span) for member, span in zip(members, spans, strict=True)])
    signs, _ = inward(points, pieces, f"member {few([m.name for m in members])}", place)
    return np.split(signs, np.cumsum([len(span) for span in spans])[:-1])


def _earth_on(member: Exposed, load: Earth, toward: Floats, span: Floats) -> list[Patch]:
    assert load.width
    top, slope = top_of(load), math.radians(load.slope or 0.0)
    direction = math.cos(slope) * toward + math.sin(slope) * unit_vector("-z")

    def size(t: Floats) -> Floats:
        point, axes = member.place(t)
        return np.asarray((top - point[..., 2]) * np.abs(axes[..., 0, 2]))

    return member.patch(equivalent_fluid(load) * load.width * direction, size, span)


def earth(load: Earth, members: list[Exposed], place: Place) -> list[Patch]:
    spans = [_buried(member, load.surface) for member in members]
    if not any(map(len, spans)):
        cause = f"member {few([m.name for m in members])} has no height below Z = {load.surface:g}"
        raise ModelError([Fault((*place, "surface"), f"{cause}; give the global Z of the top of the earth")])
    sides = [np.ones(len(span)) for span in spans] if load.toward else _pressure_signs(members, spans, place)
    return [
        patch
        for member, span, side in zip(members, spans, sides, strict=True)
        for sign in np.unique(side)
        for patch in _earth_on(member, load, sign * unit_vector(load.toward or "+x"), span[side == sign])
    ]
