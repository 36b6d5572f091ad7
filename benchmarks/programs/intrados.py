"""Intrados, through its public API: validation and meshing are part of the solve."""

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
            if analysis["type"] == "moving":
                self.envelopes = self.result[name].envelopes()
                self.elements = max(self.elements, int(self.result[name].elements))
        return {name: float(self.result.outputs[name]) for name in tree["outputs"]}
