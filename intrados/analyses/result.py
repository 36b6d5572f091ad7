"""What every analysis gives, in the forms that tables, JSON, exports, figures and the report read."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.table import Table
from intrados.fem.results.response import Response
from intrados.model import Output
from intrados.model.trees import ReadOnlyDict
from intrados.numerics.arrays import Floats, Ints

Tree = dict[str, Any]
Rows = dict[str, Any]  # by column: an array, or one entry for all the rows


class NamedState(NamedTuple):
    """A state of equilibrium or a mode shape. `key` is its name, or a number from 1."""

    analysis: str
    kind: Literal["load", "point", "stage", "mode"]
    key: str | int
    label: str  # in a list of the analysis's states
    response: Response
    caption: str = ""  # under a figure, if that says more than the label
    principal: bool = True  # False for the points of a path from which no output is read
    notable: bool = False  # worth keeping when only some of a long series are shown
    fields: Mapping[str, Floats | Ints] = ReadOnlyDict()  # single values that go with it into a VTK file
    before_creep: Response | None = None

    @property
    def name(self) -> str:
        return self.key if isinstance(self.key, str) else f"{self.kind} {self.key}"


class Scalar(NamedTuple):
    """A main figure. A `critical` one is a load factor, which is unsafe below 1."""

    name: str
    value: float
    unit: str
    where: str
    critical: bool = False


class FigureChoice(NamedTuple):
    """`figure` is a function of `intrados.output.figures`, or "state" for the usual diagrams of one."""

    figure: str
    caption: str
    options: Mapping[str, Any] = ReadOnlyDict()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AnalysisResult(ABC):
    """`mesh_error` estimates the relative error that the mesh leaves; None if `divisions` are given."""

    job: Job[Any]
    elements: int
    mesh_error: float | None
    warnings: tuple[str, ...]
    # The same for the peaks of the forces in plates, and in beams that lie in them, which are not chased.
    peak_errors: Mapping[str, float] = field(default_factory=ReadOnlyDict)

    @abstractmethod
    def read(self, output: Output) -> float:
        """The number that an entry of `[outputs]` asks for."""

    def states(self) -> Iterator[NamedState]:
        return iter(())

    def summarised(self) -> dict[str, Response]:
        """The states whose reactions and extremes are tabulated, by the words that finish a title."""
        return {}

    def scalars(self) -> Iterator[Scalar]:
        return iter(())

    def to_settle(self) -> dict[str, Floats]:
        """What the plates' mesh must settle besides the states and the outputs, by the words for each."""
        return {f"the {one.name}": np.array([one.value]) for one in self.scalars()}

    def scale_of(self, output: Output) -> float:
        """A large value of its kind, to measure the error of a small one against, if there are no states."""
        return 0.0

    def tables(self) -> Iterator[Table]:
        """What the analysis is run for, whatever the outputs."""
        return iter(())

    def details(self) -> Iterator[Table]:
        """Further tables, for a full listing."""
        return iter(())

    def tree(self, full: bool) -> Tree:
        """For JSON. With `full`, the extremes of every member too."""
        return {"mesh_error": self.mesh_error}

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        """One of the `exports` of its record, with `points` places along each member."""
        return iter(())

    def figures(self) -> Iterator[FigureChoice]:
        """Those that a report shows."""
        return iter(())

    @property
    def worst_imbalance(self) -> float | None:
        return max((response.imbalance for response in self.summarised().values()), default=None)
