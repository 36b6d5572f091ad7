"""What an analysis is given."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from intrados.fem.results.handover import Start
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads, combine
from intrados.model import Model, Output
from intrados.model.schema.common import Analysis

Spec = TypeVar("Spec", bound=Analysis, covariant=True)
Vetting = Iterator[Callable[[], object]]  # each raises ModelError if it finds a fault


class LoadSet(NamedTuple):
    """Loads with a name. In second order they are reached from `start`, or else from rest."""

    name: str
    loads: Loads
    start: Start | None = None
    words: str = ""  # for a message, if not 'load "name"'


def load_set(structure: Structure, name: str) -> LoadSet:
    return LoadSet(name, structure.loads(name))


@dataclass(frozen=True)
class Job(Generic[Spec]):
    """One entry of `[analyses]`. With `after`, `structure` is what stands then and `built` its loads."""

    name: str
    spec: Spec
    model: Model
    structure: Structure
    earlier: Mapping[str, Any] = field(default_factory=dict)  # the results that it requires
    built: LoadSet | None = None

    @property
    def outputs(self) -> dict[str, Output]:
        return {key: one for key, one in self.model.outputs.items() if one.analysis == self.name}

    @cached_property
    def initial(self) -> LoadSet | None:
        """All that is on before the analysis's own load: what the stages leave, and its `initial`."""
        own = getattr(self.spec, "initial", None)
        if self.built is None or own is None:
            return load_set(self.structure, own) if own else self.built
        loads = combine([(1.0, self.built.loads), (1.0, self.structure.loads(own))])
        return self.built._replace(name=f"{self.built.name} and {own}", loads=loads)
