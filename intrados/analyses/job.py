"""What an analysis is given, and the vetting of it."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from importlib import import_module
from typing import Any, Generic, NamedTuple, TypeVar

from intrados.analyses.registry import ANALYSES
from intrados.errors import Fault, ModelError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.handover import Start
from intrados.fem.results.response import refuse_undefined
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.loads.table import Loads, combine
from intrados.model import Model, Output
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.schema.common import Analysis
from intrados.model.schema.outputs import COMPOSITE_VALUES, position_along

Spec = TypeVar("Spec", bound=Analysis, covariant=True)
Vetting = Iterator[Callable[[], object]]  # each raises ModelError if it finds a fault


class LoadSet(NamedTuple):
    """Loads with a name. In second order they are reached from `start`, or else from rest."""

    name: str
    loads: Loads
    start: Start | None = None
    words: str = ""  # for a message, if not 'load "name"'
    is_lack_of_fit: bool = False  # of cables, and nothing else: the structure need not stand under it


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
    built_on: Callable[[Mesh], LoadSet] | None = None  # the same, solved again with the elements of a mesh
    # What saves it some work: as it was found on the last mesh of the plates, and as it is left for the next.
    coarser: Mapping[Hashable, Any] = field(default_factory=dict)
    for_finer_plates: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def outputs(self) -> dict[str, Output]:
        return {key: one for key, one in self.model.outputs.items() if one.analysis == self.name}

    def with_its_materials(self) -> "Job[Spec]":
        """With the laws of the materials on its structure, if it is inelastic."""
        if not is_inelastic(self.spec):
            return self
        from intrados.analyses.inelastic.laws import with_laws

        return replace(self, structure=with_laws(self.structure))

    @cached_property
    def initial(self) -> LoadSet | None:
        """All that is on before the analysis's own load: what the stages leave, and its `initial`."""
        own = getattr(self.spec, "initial", None)
        if self.built is None or own is None:
            return load_set(self.structure, own) if own else self.built
        loads = combine([(1.0, self.built.loads), (1.0, self.structure.loads(own))])
        return self.built._replace(name=f"{self.built.name} and {own}", loads=loads, is_lack_of_fit=False)


def _vettings(job: Job[Any]) -> Vetting:
    structure = job.structure
    if vet := getattr(import_module(ANALYSES[job.spec.type].module), "vet", None):
        yield from vet(job)
    for name, output in job.outputs.items():
        if output.node is not None:
            yield partial(refuse_undefined, structure, output.node, output.value, ("outputs", name))
        if output.member is not None and (at := position_along(output)) is not None:
            curve = structure.members.curve(structure.members.index[output.member])
            yield partial(locate, curve, at, output.member, ("outputs", name, "at"))
            if output.value in COMPOSITE_VALUES:
                from intrados.fem.results.composite import refuse_uncut

                yield partial(refuse_uncut, structure, output, at, ("outputs", name))


def refuse_unanswerable(jobs: Iterable[Job[Any]]) -> None:
    """Raise the faults in what is asked that only the geometry shows, before any work is done."""
    faults: list[Fault] = []
    for vetting in (one for job in jobs for one in _vettings(job)):
        try:
            vetting()
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
