"""Linear buckling analysis."""

from collections.abc import Iterator

from intrados.analyses.interface import AnalysisType, CableTreatment
from intrados.errors import Fault, Place
from intrados.model import Buckling, Imperfection, Modal, Output
from intrados.model.checks.draft import Draft
from intrados.model.wording import shown


def _check_members(place: Place, entry: Buckling | Output | Imperfection, draft: Draft) -> Iterator[Fault]:
    if entry.members is None:
        return
    named = [draft.members.get(name) for name in draft.members_in(entry.members)]
    if all(member and member.kind == "rigid" for member in named):
        yield Fault((*place, "members"), "names no member that can strain; name one, or remove this key")


def check_mode(
    place: Place, entry: Output | Imperfection, spec: Buckling | Modal, draft: Draft
) -> Iterator[Fault]:
    """`entry` chooses a mode of the analysis `spec`."""
    if entry.mode and spec.modes and entry.mode > spec.modes:
        cause = f"{shown(entry.analysis)} has modes = {spec.modes}"
        yield Fault((*place, "mode"), f"{cause}; raise that to {entry.mode}, or pick a lower mode")
    yield from _check_members(place, entry, draft)
    if draft.plane and entry.kind == "lateral":
        yield Fault((*place, "kind"), 'a plane model has no lateral modes; remove plane = "xz"')


def _about(spec: Buckling) -> CableTreatment:
    return {spec.initial: 1.0} if spec.initial else {} if spec.after else {spec.load: 1.0}


BUCKLING = AnalysisType(
    schema=Buckling,
    module="intrados.analyses.buckling.result",
    values=("factor",),
    keys=("mode", "kind", "members"),
    check=_check_members,
    check_output=check_mode,
    follows_stages=True,
    cables=_about,
    offers=("modes",),
    exports=("buckling",),
    assumption="Buckling factors are those of the perfect elastic structure under its first-order forces.",
)
