"""The plates at a stage: which shells a part has, and how much of their shear connection is there."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.elements.shell.shells import Shells
from intrados.errors import Fault, ModelError, Place
from intrados.fem.assembly.joints import joints_of
from intrados.fem.structure.plates import held_edges
from intrados.fem.structure.structure import Structure
from intrados.geometry.plates.contents import nearest_on
from intrados.geometry.plates.parts import corners_of
from intrados.geometry.plates.patches import holders
from intrados.model import Output, Part, Target
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, Ints, keys, norm


class SeamPlaces(NamedTuple):
    """Where each seam of the grid lies on its member."""

    segment: Ints
    t: Floats  # [seam, 2] in the order of the shell's corners


def seam_places(whole: Structure, shells: Shells) -> SeamPlaces:
    if SeamPlaces not in whole.kept:
        member, points = shells.grid.seams.member, shells.grid.points[shells.grid.on_beams.ravel()]
        t = nearest_on(whole.members, member.repeat(2), points).reshape(-1, 2)
        segments = whole.skeleton.segments
        segment = np.searchsorted(segments.starts, keys(member, t.mean(axis=1))) - 1
        ends = segments.span[segment]
        nearest = np.take_along_axis(ends, np.abs(t[..., None] - ends[:, None]).argmin(axis=2), axis=1)
        whole.kept[SeamPlaces] = SeamPlaces(segment, np.where(np.abs(nearest - t) < 1e-5, nearest, t))
    found: SeamPlaces = whole.kept[SeamPlaces]
    return found


def shells_in(shells: Shells, part: Part, place: Place) -> Bools:
    """The mesh has a line along each side of the part."""
    grid, name = shells.grid, part.plate or ""
    (low, high), centre = corners_of(grid.surfaces, part, place), grid.uv.mean(axis=1)
    chosen = (grid.plate == grid.surfaces.index[name]) & ((centre > low) & (centre < high)).all(axis=1)
    if not chosen.any():
        mend = "`from` must come before `to`, counted from its first corner"
        raise ModelError([Fault(place, f"this part of plate {shown(name)} has no area; {mend}")])
    return np.asarray(chosen)


def named(shells: Shells, chosen: Bools) -> str:
    """The plates that these shells belong to."""
    return few([shells.grid.surfaces.names[p] for p in np.unique(shells.grid.plate[chosen]).tolist()])


def refuse_absent_part(structure: Structure, shells: Shells, asked: Output | Target, place: Place) -> None:
    """Raise unless the position or the edge that is asked for stands."""
    grid, name, edge = shells.grid, asked.plate or "", getattr(asked, "edge", None)
    p, stage = grid.surfaces.index[name], structure.stage.name if structure.stage else ""
    if edge is not None:
        key, there = "edge", any((one.plate, one.name) == (p, edge) for one in held_edges(shells))
    elif isinstance(asked.at, tuple):
        rows = shells.rows[grid.plate[shells.rows] == p]
        key, there = "at", len(holders(grid, rows, np.array(asked.at))[0]) > 0
    else:
        return
    if not there:
        cause = f"that part of plate {shown(name)} is not there at stage {shown(stage)}"
        raise ModelError([Fault((*place, key), f"{cause}; name what stands then, or another stage")])


def standing_shells(
    whole: Structure, shells: Shells, standing: Bools, segments: Bools, tied: Bools | None
) -> Shells:
    """At the end of a length of slab or of beam, a node has only the connection of the side that stands.

    Where no beam stands, the connection still carries whatever else meets the beam's node.
    """
    grid = shells.grid
    if not len(grid.connections.nodes):
        return shells.only(standing)
    ends, count = np.sort(grid.on_beams), len(grid.points)

    def beside(seams: Bools) -> Floats:
        pairs = np.column_stack(np.divmod(np.unique(ends[seams] @ [count, 1]), count))
        lengths = norm(grid.points[pairs[:, 1]] - grid.points[pairs[:, 0]])
        return np.asarray(np.bincount(pairs.ravel(), lengths.repeat(2), count)[grid.connections.nodes[:, 0]])

    joined = beside(standing[grid.seams.row] & segments[seam_places(whole, shells).segment])
    share = np.where(joined > 0, joined / beside(np.ones(len(ends), dtype=bool)), 1.0)
    turns = grid.connections.turns if tied is None else grid.connections.turns * ~tied[:, None, None]
    connections = grid.connections._replace(stiffness=share * grid.connections.stiffness, turns=turns)
    return replace(shells, grid=replace(grid, connections=connections), standing=standing)


def tied_after(structure: Structure, shells: Shells, acted_on: Bools) -> Bools:
    """[connection] those that may be passing a moment to the plate, as no beam holds their node yet.

    They stay without a hinge, which would drop that moment on the new beam. `acted_on` marks the nodes of
    members and supports.
    """
    (beam, plate), acted_on = shells.grid.connections.nodes.T, acted_on.copy()
    acted_on[: len(structure.layout.node_index)] = True
    nodes, held = joints_of(structure.topology)[:2]
    return np.asarray(acted_on[beam] & np.isin(plate, nodes[norm(held[:, 3:]).min(axis=1) > 0, 1]))
