"""How plates meet the rest of the structure: their supported edges, their seams, and their lone corners."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.fem.structure.skeleton import Skeleton
from intrados.fem.structure.warping import behind_links
from intrados.model import Support
from intrados.model.schema.plates import edge_names, edge_supports
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Ints
from intrados.numerics.sparsity import components

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells


class HeldEdge(NamedTuple):
    plate: int
    name: str
    support: Support
    rim: Ints  # [side of a shell, 2] its nodes
    sides: Ints  # the nodes that are held: those, or a beam's where the plate cannot slip on it


def held_edges(shells: "Shells") -> Iterator[HeldEdge]:
    """As far as they stand."""
    grid, held = shells.grid, np.arange(len(shells.grid.points))
    on_beam, on_plate = grid.connections.nodes[np.isinf(grid.connections.stiffness)].T
    held[on_plate] = on_beam
    for p, plate in enumerate(grid.surfaces.given):
        for name, support in edge_supports(plate).items() if plate.edges else ():
            shell, side = grid.along_edge(p, edge_names(plate).index(name))
            sides = np.column_stack([grid.nodes[shell, side], grid.nodes[shell, (side + 1) % 4]])
            if len(rim := sides[shells.standing[shell]]):
                yield HeldEdge(p, name, support, rim, held[rim])


def seam_ends(shells: "Shells", skeleton: Skeleton) -> tuple[Bools, Ints]:
    """The segments that a plate is joined to all along; and [segment, 2] the nodes behind any arms."""
    ends, grid = behind_links(skeleton, skeleton.segments.nodes.ravel())[0].reshape(-1, 2), shells.grid
    joined, labels = skeleton.alias[grid.on_beams[shells.standing[grid.seams.row]]], [len(skeleton.points), 1]
    return np.isin(np.sort(ends) @ labels, np.sort(joined) @ labels), ends


def refuse_adrift(shells: "Shells", skeleton: Skeleton, held: Bools) -> None:
    """`held` marks the nodes that have a support."""
    grid, anchored = shells.grid, held.copy()
    anchored[skeleton.segments.nodes] = anchored[skeleton.connectors.nodes] = True
    root = components(len(held), shells.pairs)
    adrift = ~np.isin(root[grid.nodes[:, 0]], root[anchored])
    faults = []
    for part in np.unique(root[grid.nodes[adrift, 0]])[:5].tolist():
        names = [grid.surfaces.names[p] for p in np.unique(grid.plate[root[grid.nodes[:, 0]] == part])]
        cause = f"plate {few(names)} is joined to nothing, as no member or support lies in its surface"
        mend = "Give it `edges`, or put its nodes in one surface with its beams, and use `offset`"
        faults.append(Fault(("plates", names[0]), f"{cause}. {mend}"))
    if faults:
        raise ModelError(faults)
