"""A load case as tables of numbers, whatever the mesh."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from intrados.elements.layout import Layout
from intrados.elements.members import Members
from intrados.errors import Fault, ModelError, Place
from intrados.geometry.layout import locate
from intrados.loads.earth import earth
from intrados.loads.expansion import expansion
from intrados.loads.exposure import Exposed, Patch
from intrados.loads.pressures import fill, wind
from intrados.loads.series import TERMS
from intrados.loads.strains import NO_STRAINS, VaryingStrains
from intrados.model import AnyLoad, Model, Offset, schema
from intrados.model.model import memo_of
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys

_ZERO = (0.0, 0.0, 0.0)
LOCAL, PROJECTED, FOLLOWER, WEIGHT, SHAPED = range(5)
# The loads whose rows need only the names of nodes and members; and those that also need their places.
_BY_NAMES = {schema.NodalLoad, schema.Movement, schema.SelfWeight, schema.Strain, schema.Camber}
_BY_GEOMETRY = {*_BY_NAMES, schema.PointLoad, schema.LineLoad}


class NodeLoads(NamedTuple):
    node: Ints
    offset: Floats  # [load, 3]
    values: Floats  # [load, 2, 6] forces on global axes, then movements of the ground on the support's


class MemberLoads(NamedTuple):
    """A point load has a span of no length."""

    member: Ints
    span: Floats  # [load, 2] parameters
    flags: Bools  # [load, 5] LOCAL, PROJECTED, FOLLOWER; WEIGHT: times the section's; SHAPED: times `series`
    offset: Floats  # [load, 2] along local y and z
    values: Floats  # [load, 2, 6] at each end of the span
    series: Floats  # [load, term]
    joined: Bools  # [load, 2] ends at which the same load goes on in another row

    @property
    def breaks(self) -> Keys:
        """Where panels must end."""
        return keys(self.member[:, None], self.span).ravel()

    @property
    def edges(self) -> Keys:
        """Where loads begin and end."""
        return self.breaks.compress(~self.joined.ravel())

    @property
    def points(self) -> Keys:
        return keys(self.member, self.span[:, 0]).compress(self.span[:, 0] == self.span[:, 1])


def point_loads(member: Ints, t: Floats, offset: Floats, forces: Floats) -> MemberLoads:
    """Loads that keep their direction, from [load, 6] `forces` on global axes."""
    flags, joined = np.zeros((len(t), 5), dtype=bool), np.zeros((len(t), 2), dtype=bool)
    span, values = np.column_stack([t, t]), np.stack([forces, forces], axis=1)
    return MemberLoads(member, span, flags, offset, values, np.zeros((len(t), TERMS)), joined)


class Loads(NamedTuple):
    nodes: NodeLoads
    members: MemberLoads
    strains: Floats  # [member, 2] free axial strain, and free curvature about local y
    varying: VaryingStrains = NO_STRAINS  # further free strains, and all curvature about local z
    openings: Floats | None = None  # [connector, 6] v0 of the skeleton's links
    warped: Floats | None = None  # [segment, 2] the warping that each end had when it was joined or held
    on_shells: Floats | None = None  # [shell, 4, 6] forces on the corners of the middle surface
    shell_strains: Floats | None = None  # [shell, 4, 6] free deformations p0
    # The free strains of the concrete alone, where it shares a section with steel, about the centroid of the
    # elastic transformed section. They do not move an elastic member, which has their share among the
    # `varying` ones; they tell how its stress is divided.
    concrete: VaryingStrains = NO_STRAINS


_NONE = np.empty(0, dtype=np.int64)
_AT_NO_NODE = NodeLoads(_NONE, np.empty((0, 3)), np.empty((0, 2, 6)))
_ON_NO_MEMBER = point_loads(_NONE, np.empty(0), np.empty((0, 2)), np.empty((0, 6)))


def no_loads(members: Members) -> Loads:
    return Loads(_AT_NO_NODE, _ON_NO_MEMBER, np.zeros((len(members.names), 2)))


def _times(factor: float, loads: Loads) -> Loads:
    openings, warped, on_shells, of_shells = (None if one is None else factor * one for one in loads[4:-1])
    return Loads(
        loads.nodes._replace(values=factor * loads.nodes.values),
        loads.members._replace(values=factor * loads.members.values),
        factor * loads.strains,
        loads.varying.times(factor),
        openings,
        warped,
        on_shells,
        of_shells,
        loads.concrete.times(factor) if len(loads.concrete.member) else NO_STRAINS,
    )


def _stacked(tables: Sequence[tuple[Any, ...]]) -> Iterable[Any]:
    """The columns of these tables, one under another."""
    filled = [table for table in tables if len(table[0])] or tables[:1]
    return filled[0] if len(filled) == 1 else map(np.concatenate, zip(*filled, strict=True))


def combine(parts: Iterable[tuple[float, Loads]]) -> Loads:
    """The sum of one or more loads, each times its factor. It may share its arrays with them."""
    scaled = [loads if factor == 1 else _times(factor, loads) for factor, loads in parts]
    if len(scaled) == 1:
        return scaled[0]
    nodes, members, strains, varying, *gaps, concrete = zip(*scaled, strict=True)
    present = ([one for one in gap if one is not None] for gap in gaps)
    openings, warped, on_shells, of_shells = (np.sum(each, axis=0) if each else None for each in present)
    return Loads(
        NodeLoads(*_stacked(nodes)),
        MemberLoads(*_stacked(members)),
        sum(strains[1:], strains[0]),
        VaryingStrains(*_stacked(varying)),
        openings,
        warped,
        on_shells,
        of_shells,
        VaryingStrains(*_stacked(concrete)),
    )


def _across(offset: Offset | None) -> tuple[float, float]:
    return (offset.y or 0.0, offset.z or 0.0) if offset else (0.0, 0.0)


def _shaped(patch: Patch, offset: tuple[float, float]) -> MemberLoads:
    count = len(patch.span)
    meets = np.concatenate([[False], patch.span[1:, 0] == patch.span[:-1, 1], [False]])
    return MemberLoads(
        np.full(count, patch.member),
        patch.span,
        np.tile(np.arange(SHAPED + 1) == SHAPED, (count, 1)),
        np.tile(offset, (count, 1)),
        np.tile([*patch.force, *_ZERO], (count, 2, 1)),
        patch.series,
        np.column_stack([meets[:-1], meets[1:]]),
    )


def _table(rows: list[tuple[float, ...]], width: int) -> Floats:
    return np.fromiter(chain.from_iterable(rows), float, width * len(rows)).reshape(-1, width)


@dataclass
class _Rows:
    """Collects one case."""

    model: Model
    layout: Layout
    strains: Floats
    nodes: list[tuple[float, ...]] = field(default_factory=list)
    members: list[tuple[float, ...]] = field(default_factory=list)
    shaped: list[MemberLoads] = field(default_factory=list)
    varying: list[VaryingStrains] = field(default_factory=list)
    on_shells: list[Floats] = field(default_factory=list)
    shell_strains: list[Floats] = field(default_factory=list)

    def add(self, load: object, place: Place) -> None:
        if shells := self.layout.shells:
            from intrados.loads.plates import on_plates

            forces_found, strains_found = on_plates(self.model, shells, load)
            self.on_shells += forces_found
            self.shell_strains += strains_found
            if hasattr(load, "plate"):
                return
        match load:
            case schema.NodalLoad():
                forces = load.fx or 0, load.fy or 0, load.fz or 0, load.mx or 0, load.my or 0, load.mz or 0
                node = self.layout.node_index[load.node]
                self.nodes.append((node, *(load.offset or _ZERO), *forces, *_ZERO, *_ZERO))
            case schema.Movement():
                moves = load.ux or 0, load.uy or 0, load.uz or 0, load.rx or 0, load.ry or 0, load.rz or 0
                self.nodes.append((self.layout.node_index[load.node], *_ZERO, *_ZERO, *_ZERO, *moves))
            case schema.PointLoad() | schema.LineLoad():
                self._on_member(load, place)
            case schema.SelfWeight():
                down, chosen = (0.0, 0.0, -1.0, *_ZERO), self._chosen(load.members)
                self.members += [(m, 0, 1, 0, 0, 0, 1, 0, 0, 0, *down, *down) for m in chosen]
                for name, mass in self.model.masses.items() if load.members is None else ():
                    if mass.weight:
                        self.add(schema.NodalLoad(node=name, fz=-mass.weight, offset=mass.offset), place)
            case schema.Strain():
                self.strains[self._chosen(load.members), 0] += load.value
            case schema.Temperature():
                self._heat(load, place)
            case schema.Earth() | schema.Fill() | schema.Wind():
                self._press(load, place)
            case schema.Camber():
                pass  # it needs a solution first: see analyses/shaping/camber.py
            case _:
                raise TypeError(f"a load of type {type(load).__name__} has no rows")

    def _heat(self, load: schema.Temperature, place: Place) -> None:
        """The warmer face grows longer, so a beam curves away from it: about +y for +z, about -z for +y."""
        chosen = np.array(self._chosen(load.members), dtype=np.int64)
        if self.model.plane:
            for axis, key in enumerate(("gradient_y", "gradient_z"), 1):
                if getattr(load, key):
                    self._bend_in_plane(chosen, axis, (*place, key))
        alpha, uneven = expansion(self.model, self.layout.members, chosen)
        self.strains[chosen] += alpha[:, :2] * [load.change or 0.0, load.gradient_z or 0.0]
        heat = np.array([load.change or 0.0, *_ZERO, load.gradient_z or 0.0, -(load.gradient_y or 0.0)])
        self.varying += [one.times(heat) for one in uneven]
        if load.gradient_y:
            beams = self.layout.members.flexural[chosen]
            curvatures = np.outer(alpha[beams, 2], [*_ZERO, 0.0, 0.0, -load.gradient_y])
            self.varying.append(VaryingStrains.uniform(chosen[beams], curvatures))

    def _press(self, load: schema.Earth | schema.Fill | schema.Wind, place: Place) -> None:
        if (shells := self.layout.shells) and (plates := self.model.plates_in(load.members)):
            from intrados.loads.buried_plates import soil_on_plates

            assert not isinstance(load, schema.Wind)
            self.on_shells.append(soil_on_plates(load, shells, plates, place))
            return
        members, offset = self.layout.members, (0.0, 0.0)
        names = self.model.members_in(load.members)
        exposed = [Exposed(self.model, members, members.index[name]) for name in names]
        match load:
            case schema.Earth():
                patches = earth(load, exposed, place)
            case schema.Fill():
                patches = fill(load, exposed, place)
            case schema.Wind():
                patches, offset = wind(load, exposed, place), _across(load.offset)
        for patch in patches:
            if self.model.plane and any(offset):
                self._keep_in_plane(patch.member, np.zeros((2, 6)), False, offset, place)
            self.shaped.append(_shaped(patch, offset))

    def _chosen(self, names: tuple[str, ...] | None) -> list[int]:
        members = self.layout.members
        if names is None:
            return np.flatnonzero(members.has_section).tolist()
        named, has_section = map(members.index.__getitem__, self.model.members_in(names)), members.has_section
        return [m for m in named if has_section[m]]

    def _on_member(self, load: schema.PointLoad | schema.LineLoad, place: Place) -> None:
        member = self.layout.members.index[load.member]
        curve = self.layout.members.curve(member)
        given = (load.fx, load.fy, load.fz, load.mx, load.my, load.mz)
        values = np.array([v if isinstance(v, tuple) else (v or 0.0, v or 0.0) for v in given]).T
        offset = _across(load.offset)
        local = load.axes == "local"
        projected = isinstance(load, schema.LineLoad) and load.per == "projection"
        if isinstance(load, schema.PointLoad):
            low = high = locate(curve, load.at, load.member, (*place, "at"))
        else:
            low = 0.0 if load.from_ is None else locate(curve, load.from_, load.member, (*place, "from"))
            high = 1.0 if load.to is None else locate(curve, load.to, load.member, (*place, "to"))
            if low >= high:
                cause = "`from` must come before `to`, counted from the first node of member"
                raise ModelError([Fault(place, f"{cause} {shown(load.member)}")])
            if (values[0] != values[1]).any() and np.ptp(curve.fraction(np.array([low, high]))) < 1e-12:
                cause = "`from` and `to` lie over one point of the chord, so the load cannot vary"
                raise ModelError([Fault(place, f"{cause} between them; split it in two")])
        if self.model.plane:
            self._keep_in_plane(member, values, local, offset, place)
        flags = local, projected, load.follower, False, False
        self.members.append((member, low, high, *flags, *offset, *values.ravel()))

    def _keep_in_plane(
        self, member: int, values: Floats, local: bool, offset: tuple[float, float], place: Place
    ) -> None:
        normal = np.abs(self.layout.members.start_axes(np.array([member]))[0, :, 1]) > 0.5
        leaving = np.concatenate([normal, ~normal]) & values.any(axis=0) & local
        names = [name for name, out in zip(("fx", "fy", "fz", "mx", "my", "mz"), leaving, strict=True) if out]
        names += ["offset"] if np.array(offset)[normal[1:]].any() else []
        cause = 'it acts out of the XZ plane; remove it, or remove plane = "xz"'
        if names:
            raise ModelError(Fault((*place, name), cause) for name in names)

    def _bend_in_plane(self, chosen: Ints, axis: int, place: Place) -> None:
        """`axis` is the local one along which the temperature rises."""
        members = self.layout.members
        sideways = np.abs(members.start_axes(chosen)[:, axis, 1]) > 0.5
        if names := [members.names[m] for m in chosen[sideways & ~members.axial_only[chosen]]]:
            cause = f"it bends member {few(names)} out of the XZ plane; list only the other `members`"
            raise ModelError([Fault(place, f'{cause}, or remove plane = "xz"')])

    def loads(self) -> Loads:
        nodes, members = _table(self.nodes, 16), _table(self.members, 22)
        on_members = MemberLoads(
            members[:, 0].astype(np.int64),
            members[:, 1:3],
            members[:, 3:8] != 0,
            members[:, 8:10],
            members[:, 10:].reshape(-1, 2, 6),
            np.zeros((len(members), TERMS)),
            np.zeros((len(members), 2), dtype=bool),
        )
        if self.shaped:
            on_members = MemberLoads(*map(np.concatenate, zip(on_members, *self.shaped, strict=True)))
        if (longer := self.layout.members.unstressed) is not None:  # these act on a cable's own length
            self.strains[:, 0] *= longer
            rows = self.layout.members.sags[on_members.member] & ~on_members.flags[:, WEIGHT]
            on_members.values[rows] *= longer[on_members.member[rows], None, None]
        at_nodes = NodeLoads(nodes[:, 0].astype(np.int64), nodes[:, 1:4], nodes[:, 4:].reshape(-1, 2, 6))
        varying = NO_STRAINS
        if self.varying:
            varying = VaryingStrains(*map(np.concatenate, zip(*self.varying, strict=True)))
        dense = (np.sum(parts, axis=0) if parts else None for parts in (self.on_shells, self.shell_strains))
        return Loads(at_nodes, on_members, self.strains, varying, None, None, next(dense), next(dense))


def loads_of(model: Model, layout: Layout, loads: Iterable[AnyLoad], place: Place = ()) -> Loads:
    rows, faults = _Rows(model, layout, np.zeros((len(layout.ends), 2))), list[Fault]()
    for i, load in enumerate(loads):
        try:
            rows.add(load, (*place, i))
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
    return rows.loads()


def _depends_on(model: Model, layout: Layout, loads: Iterable[AnyLoad]) -> tuple[object, ...]:
    """What the rows of these loads are made from, besides the loads themselves."""
    types, names = set(map(type, loads)), (layout.node_index, model.members, model.groups, model.masses)
    if layout.shells or layout.members.unstressed is not None:
        return (*names, layout)
    if types <= _BY_NAMES:
        return names
    return (*names, layout.points if types <= _BY_GEOMETRY else layout)


def tabulate(model: Model, layout: Layout) -> dict[str, Loads]:
    """Every case of the model, less its cambers, which need a solution first."""
    cases, faults = {}, list[Fault]()
    for name, case in model.cases.items():
        try:
            make = partial(loads_of, model, layout, case.loads, ("cases", name, "loads"))
            inputs = _depends_on(model, layout, case.loads)
            cases[name] = memo_of(model).recall((Loads, name), make, *inputs, equal=(case,))
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
    return cases
