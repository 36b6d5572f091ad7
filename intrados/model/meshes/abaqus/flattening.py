"""From an assembly to one mesh, in which every node, element and set has a label or name of its own."""

import re
from collections.abc import Iterable
from contextlib import suppress

from intrados.model.meshes.abaqus.assembly import Assembly, assemble
from intrados.model.meshes.abaqus.elements import MEMBRANE, nodes_of_face, nodes_of_line
from intrados.model.meshes.abaqus.keywords import Block, coordinate, read_blocks
from intrados.model.meshes.abaqus.scopes import Element, Key, Scope, Set, SetKind
from intrados.model.meshes.contents import Contents, Label
from intrados.model.meshes.sources import Sources
from intrados.model.wording import few

# These change how the frame is joined, so the list of keywords that are not read begins with them.
_JOIN = ("TIE", "MPC", "EQUATION", "COUPLING", "KINEMATIC COUPLING", "RIGID BODY", "RELEASE")
_NOT_IN_A_PLATE = ("COMPOSITE", "NODAL THICKNESS", "SHELL THICKNESS", "ORIENTATION")
_FACE_OFFSETS = {"SPOS": "0.5", "SNEG": "-0.5"}


def _shell_section(block: Block) -> tuple[float | None, float, list[str]]:
    """As in `Contents.shell_sections`. OFFSET runs from the middle surface to the nodes, and ours back."""
    thickness, offset = None, 0.0
    options = [option for option in _NOT_IN_A_PLATE if option in block.options]
    if block.keyword == "SHELL GENERAL SECTION" and "MATERIAL" not in block.options:
        options.append("GENERAL")  # its data is a matrix of stiffness
    if block.rows and options in ([], ["ORIENTATION"]):
        with suppress(ValueError):  # such as a parameter
            thickness = coordinate(block.rows[0][0])
    try:
        word = block.options.get("OFFSET", "").upper()
        offset = -coordinate(_FACE_OFFSETS.get(word, word))
    except ValueError:
        options.append("OFFSET")
    return thickness, offset, options


class _Flat:
    """Labels are bare numbers unless the file has several instances, or the assembly repeats a number."""

    def __init__(self, root: Scope, sources: Sources) -> None:
        self.root, self.sources = root, sources
        self.several = len(root.instances) > 1
        self.hidden: dict[str, str] = {}  # for a name that a set of a wider scope took, the name that it has

    def label(self, kind: SetKind, key: Key) -> Label:
        instance, number = key
        if self.several:
            return f"{self.root.instances[instance].name}.{number}" if instance else number
        if not instance and any(self.root.has(kind, (only, number)) for only in self.root.instances):
            return f"assembly.{number}"
        return number

    def add_cells(self, mesh: Contents, instance: str, scope: Scope) -> None:
        points = {self.label("NSET", (instance, number)): place for number, place in scope.nodes.items()}
        mesh.points |= points
        mesh.pieces.append(list(points))
        is_line = {kind: nodes_of_line(kind) for kind in {each.kind for each in scope.elements.values()}}
        of_face = {kind: nodes_of_face(kind) for kind in is_line}
        for number, (kind, words, block) in scope.elements.items():
            if count := of_face[kind]:
                self._add_face(mesh, (instance, number), scope, count)
                continue
            if not is_line[kind]:
                mesh.other_cells[kind or "untyped"] += 1
                continue
            with block.blamed():
                nodes = [(owner or instance, node) for owner, node in map(scope.node_of, words)]
            line = self.label("ELSET", (instance, number))
            mesh.lines[line] = tuple(self.label("NSET", node) for node in nodes)
            mesh.line_types.setdefault(kind, []).append(line)

    def _add_face(self, mesh: Contents, key: Key, scope: Scope, count: int) -> None:
        kind, words, block = scope.elements[key[1]]
        try:
            if len(words) != count:
                raise ValueError(f"element {key[1]} lists {len(words)} nodes, and a {kind} has {count}")
            nodes = [(owner or key[0], node) for owner, node in map(scope.node_of, words)]
        except ValueError as error:
            mesh.add_flawed_face(kind, f"*ELEMENT at {block.place}: {error}")
        else:
            mesh.add_face(self.label("ELSET", key), kind, tuple(self.label("NSET", node) for node in nodes))

    def add_shell_sections(self, mesh: Contents, instance: str, scope: Scope) -> None:
        for block in (*(scope.part.shell_sections if scope.part else ()), *scope.shell_sections):
            if found := scope.find("ELSET", block.options.get("ELSET", "")):
                self.sources.expand(len(found.keys))
                faces = [self.label("ELSET", (owner or instance, number)) for owner, number in found.keys]
                mesh.shell_sections.append((faces, *_shell_section(block)))

    def _within(self, instance: str, sets: dict[str, Set]) -> dict[str, Set]:
        self.sources.expand(sum(len(each.keys) for each in sets.values()))
        return {
            folded: Set(name, {(instance, number): None for _, number in keys})
            for folded, (name, keys) in sets.items()
        }

    def _cover(self, sets: dict[str, Set], wider: Iterable[Set], prefixes: dict[str, str]) -> None:
        """Adds the wider scope's sets. One that had the same name gets its prefix."""
        for new in wider:
            folded = new.name.casefold()
            if old := sets.get(folded):
                name = self.hidden[old.name] = f"{prefixes.get(folded, 'part')}.{old.name}"
                if folded not in prefixes:  # the order decides which set names a node
                    del sets[folded]
                sets[name.casefold()] = Set(name, old.keys)
            sets[folded] = Set(old.name, new.keys) if old else new

    def _of_instance(self, kind: SetKind, instance: str) -> dict[str, Set]:
        scope = self.root.instances[instance]
        sets = self._within(instance, scope.part.sets[kind] if scope.part else {})
        self._cover(sets, self._within(instance, scope.sets[kind]).values(), {})
        return sets

    def _of_one_instance(self, kind: SetKind) -> dict[str, Set]:
        sets, prefixes = dict[str, Set](), dict[str, str]()
        for instance, scope in self.root.instances.items():
            sets, prefixes = self._of_instance(kind, instance), dict.fromkeys(scope.sets[kind], scope.name)
        self._cover(sets, self.root.sets[kind].values(), prefixes)
        return sets

    def _of_several_instances(self, kind: SetKind) -> dict[str, Set]:
        """A bare name also stands for a set in all the instances of a part, if nothing else has that name."""
        own = self.root.sets[kind]
        bare, qualified = dict[str, Set](), dict[str, Set]()
        homes: dict[str, set[Scope | None]] = {}
        for instance, scope in self.root.instances.items():
            for folded, (name, keys) in self._of_instance(kind, instance).items():
                qualified[f"{instance}.{folded}"] = Set(f"{scope.name}.{name}", keys)
                bare.setdefault(folded, Set(name, {})).keys.update(keys)
                homes.setdefault(folded, set()).add(scope if folded in scope.sets[kind] else scope.part)
                if folded in own:
                    self.hidden.setdefault(name, f"{scope.name}.{name}")
            if kind == "ELSET":
                qualified[instance] = Set(scope.name, {(instance, number): None for number in scope.elements})
        bare = {folded: each for folded, each in bare.items() if len(homes[folded]) == 1}
        return own | {folded: each for folded, each in (qualified | bare).items() if folded not in own}

    def groups(self, kind: SetKind) -> dict[str, list[Label]]:
        sets = self._of_several_instances(kind) if self.several else self._of_one_instance(kind)
        if self.several and kind == "NSET":  # the first set that holds a point alone names it
            sets = dict(
                sorted(sets.items(), key=lambda item: (item[0] not in self.root.sets[kind], "." in item[0]))
            )
        return {name: [self.label(kind, key) for key in keys] for name, keys in sets.values()}


def _one_of_each_block(assembly: Assembly) -> Iterable[Element]:
    scopes = (assembly.root, *assembly.root.instances.values())
    return {id(each.block): each for scope in scopes for each in scope.elements.values()}.values()


def _is_from_gmsh(assembly: Assembly) -> bool:
    """Gmsh writes every line as a truss, in a set named after its curve, so that type says nothing."""
    return "SOLID SECTION" not in assembly.unread and all(
        kind.startswith("T3D") and re.fullmatch(r"Line\d+", block.options.get("ELSET", ""))
        for kind, _, block in _one_of_each_block(assembly)
        if nodes_of_line(kind)
    )


def _membranes(assembly: Assembly) -> list[str]:
    """Gmsh writes every face as one of these types, in a set named after its surface."""
    meant = "SOLID SECTION" in assembly.unread or "MEMBRANE SECTION" in assembly.unread
    return sorted(
        {
            kind
            for kind, _, block in _one_of_each_block(assembly)
            if MEMBRANE.fullmatch(kind)
            and (meant or not re.fullmatch(r"Surface\d+", block.options.get("ELSET", "")))
        }
    )


def _notes(assembly: Assembly, hidden: dict[str, str]) -> Iterable[str]:
    if hidden:
        cause = f"the set {few(list(hidden))} is that of the assembly or the instance"
        yield f"{cause}; for the one of that name within it, write {few(list(hidden.values()))}"
    placed = {instance.part for instance in assembly.root.instances.values()}
    if unused := [part.name for part in assembly.parts.values() if part.elements and part not in placed]:
        yield f"the part {few(unused)} has no instance, so it is left out"
    if unread := sorted(assembly.unread, key=lambda keyword: keyword not in _JOIN):
        yield f"only nodes, elements and sets are read, not {few([f'*{word}' for word in unread], 12)}"


def read_abaqus(path: str, data: bytes, sources: Sources) -> Contents:
    """Raises ValueError."""
    assembly = assemble(read_blocks(path, data, sources), sources)
    mesh, flat = Contents(path), _Flat(assembly.root, sources)
    for instance, scope in (*assembly.root.instances.items(), ("", assembly.root)):
        flat.add_cells(mesh, instance, scope)
        flat.add_shell_sections(mesh, instance, scope)
    mesh.point_groups = flat.groups("NSET")
    for name, elements in flat.groups("ELSET").items():
        mesh.line_groups[name] = [line for line in elements if line in mesh.lines]
        if faces := [face for face in elements if face in mesh.faces]:
            mesh.face_groups[name] = faces
    if mesh.faces:
        mesh.node_sets, mesh.membranes = list(mesh.point_groups), _membranes(assembly)
    if _is_from_gmsh(assembly):
        mesh.line_types.clear()
    mesh.notes += _notes(assembly, flat.hidden)
    return mesh
