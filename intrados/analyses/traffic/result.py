"""What the results of moving loads and of design combinations share: extremes and envelopes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Generic, Literal, NamedTuple
from warnings import warn

import numpy as np

from intrados.analyses.result import AnalysisResult, FigureChoice, Rows, Scalar
from intrados.analyses.table import Cell, Table, heading, without_idle
from intrados.analyses.traffic.envelopes import E, EnvelopeSolver
from intrados.analyses.traffic.quantity import Quantity, quantity_of, spans_of, traced_ends
from intrados.fem.results.response import Side, Where, look_up, place_of
from intrados.model import SECTION_FORCES, Output
from intrados.model.model import unit_label
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

Bound = Literal["min", "max"]
_MOST_MEMBERS = 40


class Envelope(NamedTuple):
    """At the `traced_ends`, which may be closer than the nodes of the mesh."""

    at: Floats  # fraction of the chord
    s: Floats
    x: Floats
    min: Floats
    max: Floats


def at_cell(fraction: float | None) -> Cell:
    return None if fraction is None else f"{fraction:.3f}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EnvelopeResult(AnalysisResult, Generic[E]):
    """Each query is answered by `solver`, at the cost of some influence lines."""

    solver: EnvelopeSolver[E]
    _found: dict[tuple[object, ...], E] = field(default_factory=dict)

    def envelopes(
        self, values: Iterable[str] = SECTION_FORCES, members: Iterable[str] | None = None
    ) -> dict[str, dict[str, Envelope]]:
        """By member and by value. One call for many is far quicker than a call for each."""
        found = self._traced(values, members)
        if (search := self.solver.of_envelopes.search) and search.hurried:
            warn(f"analysis {shown(self.job.name)}: {self.solver.caution}", stacklevel=2)
        return found

    def _traced(self, values: Iterable[str], members: Iterable[str] | None) -> dict[str, dict[str, Envelope]]:
        structure, geometry = self.job.structure, self.job.structure.members
        names = [values] if isinstance(values, str) else list(values)
        if members is None:
            chosen = [geometry.names[m] for m in np.unique(structure.skeleton.segments.member)]
        else:
            chosen = list(structure.model.members_in([members] if isinstance(members, str) else members))
            for name in chosen:
                spans_of(structure, name)
        if not (names and chosen):
            return {}
        index = np.array([geometry.index[name] for name in chosen])
        ends = traced_ends(structure)
        member, t, _ = sections = ends.some(np.isin(ends.member, index))
        bounds = self.solver.of_envelopes.bounds(names, sections)
        x = geometry.start[member, 0] + geometry.axis(member, t[:, None]).point[:, 0, 0]
        places = geometry.fraction(member, t[:, None])[:, 0], geometry.distance(member, t[:, None])[:, 0], x
        by_value = {value: (*places, *bounds[i].T) for i, value in enumerate(names)}
        rows = zip(chosen, np.searchsorted(member, index), np.searchsorted(member, index + 1), strict=True)
        return {
            name: {value: Envelope(*(part[a:b] for part in parts)) for value, parts in by_value.items()}
            for name, a, b in rows
        }

    def envelope(self, member: str, value: str) -> Envelope:
        look_up(self.job.structure.members.index, member, "member")
        return self.envelopes([value], [member])[member][value]

    def extreme(
        self,
        value: str,
        extreme: Bound,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        plate: str | None = None,
        edge: str | None = None,
        width: tuple[float, float] | None = None,
    ) -> E:
        """With `member` and no `at`, the extreme anywhere on that member."""
        bound = look_up({"min": 0, "max": 1}, extreme, "extreme")
        if member is None or any(one is not None for one in (node, at, plate, edge, width)):
            quantity = quantity_of(self.job.structure, value, node, member, at, side, plate, edge, width)
        else:
            quantity = Quantity(value, None, self.solver.worst_section(value, member, bound))
        if quantity.spot and (words := self._caution(quantity)):
            warn(words, stacklevel=2)
        return self.solver.extreme_at(self.solver.worst_side(quantity, bound), bound)

    def _caution(self, quantity: Quantity) -> str:
        """Words for a value on a plate that is no output, if the mesh is too coarse for it."""
        from intrados.analyses.traffic.settling import coarse_words, is_coarse

        asked: list[object] = [(one.value, one.plate, one.at) for one in self.job.outputs.values()]
        if not quantity.spot or (quantity.name, *quantity.spot[:2]) in asked:
            return ""
        words = f"{coarse_words('that place')}; make this value an output, and the mesh is refined for it"
        return words * is_coarse(self.job.structure, quantity, self.solver.routes)

    def extreme_of(self, output: Output) -> E:
        place = place_of(output)
        if (key := (output.value, output.extreme, *place.values())) not in self._found:
            self._found[key] = self.extreme(output.value, output.extreme or "max", **place)
        return self._found[key]

    def extremes_asked(self) -> dict[str, E]:
        """The extreme that each output asks for."""
        return {key: self.extreme_of(output) for key, output in self.job.outputs.items()}

    @cached_property
    def _moments(self) -> dict[str, dict[str, Envelope]]:
        return self._traced(["My"], None)

    def scalars(self) -> Iterator[Scalar]:
        found, unit = self._moments, unit_label("My", self.job.model.units)
        for bound, pick in (("max", max), ("min", min)) if found else ():
            size, where = pick(
                (size, f"{member} at {at:.3f}")
                for member, one in found.items()
                for size, at in zip(getattr(one["My"], bound).tolist(), one["My"].at, strict=True)
            )
            yield Scalar(f"{bound} of the envelope of My", size, unit, where)

    def to_settle(self) -> dict[str, Floats]:
        from intrados.analyses.traffic.settling import typical_extremes

        return typical_extremes(self.solver)

    def scale_of(self, output: Output) -> float:
        """The size of the extreme of either sign."""
        if output.magnification:
            return 0.0
        if output.member is not None and output.at is None:
            section = self.solver.worst_section(output.value, output.member, int(output.extreme == "max"))
            quantity = Quantity(output.value, None, section)
        else:
            quantity = quantity_of(self.job.structure, output.value, **place_of(output))
        return max(abs(self.solver.bound(quantity, side)) for side in (0, 1))

    def concurrent_tables(self, found: dict[str, dict[str, float]]) -> Iterator[Table]:
        """Forces on members and reactions get a table each, as their columns differ."""
        for keys in dict.fromkeys(tuple(forces) for forces in found.values() if forces):
            rows: list[list[Cell]] = []
            for output, forces in found.items():
                if tuple(forces) == keys:
                    noise = 1e-9 * max(map(abs, forces.values()))
                    rows.append([output, *(one if abs(one) > noise else 0.0 for one in forces.values())])
            columns = ["output", *(heading(self.job.model, key) for key in keys)]
            yield without_idle(Table(f"Concurrent forces: {self.job.name}", columns, rows), 1)

    def details(self) -> Iterator[Table]:
        model, name, envelopes = self.job.model, self.job.name, self._traced(SECTION_FORCES, None)
        if not envelopes:
            return
        peaks = {
            member: [(e.max.max(), e.min.min()) for e in by_value.values()]
            for member, by_value in envelopes.items()
        }
        chosen, note = set(peaks), "At the ends of elements; an output with no `at` finds the exact extreme."
        if len(peaks) > _MOST_MEMBERS:
            cases = product(range(6), (0, 1))
            chosen = {max(peaks, key=lambda m: (1 - 2 * side) * peaks[m][i][side]) for i, side in cases}
            note += " Only the members that govern are listed."
        note = f"{note} {self.solver.of_envelopes.caution}".rstrip()
        noise = 1e-9 * max(abs(peak) for pairs in peaks.values() for pair in pairs for peak in pair)
        rows: list[list[Cell]] = []
        for member in (member for member in peaks if member in chosen):
            for side, bound in enumerate(("max", "min")):
                sizes = (float(pair[side]) * (abs(pair[side]) > noise) for pair in peaks[member])
                rows.append([None if side else member, bound, *sizes])
        columns = ["member", "", *(heading(model, value) for value in next(iter(envelopes.values())))]
        yield without_idle(Table(f"Envelope: {name}", columns, rows, note), 2)

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        for member, found in self.envelopes().items():
            row = {"member": member, "at": found["N"].at, "s": found["N"].s, "x": found["N"].x}
            for force, envelope in found.items():
                row |= {f"{force}_min": envelope.min, f"{force}_max": envelope.max}
            yield row

    def figures(self) -> Iterator[FigureChoice]:
        values = ("My", "Vz", "N") if len(self.job.structure.skeleton.segments.member) else ()
        return (FigureChoice("envelope", f"Envelope of {one}", {"value": one}) for one in values)
