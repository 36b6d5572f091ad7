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
from intrados.model.wording import shown

_CORNERS = ("_left", "_right")


def warps(section: AnySection | None) -> bool:
    """Whether it has a warping constant and a shear centre, which a beam in space then uses."""
    if isinstance(section, Section):
        return section.Iw is not None
    return isinstance(section, ISection | TSection | Channel | Polygon)


def why_not(value: str, name: str, member: Member, sections: Mapping[str, AnySection], spatial: bool) -> str:
    """Why this member has no such value, and what to do about it. Empty if it has the value."""
    if value == "eccentricity":
        return ""
    if member.kind in ("rigid", "spring"):
        what = "rigid" if member.kind == "rigid" else "a spring"
        return f"{shown(name)} is {what} and has no section, so no {value}; ask for a section force"
    if member.kind != "beam":
        cause = f"{shown(name)} is a {member.kind} and carries only N, so it has no {value}"
        return f"{cause}; ask for a stress" if value.startswith("kern") else ""
    for section_name in section_names(member):
        section = sections.get(section_name)
        if isinstance(section, SolidCircle | Tube) and value.endswith(_CORNERS):
            cause = f"section {shown(section_name)} is round and has no corners"
            return f"{cause}; ask for stress_max or stress_min"
        if isinstance(section, Section) and (keys := _lacking(value, section, member, spatial)):
            return f"section {shown(section_name)} cannot give {value}; add {' and '.join(keys)} to it"
    return ""


def _lacking(value: str, section: Section, member: Member, spatial: bool) -> list[str]:
    if value == "stress_torsion":
        return [] if section.Wt else ["Wt (the torque per unit of shear stress)"]
    keys = [] if section.depth or section.top or section.bottom else ["depth (or top and bottom)"]
    sideways = value in ("stress_max", "stress_min") and "Iz" in inertias_needed(member, spatial)
    return [*keys, "width"] if (sideways or value.endswith(_CORNERS)) and not section.width else keys
