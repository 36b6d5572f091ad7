"""Whole bridges taken to collapse, against OpenSeesPy on the same elements, sections, fibres and steps."""

import copy
import tomllib
from collections.abc import Callable
from typing import Any

import numpy as np

import intrados
from benchmarks.collapses.comparison import TOLERANCE
from benchmarks.collapses.given_mesh import Fibres, recorded
from benchmarks.environment import ROOT, BenchmarkError
from benchmarks.programs import INTRADOS, Setup
from benchmarks.programs.frame import FREEDOMS
from benchmarks.random_frames.geometry import node_point
from benchmarks.tables import FAILED, Table, at_least, duration, percent
from benchmarks.timing import Job, fastest, race
from benchmarks.tuning import fastest_systems
from benchmarks.workloads import Tree
from intrados.elements.fibre.stations import STATIONS
from intrados.sections.fibre_mesh import regions_of
from intrados.sections.fibre_tables import section_laws
from intrados.sections.properties import section_type

TARGET = 10
_TRIAL_STEPS = 3


def _to_collapse(tree: Tree, factors: dict[str, float]) -> Tree:
    """Its plain entries, under one rising load. The peer's beams have neither shear strain nor warping."""
    collapse = {"type": "path", "load": "rising", "inelastic": True, "neglect": ["shear", "warping"]}
    tree |= {"cases": {name: tree["cases"][name] for name in factors}, "combinations": {"rising": factors}}
    tree |= {
        "analyses": {"collapse": collapse},
        "outputs": {"limit": {"analysis": "collapse", "value": "limit"}},
    }
    return intrados.load(tree).expanded()


def job_tree(name: str) -> Tree:
    return tomllib.loads((ROOT / "benchmarks" / "jobs" / f"{name}.toml").read_text(encoding="utf-8"))


def _side_load(fy: float) -> Tree:
    return {"loads": [{"type": "line", "member": rib, "fy": fy} for rib in ("rib1", "rib2")]}


def basket_handle() -> Tree:
    """All its steel yields, with a hardening of 1%. Traffic covers half the span, and wind is on the ribs."""
    tree = job_tree("basket-handle")
    for name in ("steel", "bar"):
        tree["materials"][name]["hardening"] = 0.01
    tree["cases"]["wind"] = _side_load(2.6)
    return _to_collapse(tree, {"G1": 1.35, "G2": 1.35, "half": 1.35, "wind": 0.9})


def viaduct_span() -> Tree:
    """One span, with 2% of bars in every member. Traffic covers half the span, and wind is on the ribs."""
    tree = job_tree("viaduct")
    tree["bridge"]["span"] = 90
    del tree["bridge"]["piers"], tree["sections"]["pier"]
    tree["materials"]["concrete"] |= {"compressive_strength": "40 MPa", "law": "parabola-rectangle"}
    tree["materials"]["bars"] = {"E": "200 GPa", "nu": 0.3, "yield_stress": "500 MPa", "hardening": 0.01}
    for section in tree["sections"].values():
        area = 0.01 * section["width"] * section["depth"]
        layers = [{"face": face, "area": area, "cover": 0.06} for face in ("top", "bottom")]
        section["reinforcement"] = {"material": "bars", "layers": layers}
    tree["cases"]["wind"] = _side_load(3.5)
    return _to_collapse(tree, {"dead": 1.35, "west": 1.35, "wind": 0.9})


BRIDGES: dict[str, Callable[[], Tree]] = {"basket-handle": basket_handle, "viaduct": viaduct_span}


def _divided(tree: Tree) -> Tree:
    """Four elements between the joints of a rib, and two between those of other beams."""
    tree = copy.deepcopy(tree)
    hosts = [node["on"] for node in tree["nodes"].values() if isinstance(node, dict)]
    for name, member in tree["members"].items():
        if member.setdefault("kind", "beam") == "beam":
            member["divisions"] = (4 if "axis" in member else 2) * (hosts.count(name) + 1)
    return tree


def in_fractions(tree: Tree) -> Tree:
    """Positions that are given by X become fractions of the chord, as the peer's mesh reads them."""
    tree = copy.deepcopy(tree)
    places = [(node["on"], node) for node in tree["nodes"].values() if isinstance(node, dict)]
    places += [(load.get("member"), load) for case in tree["cases"].values() for load in case["loads"]]
    for member, entry in places:
        for key in ("at", "from", "to"):
            if isinstance(entry.get(key), dict):
                start, end = (node_point(tree, node)[0] for node in tree["members"][member]["nodes"])
                entry[key] = round(float((entry[key]["x"] - start) / (end - start)), 12)
    return tree


def _fibres(model: intrados.Model) -> Fibres:
    """Of each section that a beam has, if it can yield."""
    found = {}
    for section in {one["section"] for one in model.expanded()["members"].values() if "divisions" in one}:
        if (laws := section_laws(model, section)).inelastic:
            kind = section_type(model, section)
            regions = zip(laws.materials, regions_of(kind, kind.sizes), strict=True)
            rows = [(name, *row) for name, region in regions for row in region.fibres[:3].T.tolist()]
            found[section] = [row for row in rows if row[3]]
    return found


def _for_peer(tree: Tree, fibres: Fibres, path: Any) -> Tree:
    """It controls the translation that is greatest at the end, among those that never turn back."""
    moves = {(node, i): path.history(FREEDOMS[i], node=node) for node in tree["nodes"] for i in range(3)}
    if not (steady := [key for key, one in moves.items() if (np.diff(one) * one[-1] > 0).all()]):
        raise BenchmarkError("No translation grows all along the path, so OpenSeesPy cannot take its steps.")
    node, freedom = max(steady, key=lambda key: abs(moves[key][-1]))
    commands, tags, elements = recorded(in_fractions(tree), fibres, STATIONS)
    if elements != path.elements:
        raise BenchmarkError(f"OpenSeesPy has {elements} elements, and Intrados {path.elements}.")
    steps = {"control": (tags[node], freedom + 1), "moves": moves[node, freedom].tolist()}
    return {"commands": commands, "elements": elements, **steps}


def _peer_jobs(tree: Tree) -> list[Job]:
    """With its fastest linear solvers, which are found on the first few steps."""
    warm_up, trial = (tree | {"moves": tree["moves"][: steps + 1]} for steps in (1, _TRIAL_STEPS))
    judge = Setup("OpenSeesPy", "UmfPack")
    systems = fastest_systems("OpenSeesPy", Job(judge, trial, warm_up, judge=judge), 1)
    return [Job(setup, tree, warm_up) for setup in systems]


def collapse(name: str, rounds: int | None) -> Table:
    default, rounds = BRIDGES[name](), rounds or 3
    model = intrados.load(tree := _divided(default))
    path, fibres = intrados.run(model)["collapse"], _fibres(model)
    jobs = [
        Job(INTRADOS, tree, tree),
        Job(INTRADOS, default, tree),
        *_peer_jobs(_for_peer(tree, fibres, path)),
    ]
    ours, automatic, *peers = race(jobs, rounds)
    note = (
        f"{ours.elements:,} elements, with {STATIONS} sections of up to {max(map(len, fibres.values()))} "
        f"fibres in each beam that can yield, and {len(path.factors) - 1} steps. Failure: "
        f"{path.failure.kind}. OpenSeesPy has the corotational `forceBeamColumn`, full Newton iterations and "
        "its fastest linear solver, and takes Intrados's steps by displacement control. "
        f"Best of {rounds}."
    )
    peer = fastest(peers)
    table = Table(f"Collapse: {name}", note, ("Measure", "Value", "Target", "Verdict"))
    method = f"{peer.setup.method}, {peer.steps} steps, {peer.iterations} iterations"
    named = {"Intrados": ours, f"OpenSeesPy: {method}": peer}
    named[f"Intrados with default settings, {automatic.elements:,} elements"] = automatic
    for label, timing in named.items():
        table.add(f"Time of {label}", duration(timing.seconds), "", "")
        table.add("Its limit", f"{timing.outputs['limit']:.4f}", "", "")
    differs = ours.difference(peer.outputs)
    agree = f"at most {TOLERANCE:.0%}", "met" if differs <= TOLERANCE else FAILED
    table.add("On the same mesh, the limits differ by", percent(differs), *agree)
    table.add("On the same mesh, times faster", *at_least(peer.seconds / ours.seconds, TARGET))
    return table
