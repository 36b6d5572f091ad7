"""Places on plates, and the sections at which the envelope of a beam in a plate is traced."""

from collections.abc import Iterator

import numpy as np

from intrados.analyses.traffic.quantity import Quantity, Sections, Spot, absent, enough_for
from intrados.elements.shell.shells import Shells
from intrados.errors import wrong_input
from intrados.fem.results.plate_recovery import Recovery
from intrados.fem.results.plates import position_on
from intrados.fem.results.response import Response, look_up
from intrados.fem.results.seams import passed
from intrados.fem.structure.plates import held_edges
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.topology import Topology
from intrados.geometry.plates.patches import holders
from intrados.model import REACTIONS
from intrados.model.schema.outputs import PLATE_FORCES, PLATE_VALUES
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, Keys, keys


def shells_of(structure: Topology) -> Shells:
    assert structure.layout.shells
    return structure.layout.shells


def shells_at(shells: Shells, spot: Spot) -> tuple[Ints, Floats]:
    """Those that stand and hold it, or the one on its side; and the shares of their corners."""
    rows = shells.grid.rows_of(shells.grid.surfaces.index[spot.plate]) if spot.shell < 0 else [spot.shell]
    return holders(shells.grid, np.compress(shells.standing[rows], rows), np.array(spot.at))


def on_plate(structure: Structure, value: str, plate: str, at: object, edge: str | None) -> Quantity:
    look_up(structure.model.plates, plate, "plate")
    shells = shells_of(structure)
    p = shells.grid.surfaces.index[plate]
    if (at is None) == (edge is None):
        raise wrong_input("on a `plate`, give either `at` or `edge`")
    if edge is not None:
        look_up(dict.fromkeys(REACTIONS), value, "value of an edge")
        look_up({one.name: one for one in held_edges(shells) if one.plate == p}, edge, "supported edge")
        return Quantity(value, None, None, Spot(plate, None, edge))
    look_up(dict.fromkeys(PLATE_VALUES), value, "value on a plate")
    spot = Spot(plate, position_on(at, bool(shells.grid.surfaces.triangle[p])), None)
    if not len(rows := shells_at(shells, spot)[0]):
        raise absent(f"that part of plate {shown(plate)}")
    return Quantity(value, None, None, spot._replace(shell=int(rows[0])) if value in PLATE_FORCES else spot)


def sides_of(structure: Structure, quantity: Quantity, spot: Spot) -> Iterator[Quantity]:
    """A force in a plate has a value on each side of a beam, a supported line or a fold."""
    shells, cells, seen = shells_of(structure), Recovery.of(structure.topology).cells, set()
    for row, shapes in zip(*shells_at(shells, spot._replace(shell=-1)), strict=True):
        if (side := frozenset(cells[np.searchsorted(shells.rows, row), shapes > 1e-6].tolist())) not in seen:
            seen.add(side)
            yield quantity._replace(spot=spot._replace(shell=int(row)))


def on_side(response: Response, value: str, spot: Spot) -> float:
    """One of `PLATE_FORCES`."""
    shells, field = response.plates.shells, response.plates.field
    corners = field.values[field.cells[np.searchsorted(shells.rows, spot.shell)], PLATE_VALUES.index(value)]
    return float(corners @ shells_at(shells, spot)[1][0])


def plain_nodes(structure: Topology, loaded: Ints | None = None) -> Keys:
    """The places on members where nothing but a plate meets them. `loaded` nodes have loads of their own."""
    before = passed(structure, np.empty(0, dtype=np.int64) if loaded is None else loaded)
    return np.asarray(structure.skeleton.segments.starts[before + 1])


def thinned(structure: Topology, ends: Sections, across: int) -> Sections:
    """Both ends of stretches, of which there are about `across` in the structure's size.

    `ends` are those of elements. A beam in a plate has far more of them than its envelope needs.
    """
    plain = np.isin(keys(ends.member, ends.t)[::2], plain_nodes(structure))
    distance = structure.members.distance(ends.member[::2], ends.t.reshape(-1, 2))
    run, last = np.cumsum(~plain) - 1, np.append(~plain[1:], True)[: len(plain)]
    start, lengths = distance[~plain, 0], distance[last, 1] - distance[~plain, 0]
    parts = 2 * np.ceil(enough_for(structure, lengths, across, 4) / 2)
    nearest = np.round((distance.mean(axis=1) - start[run]) / lengths[run] * parts[run] - 0.5)
    first = ~plain | (np.diff(nearest, prepend=-1) != 0)
    return ends.some(np.column_stack([first, np.roll(first, -1)]).ravel())
