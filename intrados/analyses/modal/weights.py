"""What has mass besides the members and plates: the model's `masses`, and the loads named in `mass`."""

from collections.abc import Mapping

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.mass import Rotary
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import rows_of
from intrados.loads.table import WEIGHT, Loads, NodeLoads, combine
from intrados.model import Mass, SelfWeight
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints


def _nodes_of(structure: Structure, member: str) -> Ints:
    """Of the skeleton: those at its ends, and those that lie on it."""
    m, layout = structure.members.index[member], structure.layout
    own = [*layout.ends[m], *(node for node, (on, _) in layout.carried.items() if on == m)]
    return structure.skeleton.alias[own]


def _masses(structure: Structure, member: str | None) -> dict[str, Mass]:
    """Those whose nodes stand, and lie on any `member`."""
    gone, masses = structure.stage.missing if structure.stage else (), structure.model.masses
    own = _nodes_of(structure, member) if member and masses else None
    return {
        node: mass
        for node, mass in masses.items()
        if ("node", node) not in gone and (own is None or structure.node(node) in own)
    }


def _weights_of(structure: Structure, masses: Mapping[str, Mass]) -> Loads:
    values = np.zeros((len(masses), 2, 6))
    values[:, 0, 2] = [-(one.weight or 0.0) for one in masses.values()]
    offsets = np.array([one.offset or (0.0, 0.0, 0.0) for one in masses.values()], dtype=float)
    nodes = np.array([structure.layout.node_index[node] for node in masses], dtype=np.int64)
    return structure.loads(None)._replace(nodes=NodeLoads(nodes, offsets.reshape(-1, 3), values))


def rotary_inertias(structure: Structure, member: str | None = None) -> Rotary | None:
    found = {
        node: one.weight_inertia or [(one.weight or 0.0) * radius**2 for radius in one.gyration or ()]
        for node, one in _masses(structure, member).items()
        if one.weight_inertia or one.gyration
    }
    if not found:
        return None
    return Rotary(np.array(list(map(structure.node, found))), np.array(list(found.values()), dtype=float))


def _self_weights(structure: Structure, name: str) -> list[tuple[SelfWeight, float]]:
    model = structure.model
    every = (
        (load, factor) for case, factor in model.factors(name).items() for load in model.cases[case].loads
    )
    return [(load, factor) for load, factor in every if isinstance(load, SelfWeight)]


def _less_own_weight(structure: Structure, name: str, on_shells: Floats | None) -> Floats | None:
    if on_shells is None or not (shells := structure.layout.shells):
        return on_shells
    from intrados.loads.plates import rows_in, weight_of

    for load, factor in _self_weights(structure, name):
        rows = rows_in(shells, None if load.members is None else structure.model.plates_in(load.members))
        on_shells = on_shells - factor * weight_of(shells, rows[shells.standing[rows]])
    return on_shells


def added_weights(structure: Structure, mass: Mapping[str, float] | None, member: str | None = None) -> Loads:
    """The `masses`, and the loads of `mass` less self-weight, which is there anyway; none off a `member`."""
    masses, parts, times = _masses(structure, member), list[tuple[float, Loads]](), 1.0
    for name, factor in (mass or {}).items():
        loads = structure.loads(name)
        nodes, members = loads.nodes, rows_of(loads.members, ~loads.members.flags[:, WEIGHT])
        # A self-weight load of the whole structure brings the weights of the masses with it.
        whole = [share for load, share in _self_weights(structure, name) if load.members is None]
        times -= factor * sum(whole)
        if member:
            nodes = rows_of(
                nodes, np.isin(structure.skeleton.alias[nodes.node], _nodes_of(structure, member))
            )
            members = rows_of(members, members.member == structure.members.index[member])
            if len(nodes.node) + len(members.member) <= len(whole) * sum(
                bool(m.weight) for m in masses.values()
            ):
                cause = f"load {shown(name)} adds no weight to member {shown(member)}"
                raise SolveError(f"{cause}. Remove it from `mass`")
        on_shells = None if member else _less_own_weight(structure, name, loads.on_shells)
        parts.append((factor, loads._replace(nodes=nodes, members=members, on_shells=on_shells)))
    return combine([(times, _weights_of(structure, masses)), *parts])
