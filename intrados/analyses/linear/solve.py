"""First-order analysis of every case and combination."""

from collections.abc import Iterator, Mapping

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.results.response import Response, look_up, place_of
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure
from intrados.model import Linear, Output
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats, largest

LARGE_TURN = 0.1  # radians

_MOST_TRIED = 20


class LinearResult(Mapping[str, Response]):
    """The response to each case and combination, by name.

    With cables a load may have no answer. It is then left out, and asking for it raises its `SolveError`.
    """

    def __init__(
        self, found: dict[str, Response | SolveError], elements: int, warnings: tuple[str, ...]
    ) -> None:
        self._found, self.elements, self.warnings = found, elements, warnings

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


def _loose(first: FirstOrder, loading: Loading, share: Floats) -> list[str]:
    """Cables with no tension, each of which is all that holds some motion: the other way, nothing does."""
    mesh, idle = first.mesh, first.idle_cables(loading, share)

    def needed(cables: Bools) -> bool:
        try:
            first.refuse_without(cables | (share < 1))
        except SolveError:
            return True
        return False

    if not (idle.any() and needed(idle)):
        return []
    tried = np.flatnonzero(idle)[:_MOST_TRIED]
    return [mesh.structure.members.names[mesh.member[e]] for e in tried if needed(np.arange(len(idle)) == e)]


def analyse(structure: Structure, spec: Linear) -> LinearResult:
    first = FirstOrder(build_mesh(structure, as_given(structure), spec.neglect))
    found: dict[str, Response | SolveError] = {}
    failures, large = [], []
    for name in (*structure.model.cases, *structure.model.combinations):
        loads = structure.loads(name)
        try:
            (loading,) = place(first.mesh, loads)
            solution = first.solve(loads, loading, share := first.shares(loading))
        except SolveError as error:
            found[name] = failure = SolveError(f"under load {shown(name)}, {error}")
            if not first.mesh.cable.any():
                raise failure from None
            failures.append(str(failure))
            continue
        found[name] = Response(solution)
        if loose := _loose(first, loading, share):
            failures.append(
                f"under load {shown(name)}, cable {few(loose)} has no tension and nothing else holds the "
                "structure that way, so the displacements are one of many. Prestress it, or add a member"
            )
        if largest(solution.balance.state.u[: len(first.mesh.points)] * first.mesh.scale) > LARGE_TURN:
            large.append(name)
    if large:
        failures.append(
            f"load {few(large)} turns the structure by over {LARGE_TURN} rad, or moves it by over a tenth "
            "of its size, which is beyond first-order theory"
        )
    return LinearResult(found, len(first.mesh.member), (*first.warnings, *failures))


def read(result: LinearResult, output: Output) -> float:
    return result[output.load or ""].value(output.value, **place_of(output))
