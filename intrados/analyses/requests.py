"""Faults in what is asked that only the geometry shows. They are found before any work is done."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import Any

from intrados.analyses.job import Job, Vetting
from intrados.analyses.registry import ANALYSES
from intrados.errors import Fault, ModelError
from intrados.fem.results.response import refuse_undefined
from intrados.geometry.layout import locate


def _vettings(job: Job[Any]) -> Vetting:
    structure = job.structure
    if vet := getattr(import_module(ANALYSES[job.spec.type].module), "vet", None):
        yield from vet(job)
    for name, output in job.outputs.items():
        if output.node is not None:
            yield partial(refuse_undefined, structure, output.node, output.value, ("outputs", name))
        if output.member is not None and output.at is not None:
            curve = structure.members.curve(structure.members.index[output.member])
            yield partial(locate, curve, output.at, output.member, ("outputs", name, "at"))


def refuse_unanswerable(jobs: Iterable[Job[Any]]) -> None:
    faults: list[Fault] = []
    for vetting in (one for job in jobs for one in _vettings(job)):
        try:
            vetting()
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
