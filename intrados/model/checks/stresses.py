"""Which stresses a member's section can give."""

from collections.abc import Mapping

from intrados.model.checks.properties import inertias_needed, section_names
from intrados.model.schema import (
    AnySection,
    Channel,
    ISection,
    Member,
    Polygon,
    Section,
    SolidCircle,
    TSection,
    Tube,
)
from intrados.model.schema.outputs import WARPING_VALUES
from intrados.model.tables import Tables
from intrados.model.wording import shown

_CORNERS = ("_left", "_right")


def warps(section: AnySection | None) -> bool:
    """Whether it has a warping constant and a shear centre, which a beam in space then uses."""
    if isinstance(section, Section):
        return section.Iw is not None
    return isinstance(section, ISection | TSection | Channel | Polygon)


def has_warping(model: Tables) -> bool:
    """Whether any of its beams warps."""
    warping = {name for name, section in model.sections.items() if warps(section) and not model.plane}
    beams = (member for member in model.members.values() if member.kind == "beam")
    return bool(warping) and any(warping.intersection(section_names(member)) for member in beams)


def fill_of(section: AnySection) -> str | None:
    return getattr(section, "fill", None)


def materials_of(section: AnySection) -> tuple[str, ...]:
    """Its own, and that of any fill."""
    return tuple(filter(None, (section.material, fill_of(section))))


def why_not(value: str, name: str, member: Member, sections: Mapping[str, AnySection], spatial: bool) -> str:
    """Why this member has no such value, and what to do about it. Empty if it has the value."""
    if value == "eccentricity":
        return ""
    if member.kind in ("rigid", "spring"):
        what = "rigid" if member.kind == "rigid" else "a spring"
        return f"{shown(name)} is {what} and has no section, so no {value}; ask for a section force"
    if value.startswith("stress_fill"):
        empty = [one for one in section_names(member) if one in sections and not fill_of(sections[one])]
        mend = "give a tube or a box a `fill`, or ask for " + value.replace("_fill", "")
        return f"section {shown(empty[0])} is not filled, so it has no {value}; {mend}" if empty else ""
    if member.kind != "beam":
        cause = f"{shown(name)} is a {member.kind} and carries only N, so it has no {value}"
        return f"{cause}; ask for a stress" if value.startswith("kern") or value in WARPING_VALUES else ""
    if value in WARPING_VALUES and not spatial:
        return f'nothing twists or warps in a plane model, so there is no {value}; remove plane = "xz"'
    for section_name in section_names(member):
        section = sections.get(section_name)
        if value in WARPING_VALUES and section and not warps(section):
            cause = f"section {shown(section_name)} does not warp, so it has no {value}"
            if isinstance(section, Section):
                return f"{cause}; add Iw to it, or ask for T"
            return f"{cause}; ask for T, as only an I, a T, a channel, a polygon or a section with Iw warps"
        if isinstance(section, SolidCircle | Tube) and value.endswith(_CORNERS):
            cause = f"section {shown(section_name)} is round and has no corners"
            return f"{cause}; ask for stress_max or stress_min"
        if isinstance(section, Section) and (keys := _lacking(value, section, member, spatial)):
            return f"section {shown(section_name)} cannot give {value}; add {' and '.join(keys)} to it"
    return ""


def _lacking(value: str, section: Section, member: Member, spatial: bool) -> list[str]:
    if value == "stress_torsion":
        return [] if section.Wt else ["Wt (the torque per unit of shear stress)"]
    unknown = (
        ["Wn (the sectorial coordinate at the corners)"] if spatial and section.Iw and not section.Wn else []
    )
    if value in WARPING_VALUES:
        return unknown if value == "stress_warping" else []
    keys = [] if section.depth or section.top or section.bottom else ["depth (or top and bottom)"]
    anywhere = value in ("stress_max", "stress_min")
    if value.endswith(_CORNERS) or (anywhere and "Iz" in inertias_needed(member, spatial)):
        return keys + ["width"] * (not section.width) + unknown
    # The middles of the faces do not warp if the section is symmetric about z.
    return (
        keys + unknown
        if value.startswith("stress") and section.shear_centre and section.shear_centre.y
        else keys
    )
