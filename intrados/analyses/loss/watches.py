"""The values that a loss analysis looks for: those of its outputs, and those that it always gives."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from intrados.analyses.loss.removal import end_elements
from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.quantity import Quantity, quantity_of, spans_of
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.response import place_of
from intrados.fem.structure.structure import Structure
from intrados.model import Output, read_position
from intrados.numerics.arrays import Bools, Ints
from intrados.numerics.sparsity import components

REMAINING, DEFLECTION = "N left", "uz below"
BOTH = (0, 1)  # sides: the value that is furthest from zero


class Watch(NamedTuple):
    """A value at one `place`, which has the keywords of `Response.value`, or anywhere on some `members`.

    `sides` has 0 for the least and 1 for the greatest.
    """

    value: str
    sides: tuple[int, ...]
    members: tuple[int, ...] = ()
    place: tuple[tuple[str, Hashable], ...] = ()

    def harm(self, value: float) -> float:
        return abs(value) if self.sides == BOTH else (2 * self.sides[0] - 1) * value


class Ask(NamedTuple):
    """A watch is read with this loss: on one of its members alone, or with -1 on any that remains."""

    loss: int
    member: int = -1


class Found(NamedTuple):
    value: float
    member: int = -1
    at: float | None = None  # fraction of the chord
    placements: list[Placement] = []  # noqa: RUF012


def watch_of(structure: Structure, output: Output) -> Watch:
    sides = BOTH if output.extreme is None else (int(output.extreme == "max"),)
    return watch_at(structure, output.value, sides, place_of(output))


def watch_at(structure: Structure, value: str, sides: tuple[int, ...], place: dict[str, Any]) -> Watch:
    """`place` has the keywords of `Response.value`. With `member` alone, it is anywhere on that."""
    given = {key: one for key, one in place.items() if one is not None}
    if given.keys() - {"side"} == {"member"}:
        spans_of(structure, given["member"])
        return Watch(value, sides, (structure.members.index[given["member"]],))
    if isinstance(at := given.get("at"), Mapping | str):
        given["at"] = read_position(structure.model, at)
    return Watch(value, sides, place=tuple(given.items()))


def member_of(structure: Structure, watch: Watch) -> int:
    """That of its place, or -1."""
    name = dict(watch.place).get("member")
    return structure.members.index.get(name, -1) if isinstance(name, str) else -1


def _alike(structure: Structure, chosen: Bools, among: Bools) -> Bools:
    """These members, and those `among` the rest that have the section and the kind of one of them."""
    given = [structure.model.members[name] for name in structure.members.names]
    traits = {(given[m].section, given[m].kind) for m in np.flatnonzero(chosen)}
    return np.asarray(chosen | (among & [(one.section, one.kind) in traits for one in given]))


def _joints(structure: Structure) -> Ints:
    """[node] a label that is the same for nodes that arms, links, rigid members and springs join."""
    members, segments = structure.members, structure.skeleton.segments
    stiff = segments.nodes[(members.rigid | members.discrete)[segments.member]]
    return components(
        len(structure.skeleton.points), np.concatenate([stiff, structure.skeleton.connectors.nodes])
    )


def standard_watches(structure: Structure, mesh: Mesh, lost: Ints) -> dict[str, Watch]:
    """By the words for each.

    The beams above are those that the members' upper ends join, and any others of the same section.
    """
    members, segments, joints = structure.members, structure.skeleton.segments, _joints(structure)
    listed = np.isin(np.arange(len(members.names)), lost)
    ends = mesh.elements.nodes[end_elements(mesh, lost).T, [0, 1]]
    ends = np.take_along_axis(ends, np.argsort(mesh.points[ends, 2], axis=1, kind="stable"), axis=1)
    below, above = np.zeros((2, len(listed)), dtype=bool)
    for joined, nodes in zip((below, above), ends.T, strict=True):
        joined[segments.member[np.isin(joints[segments.nodes], joints[nodes]).any(axis=1)]] = True
        joined &= members.flexural & ~listed
    others = members.flexural & ~(below | above | listed)
    below, above = (_alike(structure, one, others) for one in (below, above))
    hangers = _alike(structure, listed, members.axial_only)
    found = {
        REMAINING: ("N", (1,) if members.tension_only[hangers].all() else BOTH, hangers),
        "My above": ("My", BOTH, above),
        "My below": ("My", BOTH, below),
        DEFLECTION: ("uz", BOTH, below if below.any() else ~(members.rigid | members.discrete)),
    }
    return {
        words: Watch(value, own, tuple(np.flatnonzero(chosen).tolist()))
        for words, (value, own, chosen) in found.items()
        if chosen.any()
    }


def quantity_for(structure: Structure, watch: Watch) -> Quantity:
    return quantity_of(structure, watch.value, **dict(watch.place))  # type: ignore[arg-type]
