"""The parts and instances of an input file, and where each instance stands."""

import math
from dataclasses import dataclass, field

import numpy as np

from intrados.model.meshes.abaqus.keywords import Block, coordinate, filled
from intrados.model.meshes.abaqus.scopes import Scope
from intrados.model.meshes.sources import Sources
from intrados.model.wording import few, shown, suggest

_MAKE_GEOMETRY = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT")
_OPTIONS = {
    "NODE": ("NSET",),
    "ELEMENT": ("TYPE", "ELSET"),
    "NSET": ("NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"),
    "ELSET": ("ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"),
    "INSTANCE": ("NAME", "PART"),
}
_SAY_NOTHING = ("HEADING", "PREPRINT", "ASSEMBLY", "SYSTEM")
_FLATTEN = "list every node and element in the file, with rectangular coordinates"
_ANGLE_ROUNDING = 1e-5  # degrees: a right angle that was kept in single precision is off by up to this


@dataclass
class Assembly:
    root: Scope = field(default_factory=lambda: Scope(""))  # also all of a file that has no parts
    parts: dict[str, Scope] = field(default_factory=dict)  # by folded name
    placements: dict[Scope, Block] = field(default_factory=dict)
    unread: dict[str, None] = field(default_factory=dict)  # keywords, in order


def _add(scopes: dict[str, Scope], scope: Scope) -> Scope:
    if scopes.setdefault(scope.name.casefold(), scope) is not scope:
        raise ValueError(f"the name {shown(scope.name)} is used twice; rename one")
    return scope


def _instance(assembly: Assembly, block: Block) -> Scope:
    if not (name := block.options.get("NAME")) or not (part := block.options.get("PART")):
        raise ValueError("an instance needs NAME= and PART=")
    if part.casefold() not in assembly.parts:
        hint = suggest(part, [each.name for each in assembly.parts.values()])
        raise ValueError(f"there is no part {shown(part)} above this line; {hint}")
    instance = _add(assembly.root.instances, Scope(name, assembly.parts[part.casefold()]))
    assembly.placements[instance] = block
    return instance


def _sort(assembly: Assembly, block: Block, scope: Scope) -> Scope:
    """Gives the block to its scope, and returns the scope of the next."""
    keyword, root = block.keyword, assembly.root
    if keyword in _MAKE_GEOMETRY or (keyword == "SYSTEM" and block.rows):
        raise ValueError(f"this makes or moves nodes in a way that is not read; {_FLATTEN}")
    options = [key for key, value in block.options.items() if (key, value.upper()) != ("SYSTEM", "R")]
    if unknown := [option for option in options if option not in _OPTIONS.get(keyword, options)]:
        raise ValueError(f"the option {few(unknown)} is not read; {_FLATTEN}")
    if keyword == "PART":
        return _add(assembly.parts, Scope(block.options.get("NAME") or "part"))
    if keyword == "INSTANCE":
        return _instance(assembly, block)
    if keyword == "END PART" and scope is root and not assembly.parts:  # *PART itself was left out
        _add(assembly.parts, Scope("part", blocks=root.blocks, shell_sections=root.shell_sections))
        root.blocks, root.shell_sections = [], []
    if keyword in ("END PART", "END INSTANCE", "ASSEMBLY", "END ASSEMBLY"):
        return root
    if keyword in _OPTIONS:
        scope.blocks.append(block)
    elif keyword not in _SAY_NOTHING and not keyword.startswith("END "):
        assembly.unread[keyword] = None
    if keyword in ("SHELL SECTION", "SHELL GENERAL SECTION"):
        scope.shell_sections.append(block)
    return scope


def _place(instance: Scope, block: Block) -> None:
    """The first data line moves the instance. The second then turns it about the axis from a to b."""
    rows = [[coordinate(word) for word in filled(row)] for row in block.rows]
    if not rows:
        return
    lengths = [len(row) for row in rows]
    if lengths[0] > 3 or lengths[1:] not in ([], [7]) or not all(math.isfinite(x) for r in rows for x in r):
        raise ValueError("give a line with a translation, then at most one with two points and an angle")
    points = np.array([(*point, 0, 0)[:3] for point in instance.nodes.values()], float).reshape(-1, 3)
    with np.errstate(all="ignore"):  # a coordinate that is not finite is refused later
        points += (*rows[0], 0, 0)[:3]
        if len(rows) == 2 and (degrees := rows[1][6]):
            a, b = np.array(rows[1][:3]), np.array(rows[1][3:6])
            if not (length := math.dist(a, b)):
                raise ValueError("the two points of its axis of rotation are the same; move one")
            angle = math.radians(
                round(degrees) if abs(degrees - round(degrees)) < _ANGLE_ROUNDING else degrees
            )
            axis = (b - a) / length
            across = np.cross(axis, points - a)
            points += math.sin(angle) * across + (1 - math.cos(angle)) * np.cross(axis, across)
    instance.nodes = dict(zip(instance.nodes, map(tuple, points.tolist()), strict=True))


def assemble(blocks: list[Block], sources: Sources) -> Assembly:
    """Raises ValueError."""
    assembly = Assembly()
    scope = root = assembly.root
    for block in blocks:
        with block.blamed():
            scope = _sort(assembly, block, scope)
    if not root.instances:  # each part then stands where it was drawn
        root.instances = {key: Scope(part.name, part) for key, part in assembly.parts.items()}
        root.lone_part = len(assembly.parts) == 1
    for scope in (*assembly.parts.values(), *root.instances.values(), root):
        scope.read(sources)
    for instance, block in assembly.placements.items():
        with block.blamed():
            _place(instance, block)
    return assembly
