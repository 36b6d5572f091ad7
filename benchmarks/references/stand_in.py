"""OpenSees in the solver's place: it answers what the suite asks of a result, and solves only on demand."""

import json
import math
from collections.abc import Callable, Iterator, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

import intrados
from benchmarks.random_frames.comparison import GROUPS
from benchmarks.random_frames.generator import Tree
from benchmarks.random_frames.geometry import Floats, Member
from benchmarks.references.traffic import greatest, lever_shares
from benchmarks.references.translation import Translation

Ask = Callable[..., Any]
"""Takes the name of a function in `analyses`, and its arguments."""


def _entry(reading: Tree, value: str) -> float:
    group = next(group for group, names in GROUPS.items() if value in names)
    return float(reading[group][GROUPS[group].index(value)])


class Analysis:
    def __init__(self, result: "Result", spec: Tree, load: str | None = None) -> None:
        self._result, self._model, self._spec = result, result.translation, spec
        cases = list(self._model.tree["cases"])
        self._load: str = load or spec.get("load") or cases[0]

    def __getitem__(self, load: str) -> "Analysis":
        return Analysis(self._result, self._spec, load)

    def _factors(self, *loads: str | None) -> dict[str, float]:
        found: dict[str, float] = {}
        for load in filter(None, loads):
            for case, factor in self._result.model.factors(load).items():
                found[case] = found.get(case, 0) + factor
        return found

    def _ask(self, function: str, factors: dict[str, float], *more: Any) -> Any:
        tree = self._model.for_analysis(self._spec, factors)
        return self._result.answer(function, tree, factors, self._result.fineness, *more)

    def _place(self, node: str | None = None, member: str = "", at: Any = None) -> Tree:
        if node:
            return {"node": node}
        if self._model.tree["members"][member]["kind"] != "beam":  # a bar has one force
            at = 0
        at = self._model.position(member, at)
        return {"member": member, "at": at, "side": "before" if at == 1 else "after"}

    def _static(self, value: str, place: Tree, large: bool, *loads: str | None) -> float:
        readings = self._ask("static", self._factors(*loads), large)
        reading = next(one for one in readings if place.items() <= one.items())
        if not value.startswith("stress_"):
            return _entry(reading, value)
        sizes = Member(self._model.tree, place["member"]).properties(np.array([place["at"]]))
        z = {"stress_top": 0.5, "stress_bottom": -0.5}[value] * sizes["depth"]
        return float((_entry(reading, "N") / sizes["A"] - _entry(reading, "My") * z / sizes["Iy"])[0])

    def value(self, value: str, **where: Any) -> float:
        large = self._spec["type"] == "nonlinear"
        return self._static(value, self._place(**where), large, self._spec.get("initial"), self._load)

    def reaction(self, node: str) -> Floats:
        return np.array([self.value(force, node=node) for force in GROUPS["reaction"]])

    def magnification(self, value: str, **where: Any) -> float:
        place = self._place(**where)
        added = self.value(value, **where) - self._static(value, place, True, self._spec["initial"])
        return added / self._static(value, place, False, self._load)

    def factors_of(self, kind: str | None) -> list[float]:
        modes = self._ask("buckling", self._factors(self._load))
        return [factor for factor, its_kind in modes if kind in (None, its_kind)]

    @property
    def factors(self) -> list[float]:
        return self.factors_of(None)

    def _lanes(self) -> list[dict[str, float]]:
        if "lane" in self._spec:
            (member,) = self._spec["lane"]
            return [{member: 1}]
        return [
            lever_shares(
                {
                    name: Member(self._model.tree, name).start[1]
                    for name in self._model.members(lane["members"])
                },
                lane["y"],
            )
            for lane in self._spec["lanes"]
        ]

    def extreme(self, value: str, extreme: str, **where: Any) -> float:
        """Of one lane or two, which take no reduction."""
        spec, sign, lanes = self._spec, {"max": 1, "min": -1}[extreme], self._lanes()
        members, total = sorted({name for lane in lanes for name in lane}), 0.0
        before, readings = self._ask(
            "influence", self._factors(spec.get("initial")), self._place(**where), members
        )
        x = {name: [at for at, _ in readings[name]] for name in members}
        lines = {
            name: [_entry(one, value) - _entry(before, value) for _, one in readings[name]]
            for name in members
        }
        for lane in lanes:
            stations = np.unique(np.concatenate([x[name] for name in lane]))
            line = np.sum(
                [share * np.interp(stations, x[name], lines[name]) for name, share in lane.items()], axis=0
            )
            total += max(0, greatest(stations, sign * line, spec["vehicle"], self._model.tree["units"]))
        return float(sign * total * spec.get("factor", 1) * (1 + spec.get("impact", 0)))

    def read(self, output: Tree) -> float:
        """NaN for an analysis that is not translated: such a figure needs some other reference."""
        where = {key: output[key] for key in ("node", "member", "at") if key in output}
        match self._spec["type"]:
            case "linear":
                return self[output.get("load", self._load)].value(output["value"], **where)
            case "nonlinear":
                return (self.magnification if output.get("magnification") else self.value)(
                    output["value"], **where
                )
            case "buckling":
                return self.factors_of(output.get("kind"))[0]
            case "moving":
                return self.extreme(output["value"], output["extreme"], **where)
        return math.nan


class _Outputs(Mapping[str, float]):
    def __init__(self, result: "Result") -> None:
        self._result, self._outputs = result, result.translation.tree["outputs"]

    def __getitem__(self, name: str) -> float:
        return self._result[self._outputs[name]["analysis"]].read(self._outputs[name])

    def __iter__(self) -> Iterator[str]:
        yield from self._outputs

    def __len__(self) -> int:
        return len(self._outputs)

    def __or__(self, other: dict[str, float]) -> dict[str, float]:
        return dict(self) | other


def run(ask: Ask, fineness: int, model: intrados.Model) -> "Result | SimpleNamespace":
    """Plates are not translated, so their outputs are NaN: such a figure has a script of its own."""
    if model.plates:
        return SimpleNamespace(outputs=dict.fromkeys(model.outputs, math.nan))
    return Result(ask, fineness, model)


class Result:
    def __init__(self, ask: Ask, fineness: int, model: intrados.Model) -> None:
        self.model, self.fineness, self.translation = model, fineness, Translation(model)
        self._ask, self._answers = ask, dict[str, Any]()

    def answer(self, *question: Any) -> Any:
        if (key := json.dumps(question)) not in self._answers:
            self._answers[key] = self._ask(*question)
        return self._answers[key]

    def __getitem__(self, name: str) -> Analysis:
        return Analysis(self, self.translation.tree["analyses"][name])

    @property
    def outputs(self) -> Mapping[str, float]:
        return _Outputs(self)
