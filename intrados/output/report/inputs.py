"""What was given, and what the solver takes for granted."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any

from intrados.analyses.registry import ANALYSES
from intrados.analyses.table import Cell, Table, without_idle
from intrados.model import AnyLoad, Model, NodeOn
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.checks.properties import section_names
from intrados.model.checks.stresses import fill_of, has_warping
from intrados.model.schema.plates import edge_supports
from intrados.model.units import Powers, spell
from intrados.output.report.entries import described, figure, joined, worded
from intrados.sections import section_properties

MOST_INPUT_ROWS = 40
_PLACES = ("node", "member", "members", "plate")
_AREA, _INERTIA, _LINE_FORCE = (0, 2, 0), (0, 4, 0), (1, -1, 0)
_PROPERTIES = {"A": _AREA, "Iy": _INERTIA, "Iz": _INERTIA, "J": _INERTIA, "Asy": _AREA, "Asz": _AREA}
_LENGTH = (0, 1, 0)
_WARPING = {"Iyz": _INERTIA, "Iw": (0, 6, 0), "shear centre y": _LENGTH, "shear centre z": _LENGTH}
_MONOSYMMETRY = {"beta_y": _LENGTH, "beta_z": _LENGTH}


def _listing(model: Model, title: str, noun: str, entries: Mapping[str, Any], *but: str) -> Table:
    rows: list[list[Cell]] = [[name, described(one, model.units, *but)] for name, one in entries.items()]
    return Table(title, [noun, "given as"], rows)


def _gathered(entries: Iterable[tuple[tuple[str, ...], str]]) -> list[list[Cell]]:
    """A row for all the names that have the same cells, which keeps a regular structure short."""
    names: dict[tuple[str, ...], list[str]] = {}
    for cells, name in entries:
        names.setdefault(cells, []).append(name)
    return [[*cells, str(len(alike)), joined(alike)] for cells, alike in names.items()]


def _supports(model: Model) -> Table:
    """A fixed support holds warping too, which is left unsaid if nothing warps."""
    plates = model.plates.items()
    edges = [(f"{name} edge {edge}", one) for name, own in plates for edge, one in edge_supports(own).items()]
    supports = [*model.supports.items(), *edges]
    if not has_warping(model):
        supports = [
            (place, replace(one, fix=tuple(held for held in one.fix if held != "warping")))
            for place, one in supports
        ]
    rows = _gathered(((described(one, model.units),), place) for place, one in supports)
    return Table("Supports", ["given as", "number", "at nodes" + " or edges" * bool(edges)], rows)


def _properties(model: Model) -> Iterator[Table]:
    def table(title: str, found: Mapping[str, Any], powers: Mapping[str, Powers], note: str) -> Table:
        columns = [f"{key} [{spell(powers[key], model.units.force, model.units.length)}]" for key in powers]
        rows: list[list[Cell]] = [[name, *(one[key] for key in powers)] for name, one in found.items()]
        return without_idle(Table(title, ["section", *columns], rows, note), 1)

    found = {name: asdict(section_properties(model, name)) for name in model.sections}
    note = "With reinforcement, and before any stiffness factors."
    if any(map(fill_of, model.sections.values())):
        note += " A filled section is transformed into the material of its wall."
    yield table("Section properties", found, _PROPERTIES | {"weight": _LINE_FORCE}, note)
    warping = {
        name: one | {f"shear centre {axis}": size for axis, size in one["shear_centre"].items()}
        for name, one in found.items()
        if one["shear_centre"] and not model.plane
    }
    yield table(
        "Warping properties", warping, _WARPING | _MONOSYMMETRY, "The shear centre is from the centroid."
    )


def _nodes(model: Model) -> Table:
    rows: list[list[Cell]] = [
        [name, None, None, None, described(node, model.units)]
        if isinstance(node, NodeOn)
        else [name, *map(figure, node), None]
        for name, node in model.nodes.items()
    ]
    columns = ["node", *(f"{axis} [{model.units.length}]" for axis in "xyz"), "on a member"]
    return without_idle(Table("Nodes", columns, rows), 4)


def _members(model: Model) -> Iterator[Table]:
    """If there are too many to list, every kind of them is still shown."""
    cells = {}
    for name, member in model.members.items():
        others = described(member, model.units, "nodes", "kind", "section")
        cells[name] = member.kind, worded(member, model.units).get("section", ""), others
    columns = ["kind", "section", "other keys"]
    if len(cells) > MOST_INPUT_ROWS:
        rows = _gathered((alike, name) for name, alike in cells.items())
        yield without_idle(Table("Kinds of member", [*columns, "number", "members"], rows), 1)
    rows = [[name, *member.nodes, *cells[name]] for name, member in model.members.items()]
    yield without_idle(Table("Members", ["member", "from", "to", *columns], rows), 4)


def _place(model: Model, load: AnyLoad) -> str:
    every = " and ".join(filter(None, ["member" * bool(model.members), "plate" * bool(model.plates)]))
    one = next(
        filter(None, (getattr(load, key, None) for key in ("node", "member", "plate"))), f"every {every}"
    )
    return joined(list(getattr(load, "members", None) or [one]))


def _loads(model: Model) -> Iterator[Table]:
    """A table for each case, so that a long one hides no other."""
    for name, case in model.cases.items():
        cells = ((load.type, described(load, model.units, "type", *_PLACES)) for load in case.loads)
        rows = _gathered(zip(cells, (_place(model, load) for load in case.loads), strict=True))
        yield without_idle(Table(f"Loads: {name}", ["type", "given as", "number", "on"], rows), 1)
    rows = []
    for name, factors in model.combinations.items():
        terms = (f"{figure(factor)} \N{MULTIPLICATION SIGN} {case}" for case, factor in factors.items())
        rows.append([name, ", ".join(terms)])
    yield Table("Combinations", ["combination", "sum of"], rows)


def _tables(model: Model) -> Iterator[Table]:
    rows: list[list[Cell]] = [[name, figure(value)] for name, value in model.parameters.items()]
    yield Table("Parameters", ["parameter", "value"], rows, "In the model's units.")
    for title, source in (("Bridge", model.bridge), ("Mesh", model.mesh)):
        if source:
            rows = [list(pair) for pair in worded(source, model.units).items()]
            yield Table(title, ["key", "given as"], rows)
    yield _listing(model, "Materials", "material", model.materials)
    yield _listing(model, "Sections", "section", model.sections)
    yield from _properties(model)
    yield _nodes(model)
    yield from _members(model)
    if model.plates:
        from intrados.output.report.plate_inputs import plate_tables

        yield from plate_tables(model)
    yield _supports(model)
    yield _listing(model, "Masses", "node", model.masses)
    yield from _loads(model)
    yield _listing(model, "Analyses", "analysis", model.analyses, "stages")
    for name, spec in model.analyses.items():
        if stages := {stage.name: stage for stage in getattr(spec, "stages", ())}:
            yield _listing(model, f"Sequence: {name}", "stage", stages, "name")
    yield _listing(model, "Outputs asked for", "output", model.outputs, "expect", "tolerance", "note")


def input_tables(model: Model) -> Iterator[Table]:
    return (table for table in _tables(model) if table.rows)


def _of_sections(model: Model) -> Iterator[str]:
    used = {name for one in model.members.values() for name in section_names(one)}
    if model.plane:
        yield (
            "The frame is plane: it is held against all movement out of the XZ plane, "
            "so lateral buckling is not looked for."
        )
    elif has_warping(model):
        yield (
            "The exception to plane sections is a beam whose section has a warping constant. It twists about "
            "its shear centre by Vlasov's theory, and its normal stresses include that of the bimoment. In "
            "other beams torsion is Saint-Venant's, about the centroid. Cross-sections keep their shape."
        )
    else:
        yield "Torsion is Saint-Venant's, about the centroid, with no restraint of warping."
    yield "Shear strain counts in each section that has a shear area."
    if any(fill_of(model.sections[name]) for name in used):
        state = "" if any(map(is_inelastic, model.analyses.values())) else "uncracked and "
        yield (
            f"A fill is {state}bonded to its wall, and shares every load from the start, its own "
            "weight included. It creeps and shrinks only in stages, and gains nothing from being confined."
        )


def _of_bars(model: Model) -> Iterator[str]:
    kinds = {member.kind for member in model.members.values() if not member.sag}
    sags = any(member.sag for member in model.members.values())
    if sags:
        yield (
            "A cable that sags is an elastic catenary, with no stiffness in bending. An analysis that adds "
            "up first-order effects takes it with its stiffness under the permanent load."
        )
    if kinds & {"truss", "cable"}:
        yield (
            f"Trusses and {'other ' * sags}cables stay straight: they neither sag nor buckle between their "
            "nodes. Cables take only tension."
        )
    if "spring" in kinds:
        yield "Springs are linear and have no mass. They take tension too, so no bearing lifts off."


def _neglected(name: str, neglect: tuple[str, ...]) -> Iterator[str]:
    if strains := [one for one in neglect if one != "warping"]:
        yield f"Analysis {name} leaves {' and '.join(strains)} strain out of beams."
    if "warping" in neglect:
        yield f"Analysis {name} neglects warping: all torsion is Saint-Venant's, about the centroid."


def assumptions(model: Model) -> Iterator[str]:
    walls = "the walls of sections" if model.plates else "plates"
    yield (
        "X points along the span, Y across it and Z upwards. N is positive in tension and My in sagging. "
        "Reactions act on the structure, along the global axes."
    )
    if inelastic := [name for name, spec in model.analyses.items() if is_inelastic(spec)]:
        yield (
            f"In analysis {joined(inelastic)}, members yield and crack under axial force and bending, with "
            "the strengths as given and no partial factors. Shear, torsion and a material with no strength "
            "stay elastic, as does everything in any other analysis. Strains are small, and plane sections "
            f"stay plane. Failure in shear, fatigue and the buckling of {walls} are left out."
        )
    else:
        yield (
            "The material is linear and elastic, strains are small, and plane sections stay plane. Nothing "
            f"is checked for strength, fatigue or the buckling of {walls}."
        )
    if model.members:
        yield from _of_sections(model)
    if model.plates:
        yield (
            "Plates are meshed with flat shells, which strain in shear and do not crack. Their forces are "
            "per length, on each plate's local axes: Nxx is positive in tension, and Mxx when it stretches "
            "the \N{MINUS SIGN}z face along x. The section forces of a beam in a plate are those of the "
            "beam alone."
        )
    yield from _of_bars(model)
    for name, spec in model.analyses.items():
        yield from _neglected(name, spec.neglect)
    types = {spec.type for spec in model.analyses.values()}
    used = (record for name, record in ANALYSES.items() if name in types)
    yield from dict.fromkeys(record.assumption for record in used if record.assumption)
