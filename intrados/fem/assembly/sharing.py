"""Meshes that the analyses of one structure share, and that its variants inherit."""

from intrados.elements.members import Neglect
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.structure.topology import Topology
from intrados.model.memo import Memo

_MOST_KEPT = 20_000  # elements, over all the meshes of a structure
_INHERITED = "inherited meshes"


def shared_mesh(topology: Topology, division: Division, neglect: Neglect) -> Mesh:
    """As `build_mesh`, but made only once. The first meshes are kept, as they are the ones that recur."""
    meshes: dict[tuple[object, ...], Mesh] = topology.kept.setdefault(Mesh, {})
    key = neglect, division.segment.tobytes(), division.span.tobytes(), division.parts.tobytes()
    if (mesh := meshes.get(key)) is None:
        mesh = topology.kept.get(_INHERITED, {}).get(key) or build_mesh(topology, division, neglect)
        if mesh.size + sum(one.size for one in meshes.values()) <= _MOST_KEPT:
            meshes[key] = mesh
    return mesh


def inherit_meshes(topology: Topology, memo: Memo) -> None:
    """Offer it the meshes of the last variant, if the two differ only in their loads and analyses."""
    latest = memo.recall(Mesh, dict[str, object], topology.layout, topology.skeleton, topology.bodies)
    topology.kept[_INHERITED] = latest.get("meshes", {})
    latest["meshes"] = topology.kept.setdefault(Mesh, {})
