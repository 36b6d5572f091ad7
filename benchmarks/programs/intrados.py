"""Intrados, through its public API: validation and meshing are part of the solve."""

import time
from typing import Any

import intrados
from benchmarks.workloads import Tree


class Intrados:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.iterations = self.elements = 0
        self.result: Any = None
        self.envelopes: Any = None

    def solve(self, tree: Tree) -> dict[str, float]:
        # Kept until `clear`, since the peers are not timed freeing their models either.
        self.result = intrados.run(intrados.load(tree))
        for name, analysis in tree["analyses"].items():
            if analysis["type"] == "nonlinear":
                self.iterations += int(self.result[name].iterations)
                self.elements = max(self.elements, int(self.result[name].elements))
            if analysis["type"] == "path":
                self.elements = max(self.elements, int(self.result[name].elements))
            if analysis["type"] == "history":
                self.result[name].against_speed()
                self.elements = max(self.elements, int(self.result[name].elements))
            if analysis["type"] == "moving":
                self.envelopes = self.result[name].envelopes()
                self.elements = max(self.elements, int(self.result[name].elements))
        return {name: float(self.result.outputs[name]) for name in tree["outputs"]}


def time_variants(tree: Tree, cases: list[dict[str, float]]) -> tuple[float, dict[str, float]]:
    """The mean seconds to make a variant and solve it, and all outputs.

    The model is loaded afresh, so that no variant has been seen before.
    """
    model = intrados.load(tree)
    intrados.run(model)
    start = time.perf_counter()
    found = [dict(intrados.run(model.with_parameters(**case)).outputs) for case in cases]
    seconds = (time.perf_counter() - start) / len(cases)
    return seconds, {
        f"{name} {i}": float(one[name]) for i, one in enumerate(found) for name in tree["outputs"]
    }
