"""What the checks are given, and the helpers that they share."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from intrados.errors import Fault, Place
from intrados.model.parsing.scope import Scope
from intrados.model.schema import AnyLoad
from intrados.model.tables import Tables

PlacedLoad = tuple[Place, AnyLoad]

BARS = ("truss", "cable")
OUT_OF_PLANE = ("uy", "rx", "rz")
LEAVES_PLANE = 'acts out of the plane; remove it, or remove plane = "xz"'


@dataclass(frozen=True, kw_only=True, repr=False)
class Draft(Tables):
    """The valid entries of a model. A name may lead to an entry that was left out, so look up with `get`.

    `spatial` is true if no plane was asked for, even a misspelt one. Of `scope`, use only the names.
    """

    scope: Scope
    loads: list[PlacedLoad]
    origins: Mapping[Place, Place]
    spatial: bool


def is_spring(draft: Draft, member: str) -> bool:
    return member in draft.members and draft.members[member].kind == "spring"


def is_given(value: object) -> bool:
    """Unlike `bool`, this counts a zero as given."""
    return value is not None and value is not False and value != ()


def refuse(place: Place, record: object, keys: Iterable[str], message: str) -> Iterator[Fault]:
    """A fault for each of these keys that was given."""
    return (Fault((*place, key), message) for key in keys if is_given(getattr(record, key, None)))


def refuse_out_of_plane(place: Place, record: object, keys: Iterable[str]) -> Iterator[Fault]:
    """A zero passes, so that a parameter can switch an action off."""
    for key in keys:
        if getattr(record, key) not in (None, 0, (0, 0)):
            yield Fault((*place, key), LEAVES_PLANE)
