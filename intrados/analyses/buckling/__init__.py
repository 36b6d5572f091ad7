"""Linear buckling analysis."""

from collections.abc import Iterator

from intrados.analyses.interface import AnalysisType
from intrados.errors import Fault, Place
from intrados.model import Buckling, Modal, Output
from intrados.model.checks.draft import Draft
from intrados.model.wording import shown


def check_mode(place: Place, mode: float | None, name: str, analysis: Buckling | Modal) -> Iterator[Fault]:
    if mode and analysis.modes and mode > analysis.modes:
        message = f"{shown(name)} has modes = {analysis.modes}; raise that to {mode}, or pick a lower mode"
        yield Fault((*place, "mode"), message)


def check_mode_output(place: Place, output: Output, spec: Buckling | Modal, draft: Draft) -> Iterator[Fault]:
    yield from check_mode(place, output.mode, output.analysis, spec)
    if draft.plane and output.kind == "lateral":
        yield Fault((*place, "kind"), 'a plane model has no lateral modes; remove plane = "xz"')


BUCKLING = AnalysisType(
    schema=Buckling,
    module="intrados.analyses.buckling.result",
    values=("factor",),
    keys=("mode", "kind"),
    check_output=check_mode_output,
    follows_stages=True,
    offers=("modes",),
    exports=("buckling",),
    assumption="Buckling factors are those of the perfect elastic structure under its first-order forces.",
)
