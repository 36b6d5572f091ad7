"""What a stages analysis gives."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Scalar, Tree
from intrados.analyses.stages.plan import further_joints, position
from intrados.analyses.stages.response import (
    CodeCoefficients,
    StageEnvelope,
    StageResponse,
    envelope_among,
    read_among,
)
from intrados.analyses.stages.shop_tables import shop_tables
from intrados.analyses.table import Cell, Table, heading, without_idle
from intrados.fem.results.listings import response_tree
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response, Side, Where, cleaned, look_up
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.skeleton import SAME_JOINT
from intrados.model import SECTION_FORCES, Output, Stages
from intrados.model.model import unit_label
from intrados.model.schema.common import Analysis
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, keys

_UNIT_LIKE = {"length": "ux", "opening": "ux", "kink": "ry", "factor": "factor"}
_OVERVIEW = ("N", "My", "Mz", "uz")
_BY_CODE = (
    "By EN 1992-1-1:2004, 3.1.4 and Annex B, not checked against the standard's own text. Creep is that of a "
    "load put on at the start of the stage, and then what the part's first load gains in it. Both refer "
    "to a modulus of 1.05 E."
)
_STATIONS = np.array([0.25, 0.5, 0.75])
CAMBER_COLUMNS = tuple(f"{what}_{axis}" for what in ("camber", "placed") for axis in "xyz")


@dataclass(frozen=True)
class CamberLine:
    """Offsets from the drawn axis, [point, 3] along X, Y and Z, that bring a member onto it in the end.

    `camber` is the shape to make, and `placed` is where each point must be when its part is added.
    """

    at: Floats
    x: Floats
    z: Floats
    camber: Floats
    placed: Floats


def _as_placed(solution: Solution, member: str, t: Floats) -> tuple[Ints, Floats]:
    """The places that came with these new parts, and their translations then.

    A joint comes with the older part.
    """
    structure = solution.mesh.topology
    m, segments = structure.members.index[member], structure.skeleton.segments
    own = segments.member == m
    span, older = segments.span[own], structure.supports.fixed[segments.nodes[own], :3].all(axis=2)
    shared = older & (span > 0) & (span < 1) & np.isin(keys(m, span), structure.members.faces)
    reach = np.where(shared, -1e-8, 1e-8)
    inside = (t[:, None] >= span[:, 0] - reach[:, 0]) & (t[:, None] <= span[:, 1] + reach[:, 1])
    rows = np.flatnonzero(inside.any(axis=1))
    there = np.clip(t[rows], *span[inside[rows].argmax(axis=1)].T)
    return rows, values_at(solution, np.full(len(rows), m), there)[:, 6:9]


def _only_for_plates(job: Job[Stages], member: str, t: Floats, points: int) -> Bools:
    """Which of these places on a member are nodes of a plate's mesh, and nothing else."""
    drawn, m = job.structure, job.structure.members.index[member]
    if not drawn.layout.shells:
        return np.zeros(len(t), dtype=bool)
    splices = drawn.layout.shells.grid.splices
    meshed = splices.t[(splices.member == m) & (splices.node >= len(drawn.layout.points))]
    wanted = [at for owner, at, _ in further_joints(drawn, job.spec, ()) if owner == m]
    wanted += [position(drawn, member, at, ())[1] for at in job.model.members[member].hinges]
    is_meshed, is_wanted = (
        (np.abs(t[:, None] - places) <= SAME_JOINT).any(axis=1)
        for places in (meshed, np.append(wanted, np.linspace(0, 1, points)))
    )
    return np.asarray(is_meshed & ~is_wanted)


def _largest(stage: StageResponse, value: str) -> float | None:
    if not stage.members:
        return None
    found = (stage.extremes(member, value) for member in stage.members)
    peak = max((bound for one in found for bound in (one.min, one.max)), key=abs)
    return cleaned(stage, value, peak)


def _factor(stage: StageResponse) -> float | None:
    return stage.buckling_factor if isfinite(stage.buckling_factor or 0.0) else None


def _listed(found: CodeCoefficients) -> Tree:
    """For JSON, which has no infinity."""
    size = found.notional_size if isfinite(found.notional_size) else None
    return found._asdict() | {"parts": list(found.parts), "notional_size": size}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StagesResult(AnalysisResult, Mapping[str, StageResponse]):
    """The response at the end of each stage, by name and in order."""

    _stages: dict[str, StageResponse]
    job_after: Callable[[str, Analysis], Job[Any]]  # for an analysis, of that name, that starts from a stage

    def __getitem__(self, stage: str) -> StageResponse:
        return look_up(self._stages, stage, "stage")

    def __iter__(self) -> Iterator[str]:
        return iter(self._stages)

    def __len__(self) -> int:
        return len(self._stages)

    def envelope(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        plate: str | None = None,
        edge: str | None = None,
    ) -> StageEnvelope:
        """Over the stages that have the place, before and after creep. With no `at`, all over it."""
        place = {"node": node, "member": member, "at": at, "side": side, "plate": plate, "edge": edge}
        return envelope_among(self._stages, value, place)

    def camber(self, member: str, points: int = 21, stage: str | None = None) -> CamberLine:
        """For the member to lie as drawn at the end of `stage`, by default the last."""
        names = list(self)
        last = self[names[-1] if stage is None else stage]
        diagram, structure = last.along(member, points), last.structure
        single = np.diff(diagram.s, prepend=-np.inf) > 0
        t = structure.members.curve(structure.members.index[member]).at_distance(diagram.s)
        single &= ~_only_for_plates(self.job, member, t, points)
        t = t[single]
        camber = -np.column_stack([diagram.ux, diagram.uy, diagram.uz])[single]
        placed = camber.copy()
        for name in names[: names.index(last.name) + 1]:
            for solution in self[name].placed:
                if member in solution.mesh.topology.members.index:
                    rows, moved = _as_placed(solution, member, t)
                    placed[rows] = camber[rows] + moved
        return CamberLine(diagram.at[single], diagram.x[single], diagram.z[single], camber, placed)

    @property
    def _cambered(self) -> list[str]:
        return self.job.model.members_in(self.job.spec.camber)

    def _unit(self, by: str) -> str:
        return unit_label(_UNIT_LIKE[by], self.job.model.units)

    def read(self, output: Output) -> float:
        return read_among(self, output)[0]

    def states(self) -> Iterator[NamedState]:
        for name, one in self.items():
            caption = f"stage {shown(name)}"
            yield NamedState(self.job.name, "stage", name, name, one, caption, before_creep=one.before_creep)

    def summarised(self) -> dict[str, Response]:
        return {f", stage {name}": stage for name, stage in self.items()}

    def scalars(self) -> Iterator[Scalar]:
        factor, name = min((stage.buckling_factor or np.inf, name) for name, stage in self.items())
        if isfinite(factor):
            yield Scalar("lowest buckling factor", factor, "", f"stage {name}", critical=True)

    def to_settle(self) -> dict[str, Floats]:
        """The plates' mesh divides their beams too, even in a stage that has no plate yet."""
        found = {}
        for name, stage in self.items():
            if factor := _factor(stage):
                found[f"the buckling factor of stage {shown(name)}"] = np.array([factor])
            members = stage.structure.members
            whole = np.setdiff1d(np.arange(len(members.names)), list(members.stretches)).astype(np.int64)
            if not stage.has_plates:
                along = values_at(
                    stage.solution, whole.repeat(len(_STATIONS)), np.tile(_STATIONS, len(whole))
                )
                found[f"the displacements under {shown(name)}"] = along[:, 6:9].ravel()
        return found

    def tables(self) -> Iterator[Table]:
        model, name, stages = self.job.model, self.job.name, self.items()
        rows: list[list[Cell]]
        rows = [[key, *(_largest(one, value) for value in _OVERVIEW), _factor(one)] for key, one in stages]
        columns = ["stage", *(heading(model, value) for value in _OVERVIEW), "buckling factor"]
        note = "The largest of each value, in any member."
        if model.members or self.job.spec.stability:
            yield without_idle(Table(f"Stages: {name}", columns, rows, note), 1)
        if model.plates:
            from intrados.analyses.stages.plate_tables import overview

            yield from overview(name, model, self)
        if self.job.spec.inelastic:
            from intrados.analyses.inelastic.strains import worst_strains

            yield from worst_strains(name, self)
        adjusted = (
            (key, one)
            for key, stage in stages
            for one in stage.adjustments
            if not (stage.tuned and one.by == "length")
        )
        rows = [[key, one.of, one.by, one.amount, self._unit(one.by)] for key, one in adjusted]
        if rows:
            columns = ["stage", "of", "by", "amount", "unit"]
            yield Table(f"Adjustments: {name}", columns, rows, "A negative length shortens.")
        yield from shop_tables(name, model, self)
        if self.job.spec.concrete:
            yield self._coefficients_table()
        yield from map(self._camber_table, self._cambered)

    def _coefficients_table(self) -> Table:
        rows: list[list[Cell]] = []
        for key, stage in self.items():
            for _, parts, size, start, end, *figures in stage.coefficients:
                ages = f"{start:g} to {end:g}"
                named = ", ".join(parts) if len(parts) < 3 else f"{parts[0]} and {len(parts) - 1} more"
                rows.append([key, named, size if isfinite(size) else "sealed", ages, *figures])
        columns = ["stage", "parts", f"h0 [{self._unit('length')}]", "age [days]"]
        columns += ["creep", "of first load", "shrinkage"]
        return Table(f"Creep and shrinkage: {self.job.name}", columns, rows, _BY_CODE)

    def _camber_table(self, member: str) -> Table:
        line, unit = self.camber(member), unit_label("ux", self.job.model.units)
        noise = 1e-9 * abs(line.camber).max()
        rows: list[list[Cell]] = []
        for at, x, z, *offsets in np.column_stack([line.at, line.x, line.z, line.camber, line.placed]):
            sizes = (float(size) * (abs(size) > noise) for size in offsets)
            rows.append([f"{at:.3f}", float(x), float(z), *sizes])
        columns = ["at", "x", "z", *(f"{what} {axis}" for what in ("camber", "placed") for axis in "XYZ")]
        title = f"Camber [{unit}]: {self.job.name}, member {member}"
        note = "Offsets from the drawn axis: of the shape to make, and of each point when its part is added."
        return without_idle(Table(title, columns, rows, note), 3)

    def details(self) -> Iterator[Table]:
        rows: list[list[Cell]] = []
        for member in dict.fromkeys(member for stage in self.values() for member in stage.members):
            for value in SECTION_FORCES:
                found = self.envelope(value, member=member)
                least = cleaned(self[found.min_stage], value, found.min)
                greatest = cleaned(self[found.max_stage], value, found.max)
                if least or greatest:
                    label = heading(self.job.model, value)
                    rows.append([member, label, least, found.min_stage, greatest, found.max_stage])
        columns = ["member", "value", "min", "stage", "max", "stage"]
        if self.job.model.members:
            yield Table(f"Envelope over the stages: {self.job.name}", columns, rows)
        if self.job.model.plates:
            from intrados.analyses.stages.plate_tables import envelope

            yield from envelope(self.job.name, self.job.model, self)
        if self.job.spec.inelastic:
            from intrados.analyses.inelastic.strains import all_strains

            yield from all_strains(self.job.name, self)

    def tree(self, full: bool) -> Tree:
        stages = {}
        for name, stage in self.items():
            own: Tree = {
                "buckling_factor": _factor(stage),
                "adjustments": [a._asdict() for a in stage.adjustments],
            }
            for key, found in (("targets", stage.targets), ("shop", stage.shop)):
                if found:
                    own[key] = [one._asdict() for one in found]
            if stage.coefficients:
                own["coefficients"] = [_listed(one) for one in stage.coefficients]
            stages[name] = own | response_tree(stage, full)
            if self.job.spec.inelastic:
                from intrados.analyses.inelastic.strains import strain_tree

                stages[name] |= strain_tree(stage)
        lines = {member: vars(self.camber(member)) for member in self._cambered}
        camber = {member: {key: one.tolist() for key, one in line.items()} for member, line in lines.items()}
        return super().tree(full) | {"stages": stages, "camber": camber}

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        for number, (name, stage) in enumerate(self.items(), 1):
            if table == "stages":
                yield {"number": number, "stage": name, "buckling_factor": stage.buckling_factor}
            for one in stage.adjustments if table == "adjustments" else ():
                yield {"stage": name, **one._asdict(), "unit": self._unit(one.by) or None}
            for met in stage.targets if table == "targets" else ():
                found = {"quantity" if key == "value" else key: one for key, one in met._asdict().items()}
                yield {"stage": name, **found, "unit": unit_label(met.value, self.job.model.units)}
            for length in stage.shop if table == "shop" else ():
                yield {"stage": name, **length._asdict()}
        for member in self._cambered if table == "camber" else ():
            line = self.camber(member, points)
            offsets = dict(zip(CAMBER_COLUMNS, (*line.camber.T, *line.placed.T), strict=True))
            yield {"member": member, "at": line.at, "x": line.x, "z": line.z, **offsets}

    def figures(self) -> Iterator[FigureChoice]:
        yield FigureChoice("stages", "Moment My at each stage")
        yield FigureChoice("stages", "Axial force N at each stage", {"value": "N"})
        yield FigureChoice("deformed", "Deformed shape at the last stage")
        if self.job.spec.inelastic:
            yield FigureChoice("damage", "Yield and cracks at the last stage")
