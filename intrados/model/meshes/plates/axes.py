"""The local axes of the cells: z on one face of each surface, and an x that runs on from cell to cell."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.model.meshes.plates.cells import Cells, Floats, Integers, dot, unit
from intrados.model.meshes.plates.neighbours import Flags, Pairs
from intrados.model.schema import MeshFile
from intrados.model.wording import shown

_SQUARE = math.sin(math.radians(5))  # a shorter projection would swing with the least change in a cell
_SWING = math.cos(math.radians(30))
_DOWN = 0.3  # of a surface's area, as seen from below
_X, _Y = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)
_EFFECT = "`offset`, local loads and the signs of moments follow local z"


def _directions(table: MeshFile, cells: Cells, key: str) -> Floats:
    """[cell, axis]: as given, or zero."""
    given = {name: getattr(entry, key) for name, entry in table.plates.items()}
    message = "has no direction; make one of its three numbers other than zero"
    if faults := [
        Fault(("mesh", "plates", name, key), message) for name in given if given[name] == (0, 0, 0)
    ]:
        raise ModelError(faults)
    return np.array([given[name] or (0, 0, 0) for name in cells.entries], float)


def _one_of_each_entry(cells: Cells, chosen: Integers) -> dict[str, int]:
    """For each entry, the first index in `chosen` that is a cell of it."""
    return {cells.entries[cell]: i for i, cell in reversed(list(enumerate(chosen.tolist())))}


def _share_facing(cells: Cells, surfaces: Integers, turned: Flags, towards: Floats) -> Floats:
    """For each cell, the area of its surface as seen from that direction, over the whole area."""
    seen = np.bincount(surfaces, np.where(turned, -1, 1) * dot(cells.areas, unit(towards)))
    return np.asarray(seen / np.bincount(surfaces, np.linalg.norm(cells.areas, axis=1)))[surfaces]


def _both(cells: Cells, pairs: Pairs, pair: int) -> str:
    return f"{shown(cells.names[pairs.first[pair]])} and {shown(cells.names[pairs.second[pair]])}"


def _unsettled(table: MeshFile, cells: Cells, pairs: Pairs, settled: Flags) -> Iterator[Fault]:
    opposed = np.flatnonzero(pairs.opposed & pairs.smooth & pairs.alike & ~settled[pairs.first])
    named = _one_of_each_entry(cells, pairs.first[opposed])
    for name, i in named.items():
        cause = f"the neighbours {_both(cells, pairs, opposed[i])} face opposite ways, and {_EFFECT}"
        remedy = "give the side that z is on, as in up = [0, 0, 1]"
        if table.plates[name].up:
            remedy = "`up` lies in their surface, so give that a group with its own `up`"
        yield Fault(("mesh", "plates", name), f"{cause}; {remedy}, or turn the cells over in the file")
    used = _one_of_each_entry(cells, np.flatnonzero(settled))
    for name in dict.fromkeys(cells.entries):
        if table.plates[name].up and name not in used and name not in named:
            cause = "picks neither side of these cells"
            yield Fault(
                ("mesh", "plates", name, "up"), f"{cause}; point it out of their surface, or remove it"
            )


def _doubtful_sides(
    cells: Cells, pairs: Pairs, settled: Flags, turned: Flags, down: Flags
) -> Iterator[Fault]:
    facing_down = _one_of_each_entry(cells, lowest := np.flatnonzero(down & ~settled))
    for name, i in facing_down.items():
        cause = f"local z points down in {shown(cells.names[lowest[i]])} and its surface, and {_EFFECT}"
        remedy = "set up = [0, 0, 1] to turn it over, or up = [0, 0, -1] if that is meant"
        yield Fault(("mesh", "plates", name), f"{cause}; {remedy}")
    first, second = pairs.first, pairs.second
    opposed = pairs.opposed ^ turned[first] ^ turned[second]
    is_doubtful = opposed & (pairs.smooth | pairs.alone & pairs.alike) & ~(settled[first] & settled[second])
    doubtful = np.flatnonzero(is_doubtful & ~down[first] & ~down[second])
    for name, i in _one_of_each_entry(cells, np.where(settled[second], first, second)[doubtful]).items():
        cause = (
            f"local z changes sides between the neighbours {_both(cells, pairs, doubtful[i])}, and {_EFFECT}"
        )
        yield Fault(("mesh", "plates", name), f"{cause}; give each of their surfaces an entry with `up`")


def turned_over(
    table: MeshFile, cells: Cells, pairs: Pairs, surfaces: Integers, agreeing: Flags
) -> tuple[Flags, list[Fault]]:
    """The cells whose corners are to be reversed, and warnings. Only `up` turns a cell. Raises ModelError."""
    share = _share_facing(cells, surfaces, agreeing, _directions(table, cells, "up"))
    settled = np.abs(share) > _SQUARE
    if faults := list(_unsettled(table, cells, pairs, settled)):
        raise ModelError(faults)
    turned = settled & (agreeing ^ (share < 0))
    down = _share_facing(cells, surfaces, turned, np.array([0, 0, -1.0])) > _DOWN
    return turned, list(_doubtful_sides(cells, pairs, settled, turned, down & ~settled))


def _projected(directions: Floats, normals: Floats) -> Floats:
    return directions - dot(directions, normals)[..., None] * normals


def _carry_on(along: Floats, lacking: Flags, normals: Floats, pairs: Pairs) -> None:
    """A cell to which the direction is square takes the x of a neighbour, as at the foot of a barrel."""
    near = pairs.smooth & pairs.alike & (lacking[pairs.first] | lacking[pairs.second])
    neighbours: dict[int, list[int]] = {}
    for first, second in zip(pairs.first[near].tolist(), pairs.second[near].tolist(), strict=True):
        neighbours.setdefault(first, []).append(second)
        neighbours.setdefault(second, []).append(first)
    queue = deque(cell for cell in neighbours if not lacking[cell])
    while queue:
        cell = queue.popleft()
        for other in neighbours[cell]:
            if lacking[other]:
                along[other] = unit(_projected(_projected(along[cell], normals[cell]), normals[other]))
                lacking[other] = False
                queue.append(other)


def _swings(cells: Cells, pairs: Pairs, x: Floats) -> Iterator[Fault]:
    """A half turn is passed over, as it changes only the signs of the shears."""
    carried = unit(_projected(x[pairs.first], cells.normals[pairs.second]))
    sharp = np.flatnonzero(pairs.smooth & pairs.alike & (np.abs(dot(carried, x[pairs.second])) < _SWING))
    for name, i in _one_of_each_entry(cells, pairs.first[sharp]).items():
        cause = (
            f"local x swings by more than 30 degrees between the neighbours {_both(cells, pairs, sharp[i])}"
        )
        remedy = "give a direction that is nowhere square to the surface, or part the group"
        yield Fault(
            ("mesh", "plates", name, "along"), f"{cause}, and forces and `factors` follow it; {remedy}"
        )


def local_x(table: MeshFile, cells: Cells, pairs: Pairs, surfaces: Integers) -> tuple[Floats, list[Fault]]:
    """[cell, axis]: the `along` of each, and warnings. Raises ModelError."""
    along, normals = _directions(table, cells, "along"), cells.normals
    by_default = ~along.any(axis=1)
    along[by_default] = _X

    def is_square() -> Flags:
        return np.asarray(np.linalg.norm(_projected(unit(along), normals), axis=1) < _SQUARE)

    all_over = (np.bincount(surfaces, ~is_square()) == 0)[surfaces]
    walls = np.flatnonzero(all_over & ~by_default)
    faults = [
        Fault(
            ("mesh", "plates", name, "along"),
            f"is square to {shown(cells.names[walls[i]])} and its surface, so it gives no local x there; "
            "choose a direction that lies in every surface of the group, or part the group",
        )
        for name, i in _one_of_each_entry(cells, walls).items()
    ]
    if faults:
        raise ModelError(faults)
    along[all_over] = _Y
    _carry_on(along, is_square(), normals, pairs)
    return along, list(_swings(cells, pairs, unit(_projected(along, normals))))
