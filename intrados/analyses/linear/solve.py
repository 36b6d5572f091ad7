"""First-order analysis of every case and combination."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from intrados.analyses.job import Job
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Tree
from intrados.errors import SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.results.listings import response_tree
from intrados.fem.results.response import Response, look_up, place_of
from intrados.fem.solvers.active_set import names_of, sole_restraints
from intrados.fem.solvers.first_order import FirstOrder
from intrados.model import Linear, Output
from intrados.model.wording import few, shown

LARGE_ROTATION = 0.1  # radians

_MOST_DRAWN = 4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LinearResult(AnalysisResult, Mapping[str, Response]):
    """The response to each case and combination, by name.

    With cables, or where only tension holds the structure, a load may have no answer.
    It is then left out, and asking for it raises its `SolveError`.
    """

    _found: dict[str, Response | SolveError]

    def __getitem__(self, load: str) -> Response:
        found = look_up(self._found, load, "case or combination")
        if isinstance(found, SolveError):
            raise found
        return found

    def __contains__(self, load: object) -> bool:
        return isinstance(load, str) and isinstance(self._found.get(load), Response)

    def __iter__(self) -> Iterator[str]:
        return (load for load in self._found if load in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def read(self, output: Output) -> float:
        return self[output.load or ""].value(output.value, **place_of(output))

    def states(self) -> Iterator[NamedState]:
        for load, response in self.items():
            yield NamedState(self.job.name, "load", load, load, response, f"load {shown(load)}, first order")

    def summarised(self) -> dict[str, Response]:
        return {f", load {load}": response for load, response in self.items()}

    def tree(self, full: bool) -> Tree:
        return {"loads": {load: response_tree(response, full) for load, response in self.items()}}

    def figures(self) -> Iterator[FigureChoice]:
        """Combinations first, then the loads that outputs ask about."""
        combined, asked = self.job.model.combinations, [one.load for one in self.job.outputs.values()]
        ranked = sorted(self, key=lambda load: (load not in combined, load not in asked))
        loads = [load for load in self if load in ranked[:_MOST_DRAWN]]
        yield from (FigureChoice("state", f" under {load}", {"load": load}) for load in loads)
        for load in [one for one in loads if one in combined][:1] or loads[:1]:
            yield FigureChoice("thrust_line", f"Line of thrust under {load}", {"load": load})
        yield FigureChoice("strength", "Strength of the most used section")


def analyse(job: Job[Linear]) -> LinearResult:
    structure = job.structure
    first = drawn = FirstOrder.as_given(structure, job.spec.neglect)
    found: dict[str, Response | SolveError] = {}
    failures, large = [], []
    for name in (*structure.model.cases, *structure.model.combinations):
        loads = structure.with_lengths(structure.loads(name))
        try:
            first, loading = drawn.sagged(place(drawn.mesh, loads)[0])
            solution = first.solve(loads, loading, active := first.active(loading))
        except SolveError as error:
            found[name] = failure = SolveError(f"under load {shown(name)}, {error}")
            if not (drawn.mesh.unilateral.any() or len(drawn.mesh.sagging)) and structure.props is None:
                raise failure from None
            failures.append(str(failure))
            continue
        found[name] = Response(structure, solution)
        if (loose := sole_restraints(first.mesh, first.idle(loading, active), active)).any():
            failures.append(
                f"under load {shown(name)}, cable {names_of(first.mesh, loose)} has no tension and nothing "
                "else holds the structure that way, so the displacements are one of many. Prestress it, or "
                "add a member"
            )
        if first.mesh.motion(solution.state.u) > LARGE_ROTATION:
            large.append(name)
    if large:
        cause = f"load {few(large)} turns the structure by over {LARGE_ROTATION} rad, or moves it by over"
        failures.append(f"{cause} a tenth of its size, which is beyond first-order theory")
    elements, warnings = first.mesh.size, (*first.warnings, *first.play_warnings(), *failures)
    return LinearResult(job=job, elements=elements, mesh_error=0.0, warnings=warnings, _found=found)
