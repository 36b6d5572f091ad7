"""Ten trains at thirty speeds on the network arch, against one crossing in OpenSeesPy."""

import math
from typing import NamedTuple

import numpy as np

import intrados
from benchmarks.crossing import CrossedMesh, moving_axles, rayleigh
from benchmarks.parts.collapse import in_fractions, job_tree
from benchmarks.programs import INTRADOS, Setup
from benchmarks.tables import FAILED, Table, at_most, duration, percent
from benchmarks.timing import Job, Timing, fastest, race
from benchmarks.tuning import fastest_systems
from benchmarks.workloads import Tree
from intrados.sections import section_properties
from intrados.verification.suite.sine_modes import hslm_a

AGREEMENT = 0.02
DAMPING, CUTOFF, LOW_CUTOFF = 0.005, 30.0, 12.0
SPEEDS = {"from": 40, "to": 98, "step": 2}
TRAIN, AXLES, AXLE, SPEED = "HSLM-A10", hslm_a(11, 27, 2), 210.0, 70.0
RAILS = ["stringer2", "stringer3"]  # on either side of the middle
SLACK = ("hanger1_1b", "hanger1_19a", "hanger2_1b", "hanger2_19a")  # under the dead load
AFTERWARDS = 1.0  # seconds of free vibration in OpenSeesPy
FORCE = "Force in a hanger at the quarter point"
WATCHED: dict[str, Tree] = {
    "Deflection of a tie at the quarter point": {"node": "tie1_5", "value": "uz", "extreme": "min"},
    "Deflection of the deck at midspan": {"node": "deck2_10", "value": "uz", "extreme": "min"},
    FORCE: {
        "member": "hanger1_5a",
        "at": 0.5,
        "value": "N",
        "extreme": "max",
    },
}
SHAKEN = {"node": "deck2_10", "value": "az", "extreme": "max"}
CUTOFFS = {f"Acceleration of the deck at midspan, to {one:g} Hz": one for one in (LOW_CUTOFF, CUTOFF)}
RAYLEIGH = 2.0, 12.0  # hertz: the band that holds most of the motion
MODES = 800
_TRIAL_STEPS = 200
_JUDGE = Setup("OpenSeesPy", "UmfPack")


class Fineness(NamedTuple):
    """The longest element of a stringer and of any other beam, in metres, and the steps in a second."""

    stringer: float
    other: float
    steps: int


# Ten steps to a period of 30 Hz are customary, and settle the deflections. The other is about the cheapest,
# of some twenty that were tried, at which the hanger's force is within 2% too and stays so when refined.
DIRECT = {"Customary": Fineness(1.75, 7, 300), "Settled": Fineness(1.17, 2.34, 450)}
FINE = Fineness(0.875, 1.75, 1000)


def _peer_mesh(fineness: Fineness) -> CrossedMesh:
    model = intrados.load(job_tree("network-arch"))
    tree = in_fractions(model.expanded())
    tree["torsion"] = {name: section_properties(model, name).J for name in model.sections}
    for name, member in tree["members"].items():
        member.setdefault("kind", "beam")
        member["slack"] = name in SLACK
        member["longest"] = fineness.stringer if name in tree["groups"]["stringers"] else fineness.other
    return CrossedMesh(tree)


def ours(**changes: object) -> Tree:
    """On a mesh of its own choice. Its outputs are the extremes of all the crossings."""
    history = {
        "type": "history",
        "initial": "dead",
        "mass": {"dead": 1},
        "damping": DAMPING,
        "cutoff": CUTOFF,
    }
    history |= {"lane": {"members": ["stringers"], "y": 0}, "vehicle": "HSLM-A", "speed": SPEEDS}
    return job_tree("network-arch") | {
        "analyses": {"trains": history | changes},
        "outputs": {name: {"analysis": "trains", **one} for name, one in (WATCHED | {"az": SHAKEN}).items()},
    }


def like_the_peer(**changes: object) -> Tree:
    """With as many elements in each beam as the settled peer, and likewise no shear strain or warping."""
    tree: Tree = intrados.load(ours(neglect=["shear", "warping"], **changes)).expanded()
    for name, pieces in _peer_mesh(DIRECT["Settled"]).pieces.items():
        if tree["members"][name].get("kind", "beam") == "beam":
            tree["members"][name]["divisions"] = sum(len(piece.elements) for piece in pieces)
    return tree


def our_crossing() -> dict[str, float]:
    """The greatest changes from the dead state, in the crossing that OpenSeesPy has too."""
    changes = {}
    for name, cutoff in CUTOFFS.items():
        # The one with the usual cut-off is picked from among all the crossings, as they are timed.
        alone = {} if cutoff == CUTOFF else {"cutoff": cutoff, "vehicle": TRAIN, "speed": SPEED}
        found = intrados.run(intrados.load(like_the_peer(**alone)))["trains"]
        changes[name] = float(np.abs(found.history_of("az", TRAIN, SPEED).value).max())
    peaks = {name: found.peak_of(name, TRAIN, SPEED) for name in WATCHED}
    return {name: abs(peak.value - peak.initial) for name, peak in peaks.items()} | changes


def for_peer(fineness: Fineness, *, by_modes: bool) -> Tree:
    """For direct integration with Rayleigh's damping, or `by_modes` with our damping and cut-offs."""
    mesh, step = _peer_mesh(fineness), 1 / fineness.steps
    mesh.add_dead_load("dead")
    steps = math.ceil(((np.ptp(mesh.points, axis=0)[0] + AXLES[-1]) / SPEED + AFTERWARDS) / step)
    crossing = moving_axles(mesh, RAILS, SPEED * step * np.arange(steps + 1)[:, None] - AXLES, AXLE, step)
    watched = WATCHED | dict.fromkeys(CUTOFFS if by_modes else (), SHAKEN)
    found = {"commands": mesh.ops.commands, "elements": mesh.elements, "step": step, "steps": steps}
    found |= {"gauges": {name: mesh.gauge(one) for name, one in watched.items()}}
    if by_modes:
        bars = {name: mesh.rigidity(one["member"]) for name, one in WATCHED.items() if "member" in one}
        return found | {"crossing": crossing, "modes": (MODES, DAMPING, CUTOFFS), "rigidities": bars}
    return found | {"crossing": [*crossing, rayleigh(DAMPING, *RAYLEIGH)]}


def _agreement(table: Table, label: str, peer: Timing, changes: dict[str, float], unjudged: str = "") -> None:
    for name, theirs in peer.outputs.items():
        differs = abs(changes[name] / theirs - 1)
        judged = f"at most {AGREEMENT:.0%}", "met" if differs <= AGREEMENT else FAILED
        words = f"{label}: {name[0].lower()}{name[1:]}, {theirs:.4g} against our {changes[name]:.4g}"
        table.add(words, percent(differs), *(("", "") if name == unjudged else judged))


def _direct_jobs(fineness: Fineness) -> list[Job]:
    """With its fastest linear solvers, which are found on the first steps."""
    tree = for_peer(fineness, by_modes=False)
    warm_up, trial = (tree | {"steps": steps} for steps in (1, _TRIAL_STEPS))
    systems = fastest_systems("OpenSeesPy", Job(_JUDGE, trial, warm_up, judge=_JUDGE), 1)
    return [Job(setup, tree, warm_up) for setup in systems]


def trains(rounds: int | None) -> Table:
    rounds, direct = rounds or 3, {label: _direct_jobs(one) for label, one in DIRECT.items()}
    jobs = [Job(INTRADOS, tree(), tree(cutoff=5, speed=SPEED)) for tree in (like_the_peer, ours)]
    timings = iter(race([*jobs, *(job for own in direct.values() for job in own)], rounds))
    alike, whole = next(timings), next(timings)
    peers = {label: fastest([next(timings) for _ in own]) for label, own in direct.items()}
    (modal,) = race([Job(_JUDGE, for_peer(FINE, by_modes=True), direct["Customary"][0].warm_up)], 1)
    note = (
        "Intrados runs the ten HSLM-A trains at 30 speeds, and chooses its step. OpenSeesPy runs "
        f"{TRAIN} at {SPEED:g} m/s by Newmark's method, with one factorisation and Rayleigh's damping, on a "
        "*customary* mesh and step and on a *settled* one. *Modal* is not timed: SciPy sums the modes of "
        f"OpenSeesPy's matrices for {modal.elements:,} elements, with our damping. Values are the greatest "
        f"changes from the dead state, in kN and m. Best of {rounds}."
    )
    table = Table("Trains: network arch", note, ("Measure", "Value", "Target", "Verdict"))
    timed = {"on the settled mesh": alike, "on its own mesh, with shear strain and warping": whole}
    for words, timing in timed.items():
        label = f"Time of Intrados for 300 crossings {words}; {timing.elements:,} elements"
        table.add(label, duration(timing.seconds), "", "")
    changes = our_crossing()
    for label, peer in peers.items():
        method = f"{peer.setup.method}, {peer.elements:,} elements, {peer.steps:,} steps"
        table.add(f"{label}: time of OpenSeesPy for one crossing; {method}", duration(peer.seconds), "", "")
        for words, timing in timed.items():
            table.add(f"{label}: over that, our time {words}", *at_most(timing.seconds / peer.seconds, 1))
        _agreement(table, label, peer, changes, FORCE * (label == "Customary"))
    # The peak to 30 Hz moves by more than 2% with any detail of either model.
    _agreement(table, "Modal", modal, changes, list(CUTOFFS)[-1])
    return table
