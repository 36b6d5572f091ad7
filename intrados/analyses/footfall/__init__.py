"""The comfort of a footbridge under a stream of walkers. The analysis needs a mass, a stream and a deck."""

from collections.abc import Iterator
from typing import get_args

from intrados.analyses.interface import AnalysisType
from intrados.analyses.modal.checks import check_mass
from intrados.errors import Fault, Place
from intrados.model import Footfall, Output
from intrados.model.checks.draft import LEAVES_PLANE, Draft, refuse
from intrados.model.fields import ComfortValue
from intrados.model.wording import few


def _check_deck(place: Place, spec: Footfall, draft: Draft) -> Iterator[Fault]:
    if not spec.deck:
        why = "this bridge has no deck" if draft.bridge and spec.deck is None else "say where people walk"
        yield Fault((*place, "deck"), f"{why}; list the members that run along the deck, or its plates")
        return
    members = [name for name in draft.members_in(spec.deck) if name in draft.members]
    if members and (plates := draft.plates_in(spec.deck)):
        cause = f"has both the member {few(members)} and the plate {few(plates)}"
        yield Fault((*place, "deck"), f"{cause}; list only what the walkers stand on")
    elif members and spec.width is None:
        yield Fault(
            (*place, "width"), "the deck is of members and has no width; add the width that is walked on"
        )
    elif spec.width is None:
        yield from refuse(
            place, spec, ("y",), "places a strip of the plates; add its `width`, or remove this key"
        )
    if springs := [name for name in members if draft.members[name].kind == "spring"]:
        yield Fault((*place, "deck"), f"nobody can walk on the spring {few(springs)}; leave it out")
    if draft.plane and spec.y:
        yield Fault((*place, "y"), LEAVES_PLANE)


def _check(place: Place, spec: Footfall, draft: Draft) -> Iterator[Fault]:
    yield from check_mass(place, spec, draft)
    if spec.traffic is None and spec.density is None:
        mend = 'give traffic, from "TC1" to "TC5", or a density in walkers per square metre'
        yield Fault(place, f"has no walkers; {mend}")
    elif spec.traffic is not None:
        yield from refuse(place, spec, ("density",), "is set by `traffic`; remove one of the two")
    yield from _check_deck(place, spec, draft)


def _check_output(place: Place, output: Output, spec: Footfall, draft: Draft) -> Iterator[Fault]:
    if draft.plane and (output.kind == "lateral" or output.value == "lock_in_ratio"):
        key = "kind" if output.kind == "lateral" else "value"
        yield Fault((*place, key), 'a plane model has no lateral modes; remove plane = "xz"')
    elif output.value == "lock_in_ratio" and output.kind == "in-plane":
        yield Fault((*place, "kind"), 'lock-in is lateral; give "lateral", or remove this key')


FOOTFALL = AnalysisType(
    schema=Footfall,
    module="intrados.analyses.footfall.solve",
    values=(*get_args(ComfortValue), "frequency"),
    keys=("mode", "kind"),
    check=_check,
    check_output=_check_output,
    follows_stages=True,
    offers=("comfort", "modes"),
    exports=("comfort",),
    assumption=(
        "Footfall follows HiVoSS: a stream of walkers drives each mode alone, in steady resonance, with the "
        "damping as given. Joggers, vandals and the damping that people add are left out."
    ),
)
