"""What a buckling analysis gives."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from intrados.analyses.buckling.solve import BucklingSolver
from intrados.analyses.job import Job, load_set
from intrados.analyses.modes import Mode, Wanted, mode_figures, proof
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Scalar, Tree
from intrados.analyses.table import Cell, Table, figures
from intrados.model import Buckling, Output
from intrados.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BucklingResult(AnalysisResult):
    """`proved` says that the signs of the pivots have shown that no lower mode was missed."""

    modes: tuple[Mode, ...]
    proved: bool

    @property
    def factors(self) -> Floats:
        return np.array([mode.factor for mode in self.modes])

    def read(self, output: Output) -> float:
        return Wanted.by(output).pick(self.modes).factor

    def states(self) -> Iterator[NamedState]:
        for i, mode in enumerate(self.modes, 1):
            label = f"mode {i}, {mode.kind}, factor {mode.factor:.4g}"
            caption = f"Buckling mode {i}: {mode.kind}, at a load factor of {figures(mode.factor)}"
            yield NamedState(self.job.name, "mode", i, label, mode.shape, caption)

    def scalars(self) -> Iterator[Scalar]:
        yield Scalar("lowest buckling factor", self.modes[0].factor, "", self.modes[0].kind, critical=True)

    def tables(self) -> Iterator[Table]:
        rows: list[list[Cell]] = [[str(i), mode.factor, mode.kind] for i, mode in enumerate(self.modes, 1)]
        yield Table(f"Buckling: {self.job.name}", ["mode", "factor", "kind"], rows, proof(self.proved))

    def tree(self, full: bool) -> Tree:
        modes = [{"factor": mode.factor, "kind": mode.kind} for mode in self.modes]
        return super().tree(full) | {"modes": modes, "proved": self.proved}

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        return ({"mode": i, "kind": mode.kind, "factor": mode.factor} for i, mode in enumerate(self.modes, 1))

    def figures(self) -> Iterator[FigureChoice]:
        return mode_figures("Buckling", len(self.modes))


def analyse(job: Job[Buckling]) -> BucklingResult:
    """It also finds the modes that other analyses take for their imperfections."""
    bent = (getattr(other, "imperfection", None) for other in job.model.analyses.values())
    wanted = [Wanted(int(job.spec.modes or 1)), *map(Wanted.by, job.outputs.values())]
    wanted += [Wanted(int(one.mode or 1)) for one in bent if one and one.analysis == job.name]
    solver = BucklingSolver(job.structure, load_set(job.structure, job.spec.load), job.initial, wanted)
    found, error = solver.solve(job.spec.neglect)
    elements = len(found.modes[0].mesh.member)
    return BucklingResult(job=job, elements=elements, mesh_error=error, **found._asdict())
