"""The validated, immutable model, and the ways to make one."""

import os
import pickle
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, Literal, Self, TypedDict, TypeVar, Unpack

from intrados.errors import Fault, ModelError, Place, wrong_input
from intrados.model.arithmetic import Value
from intrados.model.checks.masses import unweighed_masses
from intrados.model.checks.members import check_position
from intrados.model.checks.plausibility import implausible_plates, implausible_values
from intrados.model.expansion import Expander, Tree, traced
from intrados.model.fields import VALUE_DIMENSIONS, Dimension
from intrados.model.memo import Memo
from intrados.model.meshes.contents import Contents
from intrados.model.parsing.faults import Faults
from intrados.model.parsing.files import read_tree
from intrados.model.parsing.scope import Scope
from intrados.model.schema import (
    AnyBridge,
    AnySection,
    At,
    Case,
    Mass,
    Material,
    Member,
    MeshFile,
    NodeOn,
    Output,
    Plate,
    Position,
    Profile,
    Support,
    SupportName,
    Units,
)
from intrados.model.schema.common import Analysis
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.schema.structure import Held
from intrados.model.tables import FORMAT, Tables
from intrados.model.trees import ReadOnlyDict, plain
from intrados.model.units import ANGLE, spell
from intrados.model.validation import Kept, any_warps, overridden, validate, written_tree
from intrados.model.wording import match_case, shown, suggest

Written = float | str
_TABLES = [table.name for table in fields(Tables)]


class _Keys(TypedDict, total=False):
    """The top-level keys of a file, as they may be written in code."""

    title: str
    units: Units
    plane: Literal["xz"] | None
    parameters: Mapping[str, Written]
    materials: Mapping[str, Material[Written]]
    sections: Mapping[str, AnySection[Written] | Profile[Written]]
    bridge: AnyBridge[Written]
    mesh: MeshFile[Written]
    nodes: Mapping[str, Sequence[Written] | NodeOn[Written]]
    members: Mapping[str, Member[Written]]
    plates: Mapping[str, Plate[Written]]
    groups: Mapping[str, Sequence[str]]
    supports: Mapping[str, SupportName | Sequence[Held] | Support[Written]]
    cases: Mapping[str, Case[Written]]
    combinations: Mapping[str, Mapping[str, Written]]
    analyses: Mapping[str, Analysis]
    outputs: Mapping[str, Output[Written]]
    masses: Mapping[str, Mass[Written]]


@dataclass(frozen=True, init=False, repr=False)
class Model(Tables):
    """A structure with its loads, analyses and outputs, validated and never changed afterwards.

    The keywords are the top-level keys of a model file; `units` is required. A number may be given as a
    string ("29000 ksi", "span / 4"), and is read back as a float in `units`. Every way of making a model
    raises `ModelError` with all the faults found. Models are equal if their tables are.
    """

    file: str | None = field(compare=False)
    warnings: tuple[str, ...] = field(compare=False)
    _origins: Mapping[Place, Place] = field(compare=False)
    _kept: Kept = field(compare=False)
    _written: bytes = field(compare=False)  # the tree, pickled
    _varied: Mapping[str, Written] | None = field(compare=False)  # a variant's parameters, in place of those
    _memo: Memo = field(compare=False)
    _parameter_values: Mapping[str, Value] = field(compare=False)
    _parameter_uses: Mapping[str, set[Dimension]] = field(compare=False)

    @staticmethod
    def _expander() -> Expander | None:
        return None

    def __init__(self, **tables: Unpack[_Keys]) -> None:
        self._fill(tables, {}, None, Kept())

    def _fill(self, given: object, overrides: Mapping[str, Written], file: str | None, kept: Kept) -> Self:
        tree, written = written_tree(given, overrides, faults := Faults(file))
        return self._validate(tree, faults, kept, Memo(), _written=written, _varied=None)

    def _validate(self, tree: Tree, faults: Faults, kept: Kept, memo: Memo, **source: object) -> Self:
        draft, scope, kept = validate(tree, faults, self._expander, kept, memo)
        warnings = [fault for fault in implausible_values(draft) if fault.place[:2] not in draft.origins]
        if draft.plates:
            from intrados.model.checks.slabs import doubtful_slab

            warnings += [*traced(implausible_plates(draft), draft.origins), *doubtful_slab(draft)]
        warnings += [*kept.mesh_warnings, *unweighed_masses(draft)]
        vars(self).update(
            {table: getattr(draft, table) for table in _TABLES},
            file=faults.file,
            warnings=tuple(map(str, warnings)),
            _kept=kept,
            _origins=draft.origins,
            _parameter_values=scope.parameters,
            _parameter_uses=scope.uses,
            _knows_warping=True,
            _memo=memo,
            **source,
        )
        return self

    def _with_own_parameters(self, tree: Tree) -> Tree:
        return tree if self._varied is None else tree | {"parameters": self._varied}

    def _tree(self) -> Tree:
        """A fresh copy of the tree as written."""
        return self._with_own_parameters(pickle.loads(self._written))

    def __getstate__(self) -> dict[str, Any]:
        state = {key: value for key, value in vars(self).items() if key not in ("_memo", "_varied")}
        if self._varied is not None:
            state["_written"] = pickle.dumps(self._tree() | {"parameters": plain(self._varied)})
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 0.1.0 stored "fixed" as six freedoms, so such a model with open sections is read again."""
        vars(self).update(
            {"plates": ReadOnlyDict(), "masses": ReadOnlyDict()} | state, _memo=Memo(), _varied=None
        )
        if "_knows_warping" not in state and any_warps(self.sections, self.plane is None):
            self._fill(self._tree(), {}, self.file, Kept(self._kept.mesh))

    @classmethod
    def from_dict(cls, tree: Mapping[str, Any]) -> Self:
        """The model that a file with this tree describes."""
        return cls.__new__(cls)._fill(tree, {}, None, Kept())

    def to_dict(self) -> dict[str, Any]:
        """A fresh tree for JSON or TOML. Quantities and expressions stay as they were written.

        The path of a mesh is given in full, since the tree has no folder to start from.
        """
        tree = plain(self._tree())
        if self._kept.mesh:
            others = {key: value for key, value in tree["mesh"].items() if not match_case(key, ["file"])}
            tree["mesh"] = {"file": self._kept.mesh.path, **others}
        return {"format": tree.pop("format"), **tree}

    def expanded(self) -> dict[str, Any]:
        """The tree of the same model with no bridge, mesh or parameters: every entry, in bare numbers."""
        tables = {table.name: getattr(self, table.name) for table in fields(Tables)}
        del tables["bridge"], tables["mesh"], tables["parameters"]
        tree = {"format": FORMAT, **plain({key: table for key, table in tables.items() if table})}
        for support in tree.get("supports", {}).values():
            if not support.get("springs"):
                support.pop("springs", None)
        return tree

    def replace(self, **tables: Unpack[_Keys]) -> Self:
        """A model with these whole tables in place of its own. New `units` do not convert bare numbers."""
        kept = Kept(None if "mesh" in tables else self._kept.mesh)
        return self.__new__(type(self))._fill(self._tree() | tables, {}, self.file, kept)

    def with_parameters(self, /, **values: Written) -> Self:
        """A model with these parameters changed. It shares with this one all that they leave as it is."""
        tree = self._memo.recall("tree", partial(pickle.loads, self._written))
        tree = overridden(self._with_own_parameters(tree), values, faults := Faults(self.file))
        source = {"_written": self._written, "_varied": tree.get("parameters")}
        return self.__new__(type(self))._validate(tree, faults, self._kept, self._memo, **source)

    def factors(self, load: str) -> dict[str, float]:
        """The factor on each case in a case or a combination."""
        if load in self.cases:
            return {load: 1.0}
        if load in self.combinations:
            return dict(self.combinations[load])
        hint = suggest(str(load), [*self.cases, *self.combinations])
        raise wrong_input(f"there is no case or combination {shown(load)}; {hint}", self.file)

    def __repr__(self) -> str:
        plates = f", {len(self.plates)} plates" * bool(self.plates)
        return f"<Model {self.title!r}: {len(self.nodes)} nodes, {len(self.members)} members{plates}>"


M = TypeVar("M", bound=Model)
Source = str | os.PathLike[str] | Mapping[str, Any]


def read_as(kind: type[M], source: Source, parameters: Mapping[str, Written] | None) -> M:
    file = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    tree = source if file is None else read_tree(file)
    return kind.__new__(kind)._fill(tree, parameters or {}, file, Kept())


def read_model(source: Source, parameters: Mapping[str, Written] | None = None) -> Model:
    """The plain model in a TOML or JSON file, or in a tree of its keys; `parameters` override its own."""
    return read_as(Model, source, parameters)


def refusal(model: Model, faults: Iterable[Fault]) -> ModelError:
    """The error for faults that are found later, in the file's own terms."""
    return ModelError(traced(faults, model._origins), model.file)


def read_position(model: Model, position: Written | Mapping[str, Written] | At[Written]) -> float | At:
    """A position in any form that a file allows, in the model's units. Raises ModelError."""
    if type(position) is float and 0 <= position <= 1:
        return position
    faults = Faults()
    scope = Scope(model.units, {"parameters": model.parameters})
    scope.parameters.update(model._parameter_values)
    read: float | At = faults.read(Position, position, ("at",), scope)
    faults.extend(check_position(("at",), read))
    faults.raise_any()
    return read


def unit_label(value: str, units: Units) -> str:
    """The unit of an output's `value`: "kip·ft" for My, "rad" for rx, and nothing for a factor."""
    dimension = VALUE_DIMENSIONS[value]
    if value in PLATE_FORCES and value[0] == "M":
        return f"{unit_label('My', units)}/{units.length}"
    label = "rad" if dimension.powers == ANGLE else spell(dimension.powers, units.force, units.length)
    if dimension.seconds == 2:
        return f"{units.force}·s²/{units.length}"
    if dimension.seconds == -2:
        return f"{label}/s²"
    if dimension.seconds < 0:
        return f"{label}/s" if label else "Hz"
    return "s" if dimension.seconds else label


def with_tables(model: M, **tables: object) -> M:
    """A copy with other tables, which are not validated: for variants that the solver makes for itself."""
    changed = model.__new__(type(model))
    vars(changed).update(vars(model), _memo=Memo(), **tables)
    return changed


def memo_of(model: Model) -> Memo:
    """Where the steps that follow from its tables keep their results, for it and for its variants."""
    return model._memo


def is_variant(model: Model) -> bool:
    """Whether `with_parameters` made it, so that more like it are likely to follow."""
    return model._varied is not None


def mesh_paths(model: Model) -> list[str]:
    """The mesh file, and those that it includes."""
    return [model._kept.mesh.path, *model._kept.mesh.included] if model._kept.mesh else []


def parameter_of(model: Model, name: str) -> tuple[Value, Collection[Dimension]]:
    """Its value, and the dimensions of the keys that use it."""
    return model._parameter_values[name], model._parameter_uses.get(name, ())


def as_plain_data(model: Model) -> dict[str, Any]:
    """In Python's own types, with the contents of its mesh file, which may be gone when it is read back."""
    mesh = model._kept.mesh and vars(model._kept.mesh) | {"other_cells": dict(model._kept.mesh.other_cells)}
    return {"tree": model.to_dict(), "file": model.file, "mesh": mesh}


def from_plain_data(kind: type[M], data: Mapping[str, Any]) -> M:
    mesh = data["mesh"] and Contents(**data["mesh"] | {"other_cells": Counter(data["mesh"]["other_cells"])})
    return kind.__new__(kind)._fill(data["tree"], {}, data["file"], Kept(mesh))
