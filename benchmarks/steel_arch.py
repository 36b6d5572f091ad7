"""The steel arch of the equal-accuracy table, as each program would best be given it."""

import tomllib
from itertools import pairwise
from pathlib import Path

from benchmarks.workloads import Tree

FILE = Path(__file__).resolve().parent.parent / "tests" / "cases" / "core" / "steel-arch.toml"


def curved(divisions: int | None = None, buckling: bool = False) -> Tree:
    """The file, less its buckling analysis, which no peer has. With no `divisions`, Intrados chooses."""
    tree = tomllib.loads(FILE.read_text(encoding="utf-8"))
    analyses = {name: one for name, one in tree["analyses"].items() if buckling or one["type"] != "buckling"}
    outputs = {name: output for name, output in tree["outputs"].items() if output["analysis"] in analyses}
    if divisions:
        tree["members"]["rib"]["divisions"] = divisions
    return tree | {"analyses": analyses, "outputs": outputs}


def expected() -> dict[str, float]:
    return {name: output["expect"] for name, output in curved(buckling=True)["outputs"].items()}


def polygon(divisions: int) -> Tree:
    """The arch as straight elements under nodal loads; a multiple of four puts a node at each load.

    The arch is elastic, so the order of loading does not matter, and each analysis takes its whole
    load in one step: the quickest way for the peers.
    """
    arch = curved()
    rib = arch["members"]["rib"]
    span, rise = arch["nodes"]["B"][0], rib["axis"]["rise"]
    names = ["A", *(f"n{i}" for i in range(1, divisions)), "B"]
    fractions = [i / divisions for i in range(divisions + 1)]
    outputs, cases = {}, {}
    for name, output in arch["outputs"].items():
        applied = arch["analyses"][output["analysis"]] | output
        loads = [applied[key] for key in ("initial", "load") if key in applied]
        case = "+".join(loads)
        cases[case] = {"loads": lumped(arch, loads, names)}
        node = output.get("node") or names[round(output["at"] * divisions)]
        place = {"member": node, "at": 0} if output["value"] == "My" else {"node": node}
        outputs[name] = {"analysis": output["analysis"], "load": case, "value": output["value"], **place}
    return arch | {
        "nodes": {
            name: [span * t, 0.0, 4 * rise * t * (1 - t)] for name, t in zip(names, fractions, strict=True)
        },
        "members": {
            a: {"nodes": [a, b], "section": rib["section"], "divisions": 1} for a, b in pairwise(names)
        },
        "cases": cases,
        "combinations": {},
        "analyses": {name: {"type": analysis["type"]} for name, analysis in arch["analyses"].items()},
        "outputs": outputs,
    }


def lumped(arch: Tree, loads: list[str], nodes: list[str]) -> list[Tree]:
    """The sum of the named loads, with half of each element's line load at either end."""
    divisions, span = len(nodes) - 1, arch["nodes"]["B"][0]
    forces = [0.0] * len(nodes)
    for applied in loads:
        for case, factor in arch["combinations"].get(applied, {applied: 1}).items():
            for load in arch["cases"][case]["loads"]:
                if load["type"] == "point":
                    forces[round(load["at"] * divisions)] += factor * load["fz"]
                    continue
                for i in range(round(load.get("from", 0) * divisions), round(load.get("to", 1) * divisions)):
                    for end in (i, i + 1):
                        forces[end] += factor * load["fz"] * span / divisions / 2
    return [{"type": "nodal", "node": node, "fz": force} for node, force in zip(nodes, forces, strict=True)]
