"""A slab as plates, and the level at which it lies on its beams."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from intrados.bridges.builder import Builder
from intrados.bridges.top_flange import top_face
from intrados.model import DeckSlab, Section
from intrados.model.trees import plain
from intrados.model.wording import shown


class Seating(NamedTuple):
    """How a slab lies on its beams."""

    offset: float  # of its middle surface above the deck's axis
    lifts: dict[str, float]  # by section: how far a shallower beam is raised to meet the soffit

    def of_beam(self, section: str | None) -> dict[str, float] | None:
        """The `offset` of a level member with this section."""
        return {"z": self.lifts[section]} if section in self.lifts else None


def seat(builder: Builder, slab: DeckSlab, sections: Iterable[str | None], origin: str) -> Seating:
    """With no `offset`, the slab lies on the deepest of the beams that have these `sections`."""
    if slab.offset is not None:
        return Seating(slab.offset, {})
    tops = {}
    for name in dict.fromkeys(filter(None, sections)):
        section = builder.known.sections.get(name)
        if isinstance(section, Section) and not (section.depth or section.top):
            cause = f"the slab lies on the section {shown(name)}, whose top is at no known level"
            builder.refuse(f"{origin}.offset", f"{cause}; add this key, or give the section a depth")
        elif (top := top_face(builder.known, name)) is not None:
            tops[name] = top
    if not tops:
        return Seating(0.0, {})
    soffit = max(tops.values())
    lifts = {name: soffit - top for name, top in tops.items() if soffit - top > 1e-9 * soffit}
    return Seating(soffit + slab.thickness / 2, lifts)


def add_slab(
    builder: Builder,
    slab: DeckSlab,
    name: str,
    corners: Sequence[str],
    offset: float,
    origin: str,
    **keys: Any,
) -> str:
    """`corners` start at the least X and Y, and run along the bridge first. `keys` of None are left out."""
    given = {
        key: getattr(slab, key) for key in ("material", "thickness", "connection", "factors", "divisions")
    }
    return builder.add(
        "plates", name, plain({"nodes": corners, **given, "offset": offset or None, **keys}), origin
    )
