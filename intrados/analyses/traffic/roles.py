"""What the highway codes need to know of a value: whether it is a shear, a hogging moment, and so on."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.functionals import PER_END
from intrados.analyses.traffic.quantity import Quantity, Sections, weights_of
from intrados.elements.members import Members
from intrados.fem.structure.structure import Structure
from intrados.model import FREEDOMS
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.numerics.arrays import Bools, Floats, Ints

SLOPING = 0.499  # the sine of 30 degrees: a straight member that is steeper is a post, a hanger or a diagonal
ALONG = 0.7  # the cosine of an angle to the lane in plan, below which something runs across it
_LEVEL = 0.1  # the sine of a slope: a cable that is steeper holds the deck up
_UPRIGHT = 0.01  # the cosine of a slope: a member that is steeper neither sags nor hogs
_ASIDE = 1e-5  # of a member: how far to its own side a section is placed, to tell which span it is in


class Roles(NamedTuple):
    """Each is [value]."""

    member: Ints  # -1 at a node
    point: Floats  # [value, 3]
    is_force: Bools
    is_shear: Bools
    heavier_load: Bools  # it takes the point load for shear
    hogging: Bools  # [value, 2] whether a hogging moment lowers it, and whether one raises it
    hogs_under_uniform: Bools  # its section hogs when every span is loaded
    is_local: Bools  # it is a force in a slab that spans between beams, or across the lane


def no_roles(count: int) -> Roles:
    """For a vehicle that treats all values alike."""
    no = np.zeros(count, dtype=bool)
    hogging = np.zeros((count, 2), dtype=bool)
    return Roles(np.full(count, -1), np.zeros((count, 3)), no, no, no, hogging, no, no)


def at_node(structure: Structure, name: str, node: str) -> Roles:
    point, force = structure.layout.points[[structure.layout.node_index[node]]], name not in FREEDOMS
    return no_roles(1)._replace(
        point=point, is_force=np.array([force]), heavier_load=np.array([name == "fz"])
    )


def on_plate(structure: Structure, quantity: Quantity, way: Callable[[Floats], Floats]) -> Roles:
    """`way` gives the direction of the lane in plan, abreast of some points."""
    (name, _, _, spot, _), shells, point = quantity, structure.layout.shells, quantity.point(structure)[None]
    assert shells
    assert spot
    found = no_roles(1)._replace(point=point, is_force=np.array([bool(spot.edge)]))
    if name not in PLATE_FORCES:
        return found._replace(heavier_load=np.array([name == "fz"]))
    axes, shear = shells.arrays.axes[spot.shell], np.array([name[0] == "Q"])
    along = name[1:] != "xy" and abs(way(point)[0] @ axes[int(name[1] == "y"), :2]) > ALONG
    sagging = np.sign(axes[2, 2]) * (along and name[0] == "M" and abs(axes[2, 2]) > SLOPING)
    return found._replace(
        is_shear=shear,
        heavier_load=shear,
        hogging=np.array([[sagging > 0, sagging < 0]]),
        is_local=np.array([not along or bool(structure.seams[0].any())]),
    )


def sagging_weights(members: Members, sections: Sections) -> Floats:
    """[section, PER_END] weights that give the sagging moment, whichever way the member's axes are turned."""
    upward = members.axis(sections.member, sections.t[:, None]).axes[:, 0, :, 2]
    y, z = upward[:, 1], upward[:, 2]
    out, bends = np.zeros((len(y), PER_END)), ~members.axial_only[sections.member]
    out[:, 4] = np.sign(z) * (bends & (np.abs(z) > _UPRIGHT) & (np.abs(z) >= np.abs(y)))
    out[:, 5] = np.sign(y) * (bends & (np.abs(y) > _UPRIGHT) & (np.abs(y) > np.abs(z)))
    return out


def hangers_and_posts(members: Members) -> Bools:
    """[member] those whose axial force passes the deck's shear on, as the web of a truss does too."""
    slope = np.abs(members.along[:, 2]) / np.linalg.norm(members.along, axis=1)
    found = slope > np.where(members.tension_only, _LEVEL, SLOPING)
    found[list(members.curves)] = False
    return np.asarray(found)


def on_members(structure: Structure, names: list[str], sections: Sections, posts: Bools) -> Roles:
    """Of each value in turn, at every section. `posts` marks the members that are posts or hangers."""
    members, (member, t, after) = structure.members, sections
    weights = np.array([weights_of(structure, name, sections) for name in names])[..., :6]
    sagging = (weights * sagging_weights(members, sections)[:, :6]).sum(axis=2).ravel()
    shear = np.isin(names, ("Vy", "Vz")).repeat(len(t))
    aside = (t + np.where(after, _ASIDE, -_ASIDE)).clip(0, 1)
    point = members.start[member] + members.axis(member, aside[:, None]).point[:, 0]
    return no_roles(len(shear))._replace(
        member=np.tile(member, len(names)),
        point=np.tile(point, (len(names), 1)),
        is_force=weights.any(axis=2).ravel(),
        is_shear=shear,
        heavier_load=shear | ((weights[..., 0] != 0) & posts[member]).ravel(),
        hogging=np.column_stack([sagging > 0, sagging < 0]),
    )
