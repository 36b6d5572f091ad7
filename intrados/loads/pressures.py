"""The weight of fill, and wind."""

import numpy as np

from intrados.errors import Fault, ModelError, Place
from intrados.loads.exposure import Exposed, Patch, unit_vector
from intrados.loads.series import where_positive
from intrados.model import Fill, Wind
from intrados.model.wording import few
from intrados.numerics.arrays import Floats, cross, norm


def _fill_on(member: Exposed, load: Fill) -> list[Patch]:
    assert load.width

    def cover(t: Floats) -> Floats:
        point, axes = member.place(t)
        return np.asarray(load.surface - point[..., 2] - member.extent(t, axes[..., 1:, 2], 0.0))

    def size(t: Floats) -> Floats:
        return cover(t) * norm(member.place(t)[1][..., 0, :2])

    # Where a horseshoe runs back under itself, the fill is not over it.
    chord = member.members.chord[member.index]
    onward = chord[:2] / norm(chord)
    covered = where_positive(cover, member.pieces)
    span = member.exposed_spans(covered, lambda tangent: tangent[:, :2] @ onward)
    return member.patch(load.unit_weight * load.width * unit_vector("-z"), size, span)


def fill(load: Fill, members: list[Exposed], place: Place) -> list[Patch]:
    patches = [patch for member in members for patch in _fill_on(member, load)]
    if not patches:
        cause = f"no fill lies between member {few([m.name for m in members])} and Z = {load.surface:g}"
        remedy = "give the global Z of the top of the fill, over members that are not vertical"
        raise ModelError([Fault((*place, "surface"), f"{cause}; {remedy}")])
    return patches


def _wind_on(member: Exposed, load: Wind) -> list[Patch]:
    """The series are NaN where the exposed size of the section is not known."""
    wind = unit_vector(load.direction)

    def exposed_area(t: Floats) -> Floats:
        """The area projected normal to the wind, per length of axis."""
        axes = member.place(t)[1]
        across = np.einsum("pgki,pgi->pgk", axes[..., 1:, :], cross(axes[..., 0, :], wind))
        if load.depth is not None:
            return load.depth * norm(across)
        return member.extent(t, across, np.nan) + member.extent(t, -across, np.nan)

    span = member.exposed_spans(member.pieces, lambda tangent: norm(cross(tangent, wind)))
    return member.patch(load.pressure * wind, exposed_area, span)


def wind(load: Wind, members: list[Exposed], place: Place) -> list[Patch]:
    found = {member.name: _wind_on(member, load) for member in members}
    if unknown := [name for name, patches in found.items() if any(np.isnan(p.series).any() for p in patches)]:
        cause = f"the size that member {few(unknown)} shows to the wind is not known"
        remedy = "give the exposed depth here, or give its section a depth and a width"
        raise ModelError([Fault((*place, "depth"), f"{cause}; {remedy}")])
    if not any(found.values()):
        cause = f"the wind blows along member {few(list(found))} and sees none of it"
        raise ModelError([Fault((*place, "direction"), f'{cause}; for drag, use a "line" load')])
    return [patch for patches in found.values() for patch in patches]
