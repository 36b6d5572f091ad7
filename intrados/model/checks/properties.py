"""Materials and sections have what their members need."""

from collections.abc import Iterator

from intrados.errors import Fault
from intrados.model.checks.draft import Draft
from intrados.model.checks.shapes import check_shape, check_taper
from intrados.model.schema import Member, Polygon, Section
from intrados.model.wording import shown

# Handbooks round G: 11,200 ksi for steel is 0.4% off what E and nu give.
_G_AGREES_WITHIN = 0.02
# Iyz over the root of Iy Iz, which is about the error in stress if it is left out.
_PRINCIPAL_WITHIN = 1e-3


def section_names(member: Member) -> tuple[str, ...]:
    if isinstance(member.section, str):
        return (member.section,)
    return tuple(name for _, name in member.section or ())


def check_materials(draft: Draft) -> Iterator[Fault]:
    for name, material in draft.materials.items():
        if material.G is not None and material.nu is not None:
            implied = material.E / (2 + 2 * material.nu)
            if abs(material.G - implied) > _G_AGREES_WITHIN * implied:
                message = f"is {material.G:g}, but E and nu give {implied:g}; keep either G or nu"
                yield Fault(("materials", name, "G"), message)


def inertias_needed(member: Member, spatial: bool) -> tuple[str, ...]:
    """In a plane model, a section that is rolled about the member's axis bends about local z too."""
    if spatial:
        return ("Iy", "Iz", "J")
    rolled = (member.roll or 0) % 180 or (member.up and member.up[1])
    return ("Iy", "Iz") if rolled else ("Iy",)


def check_sections(draft: Draft) -> Iterator[Fault]:
    for name, section in draft.sections.items():
        faults = list(check_shape(("sections", name), section, draft.materials))
        yield from faults
        if isinstance(section, Polygon) and not (faults or draft.spatial):
            yield from _check_principal_axes(name, section, draft)


def check_tapers(draft: Draft) -> Iterator[Fault]:
    for name, member in draft.members.items():
        if isinstance(member.section, tuple):
            stations = {each: draft.sections[each] for _, each in member.section if each in draft.sections}
            yield from check_taper(("members", name, "section"), stations)


def _check_principal_axes(name: str, section: Polygon, draft: Draft) -> Iterator[Fault]:
    from intrados.model.checks.polygons import skewness

    share, angle = skewness(section)
    beams = (
        each
        for each, member in draft.members.items()
        if member.kind == "beam" and name in section_names(member)
    )
    if abs(share) > _PRINCIPAL_WITHIN and (beam := next(beams, None)) is not None:
        cause = f"its principal axes lie {abs(angle):.3g} degrees off y and z, so the beam {shown(beam)}"
        remedy = 'remove plane = "xz", or, if it is held sideways all along, give the section by A and Iy'
        yield Fault(("sections", name, "points"), f"{cause} would bend out of the plane; {remedy}")


def check_beams(draft: Draft) -> Iterator[Fault]:
    users: dict[tuple[str, tuple[str, ...]], str] = {}
    seen = set()
    for name, member in draft.members.items():
        given = member.section, member.roll, member.up
        if member.kind == "beam" and given not in seen:  # like beams need only what the first does
            seen.add(given)
            needs = inertias_needed(member, draft.spatial)
            for section_name in section_names(member):
                users.setdefault((section_name, needs), name)
    lacking_shear_modulus: dict[str, str] = {}
    for (name, needs), user in users.items():
        if (section := draft.sections.get(name)) is None:
            continue
        for key in needs if isinstance(section, Section) else ():
            if getattr(section, key) is None:
                message = f"the beam {shown(user)} needs this key; add it"
                if draft.spatial and key != "Iy":
                    message += ' (a model with plane = "xz" needs neither Iz nor J)'
                yield Fault(("sections", name, key), message)
        shears = not isinstance(section, Section) or section.Asz or ("Iz" in needs and section.Asy)
        for part in (section.material, getattr(section, "fill", None) or ""):
            material = draft.materials.get(part)
            if (draft.spatial or shears) and material and material.G is None and material.nu is None:
                lacking_shear_modulus.setdefault(part, user)
    strain = "torsion" if draft.spatial else "shear strain"
    for name, user in lacking_shear_modulus.items():
        yield Fault(("materials", name), f"needs G or nu, for the {strain} of the beam {shown(user)}")
