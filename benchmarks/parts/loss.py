"""The loss of every hanger in turn, against the same analysis of the intact bridge."""

import time
import tomllib
from collections.abc import Iterator

import intrados
from benchmarks.environment import ROOT
from benchmarks.tables import Table, at_most, duration
from benchmarks.workloads import Tree

FILE = ROOT / "examples" / "broken-hanger.toml"
TARGET = 5
ROUNDS = 5


def _with(tree: Tree, analyses: Tree, source: str, **keys: object) -> Tree:
    """With these analyses, and the example's outputs read from one of them. A key of None is left out."""
    outputs = {name: one | {"analysis": source} | keys for name, one in tree["outputs"].items()}
    given = {name: {key: one for key, one in own.items() if one is not None} for name, own in outputs.items()}
    return tree | {"analyses": analyses, "outputs": given}


def _without_after(analysis: Tree) -> Tree:
    return {key: one for key, one in analysis.items() if key != "after"}


def pairs() -> Iterator[tuple[str, Tree, Tree]]:
    """Words for each case, its intact model, and its model with the losses."""
    tree = tomllib.loads(FILE.read_text(encoding="utf-8"))
    loss = {"type": "loss", "load": "dead", "members": ["hangers"]}

    def standing(intact: Tree, nonlinear: bool, **keys: object) -> tuple[Tree, Tree]:
        whole = _with(tree, {"it": intact}, "it", at=0.25, lost=None, extreme=None, **keys)
        return whole, _with(tree, {"it": loss | {"nonlinear": nonlinear}}, "it", at=0.25, lost=None)

    yield "Dead load, first order", *standing({"type": "linear"}, False, load="dead")
    drawn = {name: _without_after(tree["analyses"][name]) for name in ("lorries", "broken")}
    drawn["broken"]["load"] = "dead"
    alone = {"first": {"type": "linear"}, "lorries": drawn["lorries"]}
    yield "Traffic, first order", _with(tree, alone, "lorries", lost=None), tree | {"analyses": drawn}
    intact = {name: tree["analyses"][name] for name in ("built", "lorries")}
    yield "Traffic, from a staged state", _with(tree, intact, "lorries", lost=None), tree
    yield "Dead load, second order", *standing({"type": "nonlinear", "load": "dead"}, True)


def _seconds(tree: Tree) -> float:
    start = time.process_time()
    intrados.run(intrados.load(tree))
    return time.process_time() - start


def loss(rounds: int | None) -> Table:
    rounds = rounds or ROUNDS
    note = (
        f"The tied arch of `examples/{FILE.name}`. Each time is of the processor, from the model as a dict "
        "to its outputs, in one process. With the losses it includes the intact bridge, any stages, and the "
        f"table of all 30 hangers. Best of {rounds}, after a warm-up."
    )
    table = Table("Loss of hangers", note, ("Case", "Intact", "All 30 lost", "Ratio", "Target", "Verdict"))
    for words, *trees in pairs():
        times = [[_seconds(tree) for tree in trees] for _ in range(rounds + 1)][1:]
        intact, lost = map(min, zip(*times, strict=True))
        table.add(words, duration(intact), duration(lost), *at_most(lost / intact, TARGET))
    return table
