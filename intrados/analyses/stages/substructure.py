"""Some of a structure, as a structure of its own. Nodes keep their numbers; members and links do not."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from intrados.elements.members import Members, Neglect
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.structure.skeleton import Connectors, Segments, Skeleton
from intrados.fem.structure.structure import Structure, assembled
from intrados.fem.structure.supports import Supports
from intrados.fem.structure.topology import Absent
from intrados.loads.pruning import Stretches, on_stretches, rows_of
from intrados.loads.strains import VaryingStrains
from intrados.loads.table import Loads
from intrados.model.model import with_tables
from intrados.numerics.arrays import Bools, Ints, snap


@dataclass(frozen=True)
class Substructure:
    """Some segments of the `whole` structure, and what goes with them."""

    whole: Structure
    segments: Bools

    @cached_property
    def members(self) -> Ints:
        return np.unique(self.whole.skeleton.segments.member[self.segments])

    @cached_property
    def connectors(self) -> Bools:
        """Each leads outwards, from a node through arms and a link to the face of a segment."""
        skeleton = self.whole.skeleton
        reached, (inner, outer) = np.zeros(len(skeleton.points), dtype=bool), skeleton.connectors.nodes.T
        reached[skeleton.segments.nodes[self.segments]] = True
        while not reached[inner[reached[outer]]].all():
            reached[inner[reached[outer]]] = True
        return np.asarray(reached[outer])

    @cached_property
    def nodes(self) -> Bools:
        skeleton = self.whole.skeleton
        out = np.zeros(len(skeleton.points), dtype=bool)
        out[skeleton.segments.nodes[self.segments]] = out[skeleton.connectors.nodes[self.connectors]] = True
        return out

    @cached_property
    def stretches(self) -> Stretches:
        member, span, _ = rows_of(self.whole.skeleton.segments, self.segments)
        first, last = np.ones((2, len(member)), dtype=bool)
        first[1:] = last[:-1] = (member[1:] != member[:-1]) | (span[1:, 0] != span[:-1, 1])
        return member[first], snap(np.column_stack([span[first, 0], span[last, 1]]))

    def renumbered(self, member: Ints) -> Ints:
        return np.searchsorted(self.members, member)

    def kept(self, loads: Loads, supported: Bools) -> Loads:
        """What acts on these segments, and moves the `supported` nodes; still numbered as in the whole."""
        node = self.whole.skeleton.alias[loads.nodes.node]
        acts = np.column_stack([self.nodes[node], (self.nodes & supported)[node]])
        nodes = loads.nodes._replace(values=loads.nodes.values * acts[..., None])
        return on_stretches(self.whole.members, loads, self.stretches)._replace(
            nodes=rows_of(nodes, acts[:, 0]),
            openings=None if loads.openings is None else loads.openings * self.connectors[:, None],
            warped=None if loads.warped is None else loads.warped * self.segments[:, None],
        )

    def own(self, loads: Loads) -> Loads:
        """Loads that have been `kept`, in the numbering of the structure that `built` gives."""
        return Loads(
            loads.nodes,
            loads.members._replace(member=self.renumbered(loads.members.member)),
            loads.strains[self.members],
            loads.varying._replace(member=self.renumbered(loads.varying.member)),
            None if loads.openings is None else loads.openings[self.connectors],
            None if loads.warped is None else loads.warped[self.segments],
            *loads[6:],
        )

    def on_whole(self, strains: VaryingStrains) -> VaryingStrains:
        return strains._replace(member=self.members[strains.member])

    def mesh(self, structure: Structure, division: Division, neglect: Neglect) -> Mesh:
        """The mesh of a structure that `built` gave, with the elements of the whole's `division`."""
        rows = self.segments[division.segment]
        segment = (np.cumsum(self.segments) - 1)[division.segment[rows]]
        return build_mesh(structure, rows_of(division, rows)._replace(segment=segment), neglect)

    def built(self, closed: Bools, supports: Supports) -> Structure:
        """These segments as a structure with no load cases, in which the `closed` links hold everything."""
        model, layout, skeleton = self.whole.model, self.whole.layout, self.whole.skeleton
        number = {m: i for i, m in enumerate(self.members.tolist())}
        members = self._members(number)
        carried = {node: (number[m], t) for node, (m, t) in layout.carried.items() if m in number}
        layout = replace(layout, carried=carried, ends=layout.ends[self.members], members=members)
        member, span, nodes = rows_of(skeleton.segments, self.segments)
        held = np.where(closed[:, None, None], np.eye(6), skeleton.connectors.held)
        connectors = Connectors(skeleton.connectors.nodes, held, skeleton.connectors.frees_warping & ~closed)
        skeleton = Skeleton(
            skeleton.points,
            skeleton.alias,
            {node: (number[m], t) for node, (m, t) in skeleton.added.items() if self.nodes[node]},
            Segments(self.renumbered(member), span, nodes),
            rows_of(connectors, self.connectors),
        )
        model = with_tables(model, members={name: model.members[name] for name in members.names})
        return assembled(model, layout, skeleton, supports, {})

    def _members(self, number: dict[int, int]) -> Members:
        whole, (member, span) = self.whole.members, self.stretches
        partial = np.unique(member[(span != [0, 1]).any(axis=1)]).tolist()
        given = ((one.name, getattr(whole, one.name)) for one in fields(whole))
        arrays: dict[str, Any] = {key: one[self.members] for key, one in given if isinstance(one, np.ndarray)}
        return replace(
            whole,
            names=tuple(whole.names[m] for m in number),
            curves={number[m]: curve for m, curve in whole.curves.items() if m in number},
            tapers={number[m]: taper for m, taper in whole.tapers.items() if m in number},
            stretches={number[m]: span[member == m] for m in partial},
            **arrays,
        )

    def at_stage(self, name: str, closed: Bools, supported: Bools) -> Structure:
        """As `built`, with a model that lists only what stands."""
        whole, held = self.whole, (supported & self.nodes)[:, None]
        fixed, springs = whole.supports.fixed & held, whole.supports.springs * held
        warping = whole.supports.warping & held[:, 0]
        structure = self.built(closed, replace(whole.supports, fixed=fixed, springs=springs, warping=warping))
        model = structure.model
        given = {node: one for node, one in model.supports.items() if held[whole.node(node), 0]}
        missing = {
            *(("member", member) for member in whole.model.members if member not in model.members),
            *(("node", node) for node in model.nodes if not self.nodes[whole.node(node)]),
            *(("support at node", node) for node in model.supports if node not in given),
        }
        present = model.members
        groups = {key: tuple(m for m in names if m in present) for key, names in model.groups.items()}
        model = with_tables(model, supports=given, groups=groups)
        return replace(structure, model=model, stage=Absent(name, frozenset(missing)))
