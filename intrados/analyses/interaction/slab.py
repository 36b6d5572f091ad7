"""Which plates belong to the deck, and which to the ribs."""

from typing import NamedTuple

import numpy as np

from intrados.elements.shell.shells import Shells
from intrados.fem.results.cuts import reach
from intrados.fem.structure.structure import Structure
from intrados.geometry.plates.grid import side_numbers
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Ints, dot
from intrados.numerics.sparsity import components

_FOLD = np.cos(np.radians(44))


class PlateParts(NamedTuple):
    ribs: Bools  # [shell]
    slab: Bools
    warnings: tuple[str, ...]


def _surfaces(shells: Shells) -> Ints:
    """[shell] the same number for all that run on into one another without a fold."""
    sides, normals = side_numbers(shells.grid.nodes).ravel(), shells.arrays.axes[:, 2]
    order, pairs = np.argsort(sides, kind="stable"), []
    for step in (1, 2, 3):  # up to four shells may meet at a side
        pair = (
            np.column_stack([order[:-step], order[step:]])[sides[order[:-step]] == sides[order[step:]]] // 4
        )
        pairs.append(pair[np.abs(dot(normals[pair[:, 0]], normals[pair[:, 1]])) > _FOLD])
    return components(len(normals), np.concatenate(pairs))


def plate_parts(structure: Structure, ribs: Bools, deck: Bools, listed: list[str]) -> PlateParts:
    """A `listed` plate is the deck's. Any other goes with the members that its surface is joined to."""
    shells = structure.layout.shells
    assert shells
    grid, surface = shells.grid, _surfaces(shells)
    on_ribs, on_deck = (
        np.isin(surface, surface[grid.seams.row[chosen[grid.seams.member]]]) for chosen in (ribs, deck)
    )
    slab = np.isin(grid.plate, [grid.surfaces.index[name] for name in listed]) | (on_deck & ~on_ribs)
    on_ribs &= ~on_deck & ~slab
    x, ends, gap = grid.points[grid.nodes, 0], reach(structure.members)[ribs], 1e-6 * structure.size
    crossed = np.minimum(x.max(axis=1), ends.max()) - np.maximum(x.min(axis=1), ends.min()) > gap
    names = [grid.surfaces.names[p] for p in np.unique(grid.plate[crossed & ~slab & ~on_ribs]).tolist()]
    warning = (
        f"plate {few(names or [''])} is joined to both the ribs and the deck, or to neither, so its "
        "moment is in none of the shares. If it is a part of the deck, list it under `deck`"
    )
    return PlateParts(on_ribs & shells.standing, slab & shells.standing, (warning,) * bool(names))
