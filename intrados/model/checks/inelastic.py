"""The keys of yielding and cracking have an effect, and an inelastic analysis can follow its members.

Elastic analyses use strengths too, so what a strength rules out is a fault only in an inelastic model.
`materials.checks` has the rules that need a law's defaults.
"""

from collections.abc import Iterable, Iterator, Mapping

from intrados.errors import Fault, Place
from intrados.model.checks.draft import Draft, refuse
from intrados.model.checks.properties import section_names
from intrados.model.checks.stresses import materials_of
from intrados.model.schema import STRESS_VALUES, Material, Member, Output, Section
from intrados.model.tables import Tables
from intrados.model.wording import shown

_KEYS_OF = {
    "yield_stress": ("hardening", "ultimate_strain"),
    "compressive_strength": ("law", "peak_strain", "crushing_strain", "tensile_strength"),
}
_STRENGTH_FOR = {"first_yield": "yield_stress", "first_cracking": "compressive_strength"}
# Of the compressive strength. The weakest concrete of EN 1992-1-1 has 0.13, and 1.6 times that in bending.
_MOST_TENSION = 0.3
# Torsion and warping stay elastic.
NORMAL_STRESSES = {v for v in STRESS_VALUES if v.startswith("stress")} - {"stress_torsion", "stress_warping"}


def is_inelastic(spec: object) -> bool:
    return bool(getattr(spec, "inelastic", False))


def has_strength(material: Material | None) -> bool:
    return bool(material and (material.yield_stress or material.compressive_strength))


def materials_in(model: Tables, sections: Iterable[str]) -> dict[str, Material]:
    """Those of these sections, with their fills and their bars."""
    names: list[str] = []
    for section in filter(None, map(model.sections.get, sections)):
        bars = getattr(section, "reinforcement", None)
        names += [*materials_of(section), *([bars.material] if bars and bars.material else [])]
    return {name: model.materials[name] for name in names if name in model.materials}


def can_yield(model: Tables, sections: Iterable[str]) -> bool:
    """Or crack."""
    return any(map(has_strength, materials_in(model, sections).values()))


def sections_in_use(model: Tables) -> dict[str, str | None]:
    """Each with the first beam that has it, or None if only trusses and cables do."""
    found: dict[str, str | None] = {}
    for name, member in model.members.items():
        for section in section_names(member):
            found[section] = found.get(section) or (name if member.kind == "beam" else None)
    return found


def check_law_keys(draft: Draft) -> Iterator[Fault]:
    for name, material in draft.materials.items():
        place = ("materials", name)
        for strength, keys in _KEYS_OF.items():
            if not getattr(material, strength):
                message = f"has no effect without {strength}; add that, or remove this"
                yield from refuse(place, material, keys, message)
        yield from _check_sizes(place, material)
    for name, section in draft.sections.items():
        if getattr(section, "residual_stress", None) is None or section.material not in draft.materials:
            continue
        if not draft.materials[section.material].yield_stress:
            cause = f"is a share of the yield_stress, which {shown(section.material)} does not have"
            yield Fault(("sections", name, "residual_stress"), f"{cause}; add that, or remove this")


def _check_sizes(place: Place, material: Material) -> Iterator[Fault]:
    tension, compression = material.tensile_strength, material.compressive_strength
    if tension and compression and tension > _MOST_TENSION * compression:
        cause = f"is {tension / compression:.3g} times the compressive_strength, where about 0.1 is usual"
        mend = f"check its unit, and give no more than {_MOST_TENSION * compression:g}"
        yield Fault((*place, "tensile_strength"), f"{cause}; {mend}")


def check_fibre_section(model: Tables, name: str, bent_by: str | None) -> Iterator[Fault]:
    """A section that is to follow its materials' laws. `bent_by` is what bends it, in words."""
    section, place = model.sections[name], ("sections", name)
    if not has_strength(model.materials.get(section.material)):
        return
    material, bars = shown(section.material), getattr(section, "reinforcement", None)
    if isinstance(section, Section) and bent_by:
        cause = f"is given only by its properties, so {bent_by} has no fibres that could yield or crack"
        mend = f"give it a shape or a profile, or keep it elastic by a copy of {material} with no strength"
        yield Fault(place, f"{cause}; {mend}")
    if bars and bars.modular_ratio and not bars.material:
        cause = f"does not say when the bars yield, though {material} has a strength"
        mend = "give the bars a material with a yield_stress in its place"
        yield Fault((*place, "reinforcement", "modular_ratio"), f"{cause}; {mend}")


def is_stepped_bar(member: Member) -> bool:
    """A truss or a cable is one element, whose four sections would miss a step or a kink of its taper."""
    return member.kind != "beam" and isinstance(member.section, tuple) and len(member.section) > 2


def check_inelastic(draft: Draft) -> Iterator[Fault]:
    analyses, materials = [name for name, spec in draft.analyses.items() if is_inelastic(spec)], {}
    if analyses:
        used = sections_in_use(draft)
        yield from _check_members(draft, used, shown(analyses[0]))
        for name in (one for one in analyses if "axial" in draft.analyses[one].neglect):
            cause = '"axial" cannot be left out, as sections stretch when they crack or yield'
            yield Fault(("analyses", name, "neglect"), f"{cause}; remove it")
        # An entry that was left out for a fault of its own may be the one that has a strength.
        names = draft.scope.names
        if all(len(getattr(draft, key)) == len(names[key]) for key in ("materials", "sections", "members")):
            materials = {name: one for name, one in materials_in(draft, used).items() if has_strength(one)}
            cause = "has no effect, as no member has a material with a yield_stress or a compressive_strength"
            cause += ", and plates stay elastic" * bool(draft.plates)
            for name in () if materials else analyses:
                yield Fault(("analyses", name, "inelastic"), f"{cause}; add one, or remove this")
    for name, output in draft.outputs.items():
        if reason := _why_not(output, draft, materials):
            yield Fault(("outputs", name, "value"), reason)


def _check_members(draft: Draft, used: Mapping[str, str | None], analysis: str) -> Iterator[Fault]:
    for name, beam in used.items():
        if name in draft.sections:
            yield from check_fibre_section(draft, name, beam and f"the beam {shown(beam)}")
    for name, member in draft.members.items():
        if member.vary and can_yield(draft, section_names(member)):
            cause = f"raises Iy without saying how the section grows, which the inelastic {analysis} needs"
            yield Fault(("members", name, "vary"), f"{cause}; give a taper of shapes in its place")
        if member.sag and can_yield(draft, section_names(member)):
            cause = f"a sagging cable cannot yield, as its material would have it in the inelastic {analysis}"
            mend = "remove this key, or keep it elastic by a copy of its material with no strength"
            yield Fault(("members", name, "sag"), f"{cause}; {mend}")
        if is_stepped_bar(member) and can_yield(draft, section_names(member)):
            cause = f"has over two stations, which a {member.kind} cannot follow in the inelastic {analysis}"
            yield Fault(("members", name, "section"), f"{cause}; give its weakest section, or make it a beam")


def _why_not(output: Output, draft: Draft, materials: Mapping[str, Material]) -> str:
    """The registry of analyses refuses the first yield of what is no path."""
    spec, analysis = draft.analyses.get(output.analysis), shown(output.analysis)
    if spec and spec.type == "path" and (strength := _STRENGTH_FOR.get(output.value)):
        if not is_inelastic(spec):
            return f"{analysis} is elastic, so it has no {output.value}; add inelastic = true to it"
        if materials and not any(getattr(material, strength) for material in materials.values()):
            cause = f"no member has a material with a {strength}, so there is no {output.value}"
            return f"{cause}; add that key to a material, or remove this output"
    if is_inelastic(spec) and output.value in NORMAL_STRESSES:
        member = draft.members.get(output.member or "")
        if member and can_yield(draft, section_names(member)):
            cause = f"{shown(output.member)} can yield or crack in {analysis}, so it has no elastic stresses"
            return f"{cause}; ask for a section force, or read the table of strains"
    return ""
