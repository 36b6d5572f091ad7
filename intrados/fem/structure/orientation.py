"""Warnings of beams whose axes follow the convention, but are unlikely to be what was meant."""

import math
from collections.abc import Iterator

import numpy as np

from intrados.elements.members import Members
from intrados.loads.table import LOCAL, Loads
from intrados.model import Member, Model
from intrados.model.checks.properties import section_names
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Ints, norm
from intrados.sections.properties import section_type, sizes

_UPRIGHT = math.radians(10)  # a member that leans further is a brace or a raking leg
_OUT_OF_PLUMB = math.radians(2)  # legs that lean further are drawn so, and mirror each other
_TURNED = math.radians(5)  # less leaves a section ten times stiffer one way within 7%
_LEVEL = math.radians(15)  # the most that the plane of a curve in plan slopes
_ALIKE = 0.02


def doubtful_axes(model: Model, members: Members, cases: dict[str, Loads]) -> Iterator[str]:
    # Local y of an upright member is global Y, unless it leans or the user has chosen.
    turned = np.flatnonzero(members.across[:, 1] < math.cos(_TURNED))
    if len(turned):
        yield from _leaning(model, members, cases, turned)
        yield from _curved_in_plan(model, members)


def _differs(model: Model, section: str) -> tuple[bool, bool]:
    """Whether a section is changed by a quarter turn about its axis, and whether by half a turn."""
    kind, dimensions = section_type(model, section), sizes(model.sections[section])
    outline, compliance = kind.outline(dimensions)[0], kind.evaluate(dimensions)[0]
    heights = outline.levels - outline.centroid

    def unlike(first: float, second: float) -> bool:
        return bool(abs(first - second) > _ALIKE * max(first, second))  # NaN is a size that is not known

    lopsided, skew = unlike(heights[3], -heights[0]), False
    if (warping := outline.warping) and not model.plane:
        offsets = np.array([warping.shear_y, warping.shear_z, warping.beta_y, warping.beta_z])
        lopsided |= bool(np.abs(offsets).max() > _ALIKE * np.sqrt((outline.Iy + outline.Iz) / outline.A))
        skew = bool(warping.Iyz**2 > _ALIKE**2 * outline.Iy * outline.Iz)
    return lopsided or skew or unlike(compliance[4], compliance[5]), lopsided


def _has_sides(member: Member) -> bool:
    """Whether its joints tell local y from local z."""
    ends = (member.release.start, member.release.end) if member.release else ()
    pinned = any(("My" in end) != ("Mz" in end) or ("Vy" in end) != ("Vz" in end) for end in ends)
    return bool(pinned or member.hinges or member.vary)


def _matters(model: Model, members: Members, chosen: Ints, square: Bools) -> Bools:
    """Whether a turn would change each member: by any angle where `square`, or else by half a turn."""
    given = members.given[chosen]
    differs = {name: _differs(model, name) for name in {name for one in given for name in section_names(one)}}
    found = [
        any(differs[name][not part] for name in section_names(one)) or (part and _has_sides(one))
        for one, part in zip(given, square.tolist(), strict=True)
    ]
    return np.asarray(members.offset[chosen].any(axis=1) | np.array(found, dtype=bool))


def _on_local_axes(members: Members, cases: dict[str, Loads]) -> Bools:
    """[member] whether a load on it is given along local y or z."""
    out = np.zeros(len(members.names), dtype=bool)
    for loads in cases.values():
        on = loads.members
        across = on.flags[:, LOCAL] & on.values[..., [1, 2, 4, 5]].any(axis=(1, 2))
        out[on.member[across | on.offset.any(axis=1)]] = True
        out[loads.varying.member[loads.varying.series[..., 5].any(axis=1)]] = True
        out |= loads.strains[:, 1] != 0
    return out


def _leaning(model: Model, members: Members, cases: dict[str, Loads], turned: Ints) -> Iterator[str]:
    along = members.along[turned]
    lean = np.arctan2(norm(along[:, :2]), np.abs(along[:, 2]))
    square = members.across[turned, 1] > -math.cos(_TURNED)
    rows = np.flatnonzero(members.flexural[turned] & (lean < np.where(square, _UPRIGHT, _OUT_OF_PLUMB)))
    if not len(rows):
        return
    chosen = turned[rows]
    unchosen = [not (one.up or one.axis) and one.roll is None for one in members.given[chosen]]
    rows, chosen = rows[unchosen], chosen[unchosen]
    if not len(rows):
        return
    rows = rows[_matters(model, members, chosen, square[rows]) | _on_local_axes(members, cases)[chosen]]
    for way in (1, -1):
        if len(alike := rows[np.sign(along[rows, 2]) == way]):
            names, first = [members.names[m] for m in turned[alike]], alike[0]
            angle = math.degrees(math.acos(max(members.across[turned[first], 1], -1.0)))
            which = shown(names[0]) if len(names) > 1 else "it"
            yield (
                f"member {few(names)} is nearly upright, but its axes are not those of an upright member: "
                f"{which} leans by {math.degrees(lean[first]):.2g} degrees, and that turns its section by "
                f"{angle:.0f} degrees. Give up = [{-way}, 0, 0] to have local y along Y, or roll = 0 to keep "
                "the axes as they are"
            )


def _curved_in_plan(model: Model, members: Members) -> Iterator[str]:
    """`up` sets both the plane of a curve and local z, so a curve in plan lays its section on its side."""
    level = [m for m in members.curves if abs(members.across[m, 2]) > math.cos(_LEVEL)]
    if not (level := [m for m in level if members.given[m].roll is None]):
        return
    chosen = np.array(level)
    chosen = chosen[_matters(model, members, chosen, np.ones(len(chosen), dtype=bool))]
    for way in (1, -1):
        if names := [members.names[m] for m in chosen if np.sign(members.across[m, 2]) == way]:
            yield (
                f"member {few(names)} is curved in plan, so its section lies on its side: local z is level, "
                f"and Iz resists vertical load. Give roll = {-90 * way} to stand it upright, or roll = 0 to "
                "keep the axes as they are"
            )
