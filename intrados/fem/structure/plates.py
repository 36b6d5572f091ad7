"""How plates meet the rest of the structure: their supported edges, their seams, and their lone corners."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.errors import Fault, ModelError, Place
from intrados.fem.structure.skeleton import Skeleton
from intrados.fem.structure.warping import behind_links
from intrados.model import FREEDOMS, Model, Movement, Support
from intrados.model.schema.plates import edge_names, edge_supports
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Ints
from intrados.numerics.sparsity import components

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells
    from intrados.fem.structure.topology import Topology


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
            if len(rim := grid.sides(shell, side)[shells.standing[shell]]):
                yield HeldEdge(p, name, support, rim, held[rim])


def seam_ends(shells: "Shells", skeleton: Skeleton) -> tuple[Bools, Ints]:
    """The segments that a plate is joined to all along; and [segment, 2] the nodes behind any arms."""
    ends, grid = behind_links(skeleton, skeleton.segments.nodes.ravel())[0].reshape(-1, 2), shells.grid
    joined, labels = skeleton.alias[grid.on_beams[shells.standing[grid.seams.row]]], [len(skeleton.points), 1]
    return np.isin(np.sort(ends) @ labels, np.sort(joined) @ labels), ends


def on_joints(shells: "Shells", skeleton: Skeleton) -> "Shells":
    """With the nodes that the skeleton keeps, where several fall on one point of a member."""
    grid, alias = shells.grid, skeleton.alias
    if ((nodes := alias[grid.nodes]) == grid.nodes).all() and (alias[grid.on_beams] == grid.on_beams).all():
        return shells
    if len(rows := np.flatnonzero((nodes == np.roll(nodes, 1, axis=1)).sum(axis=1) > grid.triangle)):
        name, (u, v) = grid.surfaces.names[grid.plate[rows[0]]], grid.uv[rows[0]].mean(axis=0)
        cause = f"its shells near [{u:.3g}, {v:.3g}] are under a millionth as long as a member there"
        raise ModelError([Fault(("plates", name), f"{cause}; split the member, or move nodes apart")])
    connections = grid.connections._replace(nodes=alias[grid.connections.nodes])
    grid = replace(grid, nodes=nodes, on_beams=alias[grid.on_beams], connections=connections)
    return replace(shells, grid=grid, arrays=shells.arrays._replace(nodes=nodes))


def refuse_overruled(model: Model, shells: "Shells", alias: Ints, index: Mapping[str, int]) -> None:
    """Springs and movements of single nodes, in directions in which a whole edge is held."""
    wanted: dict[int, list[tuple[Place, str, str]]] = defaultdict(list)
    for name, support in model.supports.items():
        mend = "so this spring has no effect; free the edge in that direction, or remove the spring"
        wanted[alias[index[name]]] += (
            (("supports", name, "springs", dof), dof, mend) for dof in support.springs
        )
    for name, case in model.cases.items():
        for i, load in enumerate(case.loads):
            if isinstance(load, Movement):
                mend = "which would stay behind; to move the edge, hold it by a rigid member along it instead"
                moved = (dof for dof in FREEDOMS if getattr(load, dof))
                wanted[alias[index[load.node]]] += (
                    (("cases", name, "loads", i, dof), dof, mend) for dof in moved
                )
    for edge in held_edges(shells) if any(wanted.values()) else ():
        for place, dof, mend in (one for node in np.unique(edge.sides) for one in wanted.get(node, ())):
            if dof in edge.support.fix:
                where = f"edge {edge.name} of plate {shown(shells.grid.surfaces.names[edge.plate])}"
                raise ModelError([Fault(place, f"{dof} is held there by {where}, {mend}")])


def point_joint_warnings(topology: "Topology", shells: "Shells") -> Iterator[str]:
    """A plate gives way to a moment at one point, by more with each finer mesh."""
    skeleton, members, ends = topology.skeleton, topology.members, topology.seams[1]
    alone = np.zeros(len(skeleton.points), dtype=bool)
    alone[shells.grid.nodes[shells.rows]] = True
    alone[shells.grid.on_beams] = alone[topology.supports.fixed[:, 3:].all(axis=1)] = False
    links, member = skeleton.connectors, skeleton.segments.member
    pinned = np.isin(skeleton.segments.nodes, links.nodes[~links.held[:, 4:].any(axis=(1, 2)), 1])
    found = alone[ends] & ~pinned & (members.flexural | members.rigid)[member, None]
    if names := [members.names[m] for m in np.unique(member[found.any(axis=1)])]:
        yield (
            f"member {few(names)} meets a plate at one node. A plate gives way to a moment at a point, so "
            "the moment in that joint falls with each finer mesh, and may be far too low. Lay beams or rigid "
            "members in the plate across the width of the joint, or release My and Mz if it is a pin"
        )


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
