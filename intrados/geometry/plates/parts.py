"""Where the parts that stages add, pour and remove lie on the plates."""

from collections.abc import Iterator

import numpy as np

from intrados.errors import Fault, ModelError, Place
from intrados.geometry.layout import Geometry, locate
from intrados.geometry.plates.surfaces import Surfaces
from intrados.model import Adjust, At, Jack, Model, Part, Stages
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, norm

_SAMPLES = np.linspace(0.0, 1.0, 2049)


def _fraction(surfaces: Surfaces, p: int, at: At, place: Place) -> float:
    """Along AB. `x` and `s` are taken on the centre line, or in a triangle on AB itself."""
    across = np.full(len(_SAMPLES), 0.0 if surfaces.triangle[p] else 0.5)
    line = surfaces.point(np.full(len(_SAMPLES), p), np.column_stack([_SAMPLES, across]))
    distance, name = np.append(0.0, norm(np.diff(line, axis=0)).cumsum()), shown(surfaces.names[p])
    key, wanted, along = ("x", at.x or 0.0, line[:, 0]) if at.s is None else ("s", at.s, distance)
    sign = np.sign(along[-1] - along[0])
    if not (sign * np.diff(along) > 1e-12 * distance[-1]).all():
        cause = f"x does not rise or fall all along the side AB of plate {name}; give a fraction, or s"
        raise ModelError([Fault(place, cause)])
    if not along.min() - surfaces.tolerance[p] <= wanted <= along.max() + surfaces.tolerance[p]:
        mend = f"give one from {along.min():.10g} to {along.max():.10g}"
        raise ModelError([Fault(place, f"{key} = {wanted:g} is off plate {name}; {mend}")])
    return float(np.interp(sign * wanted, sign * along, _SAMPLES))


def corners_of(surfaces: Surfaces, part: Part, place: Place) -> Floats:
    """[2, 2] the positions of the first and the opposite corner of a part of a plate."""
    out, p = np.array([[0.0, 0.0], [1.0, 1.0]]), surfaces.index[part.plate or ""]
    for corner, key, end in zip(out, ("from", "to"), (part.from_, part.to), strict=True):
        if isinstance(end, tuple):
            corner[:] = end
        elif end is not None:
            corner[0] = _fraction(surfaces, p, end, (*place, key)) if isinstance(end, At) else end
    return out


def _entries(model: Model) -> Iterator[tuple[Part | Jack | Adjust, Place]]:
    for name, spec in model.analyses.items():
        for i, stage in enumerate(spec.stages) if isinstance(spec, Stages) else ():
            for key in ("add", "remove", "pour", "jack", "adjust"):
                for j, entry in enumerate(getattr(stage, key)):
                    if not isinstance(entry, str):
                        yield entry, ("analyses", name, "stages", i, key, j)


def ends_on_plates(model: Model, surfaces: Surfaces) -> Iterator[tuple[int, int, float]]:
    """The plate, the axis and the fraction of each side of a part of a plate."""
    for entry, place in _entries(model):
        if isinstance(entry, Part) and entry.plate is not None:
            for corner in corners_of(surfaces, entry, place).tolist():
                yield from ((surfaces.index[entry.plate], axis, at) for axis, at in enumerate(corner))


def joints_on(model: Model, geometry: Geometry, members: set[int]) -> Floats:
    """[joint, 3] where a part of one of these members ends, or a jack stands."""
    found, index = [], geometry.members.index
    for entry, place in _entries(model):
        ends = {"from": entry.from_, "to": entry.to} if isinstance(entry, Part) else {"at": entry.at}
        for name in model.members_in([entry.member] if entry.member else []):
            for key, at in ends.items():
                if index[name] in members and isinstance(at, float | At):
                    curve = geometry.members.curve(index[name])
                    found.append(curve.point(locate(curve, at, name, (*place, key))))
    return np.reshape(found, (-1, 3))
