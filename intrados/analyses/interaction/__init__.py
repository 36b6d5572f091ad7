"""How rib and deck share the work."""

from collections.abc import Container, Iterator

from intrados.analyses.interface import AnalysisType, exactly
from intrados.errors import Fault, Place
from intrados.model import MOMENT_SHARES, WIND_SHARES, Interaction
from intrados.model.checks.draft import Draft
from intrados.model.checks.outputs import RESPONSE_VALUES
from intrados.model.schema.outputs import SLAB_SHARES
from intrados.model.wording import few, shown


def parts_of_deck(spec: Interaction, known: Container[str]) -> tuple[str, ...]:
    """By default the group "deck" and the "slab", as far as they are among the `known` names."""
    if spec.deck != ("deck",):
        return spec.deck
    return tuple(name for name in ("deck", "slab") if name in known)


def _check_parts(place: Place, spec: Interaction, draft: Draft) -> Iterator[Fault]:
    known = {name for table in ("members", "plates", "groups") for name in draft.scope.names[table]}
    deck = parts_of_deck(spec, known) if draft.scope.names["plates"] else spec.deck
    for key, names in (("ribs", spec.ribs), ("deck", deck)):
        if not names or not known.issuperset(names):
            message = f"list the members of the {key}, here or in a group named {shown(key)}"
            yield Fault((*place, key), message)
    if both := set(draft.members_in(spec.ribs)).intersection(draft.members_in(deck)):
        message = f"member {few(sorted(both))} is among the ribs too; keep it in one list"
        yield Fault((*place, "deck"), message)


INTERACTION = AnalysisType(
    schema=Interaction,
    module="intrados.analyses.interaction.solve",
    values=(*RESPONSE_VALUES, *MOMENT_SHARES, *SLAB_SHARES, *WIND_SHARES),
    keys=("alone",),
    check=_check_parts,
    cables=exactly,
    offers=("states", "shares"),
    exports=("sharing",),
)
