"""How rib and deck share the work."""

from collections.abc import Iterator

from intrados.analyses.interface import AnalysisType
from intrados.errors import Fault, Place
from intrados.model import MOMENT_SHARES, WIND_SHARES, Interaction
from intrados.model.checks.draft import Draft
from intrados.model.checks.outputs import RESPONSE_VALUES
from intrados.model.wording import few, shown


def _check_parts(place: Place, spec: Interaction, draft: Draft) -> Iterator[Fault]:
    known = {*draft.scope.names["members"], *draft.scope.names["groups"]}
    for key, names in (("ribs", spec.ribs), ("deck", spec.deck)):
        if not names or not known.issuperset(names):
            message = f"list the members of the {key}, here or in a group named {shown(key)}"
            yield Fault((*place, key), message)
    if both := set(draft.members_in(spec.ribs)).intersection(draft.members_in(spec.deck)):
        message = f"member {few(sorted(both))} is among the ribs too; keep it in one list"
        yield Fault((*place, "deck"), message)


INTERACTION = AnalysisType(
    schema=Interaction,
    module="intrados.analyses.interaction.solve",
    values=(*RESPONSE_VALUES, *MOMENT_SHARES, *WIND_SHARES),
    keys=("alone",),
    check=_check_parts,
    offers=("states", "shares"),
    exports=("sharing",),
)
