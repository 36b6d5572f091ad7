"""A model made ready for analysis: all that does not depend on the mesh."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from intrados.elements.layout import Layout, lay_out, with_shells
from intrados.fem.structure.mechanism import Bodies
from intrados.fem.structure.orientation import doubtful_axes
from intrados.fem.structure.plates import on_joints, point_joint_warnings, refuse_adrift, refuse_overruled
from intrados.fem.structure.skeleton import Skeleton, build_skeleton
from intrados.fem.structure.supports import IS_OUT_OF_PLANE, Supports, build_supports
from intrados.fem.structure.topology import Topology
from intrados.fem.structure.unjoined import unjoined
from intrados.fem.structure.warping_warnings import warping_warnings
from intrados.geometry.height_curves import Heights
from intrados.loads.table import Loads, combine, no_loads, tabulate
from intrados.model import FREEDOMS, Member, Model, Support
from intrados.model.memo import Memo
from intrados.model.model import memo_of, with_tables
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Floats, Ints, norm


@dataclass(frozen=True, kw_only=True)
class Structure(Topology):
    """At an erection stage, `model` lists only the members and supports that stand."""

    model: Model
    cases: dict[str, Loads]
    notes: tuple[str, ...] = ()  # warnings from the search for its shape

    def loads(self, name: str | None) -> Loads:
        """The loads of a case or a combination. With no name, there are none."""
        factors = self.model.factors(name).items() if name else ()
        parts = [(factor, self.cases[case]) for case, factor in factors]
        return combine(parts) if parts else no_loads(self.members)

    def warnings(self) -> list[str]:
        model, members = self.model, self.members
        tables = model.supports, model.groups, model.analyses
        joints = memo_of(model).recall("joints", self._joint_warnings, self.skeleton, self.bodies, *tables)
        if shells := self.layout.shells:
            joints = [*joints, *shells.grid.blocks.warnings, *point_joint_warnings(self, shells)]
        warping = warping_warnings(model, self.layout, self.skeleton, self.warping)
        return [*joints, *warping, *doubtful_axes(model, members, self.cases), *self._bypassed(), *self.notes]

    def _joint_warnings(self) -> list[str]:
        found, alias = unjoined(self, self.model), self.skeleton.alias
        unused = np.ones(len(self.skeleton.points), dtype=bool)
        unused[self.skeleton.segments.nodes] = unused[self.skeleton.connectors.nodes] = False
        if self.layout.shells:
            unused[self.layout.shells.pairs] = False
        if nodes := [n for n in unused[: len(self.layout.points)].nonzero()[0].tolist() if alias[n] == n]:
            names, mend = list(self.layout.node_index), "to join one part-way along, use `on` and `at`"
            found.append(f"node {few([names[n] for n in nodes])} belongs to no member; {mend}")
        if len(self.spinning):
            spinning = few([self.members.names[m] for m in self.spinning])
            found.append(f"nothing but pinned joints keeps member {spinning} from spinning; the spin is held")
        return found

    def _bypassed(self) -> Iterator[str]:
        """A bearing under a node that is still supported looks as if it worked."""
        if not len(springs := self.members.discrete.nonzero()[0]):
            return
        for family, rows in self.members.by_family(springs).items():
            resisted = family.resists(self.members, springs[rows])
            for m, ways in zip(springs[rows], () if resisted is None else resisted, strict=False):
                ends = self.skeleton.alias[self.layout.ends[m]]
                fixed = self.supports.axes(ends) * self.supports.fixed[ends, :, None]
                held = (norm(ways @ fixed.swapaxes(1, 2)) > 1 - 1e-9).all(axis=0)
                if names := ", ".join(np.compress(held & ~(IS_OUT_OF_PLANE & self.plane), FREEDOMS)):
                    yield (
                        f"supports hold both nodes of spring {shown(self.members.names[m])} in its {names}, "
                        "so they take its load. Free one node; [] removes a support that a bridge makes"
                    )


def prepare(model: Model, shapes: Mapping[str, Heights] | None = None) -> Structure:
    """A funicular member that is not in `shapes` is a parabola: see `funicular.shaped`."""
    layout = lay_out(model, shapes)
    structure = _joined(model, layout, tabulate(model, layout))
    if shells := structure.layout.shells:
        refuse_overruled(model, shells, structure.skeleton.alias, layout.node_index)
    return structure


def with_finer_plates(structure: Structure, level: int) -> Structure:
    """The same shape, with the plates meshed at another level. It has no props or cambers yet."""
    layout = with_shells(structure.model, structure.layout, level)
    return replace(_joined(structure.model, layout, tabulate(structure.model, layout)), notes=structure.notes)


def _joined(model: Model, layout: Layout, cases: dict[str, Loads]) -> Structure:
    recall = memo_of(model).recall
    skeleton = recall(Skeleton, partial(build_skeleton, model, layout), layout.joints, model.members)
    if layout.shells and (shells := on_joints(layout.shells, skeleton)) is not layout.shells:
        layout = replace(layout, shells=shells)
    make, nodes = (
        partial(build_supports, model, layout, skeleton),
        (len(skeleton.points), skeleton.alias.tobytes()),
    )
    supports = recall(Supports, make, model.supports, layout.node_index, layout.shells, equal=nodes)
    if layout.shells and not any(getattr(spec, "free", False) for spec in model.analyses.values()):
        refuse_adrift(layout.shells, skeleton, supports.present)
    return assembled(model, layout, skeleton, supports, cases)


def assembled(
    model: Model, layout: Layout, skeleton: Skeleton, supports: Supports, cases: dict[str, Loads]
) -> Structure:
    def searched() -> dict[str, Any]:
        bodies = Bodies(layout, skeleton, supports, plane)
        idle, spinning = bodies.idle()
        return {
            "skeleton": skeleton,
            "supports": supports,
            "bodies": bodies,
            "idle": idle,
            "spinning": spinning,
        }

    recall, plane = memo_of(model).recall, model.plane is not None
    frame, orders = recall(Bodies, searched, skeleton, supports, layout.shells), recall("orders", Memo)
    return Structure(model=model, cases=cases, layout=layout, plane=plane, orders=orders, **frame)


def rejoined(structure: Structure, members: dict[str, Member], supports: dict[str, Support]) -> Structure:
    """The same shape and loads, with other releases, hinges, springs and supports."""
    layout = with_members(structure, given=np.fromiter(members.values(), object)).layout
    return _joined(with_tables(structure.model, members=members, supports=supports), layout, structure.cases)


def with_members(structure: Structure, **changes: Any) -> Structure:
    """The same joints and loads, with some arrays of `Members` replaced."""
    return replace(structure, layout=replace(structure.layout, members=replace(structure.members, **changes)))


def with_softer_bars(structure: Structure, chosen: Ints, factors: Floats) -> Structure:
    """The same structure, with the axial compliance of these members multiplied."""
    members = structure.members
    softening = np.ones((len(members.names), 6)) if members.softening is None else members.softening.copy()
    softening[chosen, 0] *= factors
    return with_members(structure, softening=softening)


def has_special_cables(structure: Structure) -> bool:
    """Whether any cable sags or has a `length`."""
    return structure.members.unstressed is not None or bool(structure.members.sags.any())


def with_taut_cables(structure: Structure) -> Structure:
    """The same structure, in which every member takes compression."""
    kinds = tuple(kind._replace(tension_only=False) for kind in structure.members.kinds)
    return with_members(structure, kinds=kinds) if structure.members.tension_only.any() else structure
