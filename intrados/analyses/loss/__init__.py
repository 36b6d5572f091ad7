"""The loss of each of some members in turn, and the checks that it is complete."""

from collections.abc import Iterator

from intrados.analyses.interface import AnalysisType
from intrados.analyses.traffic import INFLUENCE
from intrados.errors import Fault, Place
from intrados.model import REACTIONS, Loss, Moving, Output
from intrados.model.checks.draft import Draft, refuse
from intrados.model.checks.outputs import RESPONSE_VALUES
from intrados.model.checks.sizes import past_limit
from intrados.model.schema.loss import MAX_LOSSES
from intrados.model.wording import few, shown

SUPERPOSED = INFLUENCE.values  # those that are linear in the load


def _check_members(place: Place, spec: Loss, draft: Draft) -> Iterator[Fault]:
    if not (names := draft.members_in(spec.members)):
        yield Fault(place, "names no member; name those that may be lost, or their group")
    yield from past_limit(place, len(names), MAX_LOSSES, "members", "share them among several analyses")
    for kind in ("rigid", "spring"):
        if found := [name for name in names if name in draft.members and draft.members[name].kind == kind]:
            cause = f"member {few(found)} is of kind {shown(kind)}"
            yield Fault(place, f"{cause}, and only a cable, a truss or a beam can be lost; leave it out")


def _check(place: Place, spec: Loss, draft: Draft) -> Iterator[Fault]:
    yield from _check_members((*place, "members"), spec, draft)
    if not (spec.load or spec.initial or spec.after):
        yield Fault((*place, "load"), "the structure carries nothing; add this key, or `after`")
    if spec.amplification is not None and spec.amplification < 1:
        cause = "is at least 1, which is a member taken out slowly"
        yield Fault((*place, "amplification"), f"{cause}; give 1.5 or 2 for one that breaks")
    if spec.traffic is None:
        yield from refuse(place, spec, ("traffic_factor",), "there is no `traffic`; add that, or remove it")
    elif (source := draft.analyses.get(spec.traffic)) and not isinstance(source, Moving):
        cause = f"{shown(spec.traffic)} is a {source.type} analysis"
        yield Fault((*place, "traffic"), f"{cause}; name a moving one")


def _check_lost(place: Place, output: Output, spec: Loss, draft: Draft) -> Iterator[Fault]:
    names = draft.members_in(spec.members)
    if output.lost is not None and output.lost not in names:
        cause = f"{shown(output.lost)} is not among the `members` of {shown(output.analysis)}"
        yield Fault((*place, "lost"), f"{cause}; add it there, or name one that is")
    elif [output.member] == ([output.lost] if output.lost else names):
        cause = f"{shown(output.member)} is the member that is lost"
        yield Fault((*place, "member"), f"{cause}; name one that remains")


def _check_output(place: Place, output: Output, spec: Loss, draft: Draft) -> Iterator[Fault]:
    yield from _check_lost(place, output, spec, draft)
    anywhere = output.member is not None and output.at is None
    if output.extreme is None and spec.traffic:
        yield Fault((*place, "extreme"), "the traffic is placed for the least or the greatest; add this key")
    elif output.extreme is None and output.lost is None:
        yield Fault(place, 'name the member that is `lost`, or give extreme = "min" or "max" for the worst')
    elif output.lost and not (spec.traffic or anywhere):
        message = "one place with one member lost has one value; remove this key, or `lost`"
        yield from refuse(place, output, ("extreme",), message)
    if output.plate is not None and output.at is None and output.value not in REACTIONS:
        cause = "the extreme is not sought over a whole plate"
        yield Fault((*place, "at"), f"{cause}; give the fractions along AB and along AD, such as [0.5, 0.5]")
    if spec.traffic and output.value in RESPONSE_VALUES and output.value not in SUPERPOSED:
        cause = f"{output.value} has no influence line, so the traffic cannot be placed for it"
        yield Fault((*place, "value"), f"{cause}; ask for a force, or for the stress at a face or a corner")


def about(spec: Loss) -> dict[str, float]:
    """The factors on the loads about which first order takes the stiffness of sagging cables."""
    named = [name for name in (spec.initial, spec.load) if name]
    return {name: float(named.count(name)) for name in named}


LOSS = AnalysisType(
    schema=Loss,
    module="intrados.analyses.loss.solve",
    values=RESPONSE_VALUES,
    keys=("lost", "extreme"),
    check=_check,
    check_output=_check_output,
    follows_stages=True,
    cables=lambda spec: "exactly" if spec.nonlinear else about(spec),
    offers=("losses",),
    exports=("losses",),
    assumption="A member is lost alone, and a factor on its force stands for the motion that follows.",
)
