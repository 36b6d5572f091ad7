"""Open sections that no closed form covers, against shells and warping beams in OpenSeesPy."""

from typing import NamedTuple

from intrados.verification.suite.files import outputs
from intrados.verification.suite.references import PEER, TIGHT, opensees
from intrados.verification.suite.rows import Benchmark, Group


class Subject(NamedTuple):
    """The stored values of its outputs are in `script`, with `prefix` before their names."""

    name: str
    file: str
    parameters: dict[str, float]
    script: str
    prefix: str
    shown: tuple[str, ...]
    share: float = TIGHT


_TAPER = ("twist", "flange_stress", "on_top", "hung", "thrust")
_CURVE = ("deflection", "twist", "flange_stress")
_TIP = ("uy", "uz", "rx")
SUBJECTS = (
    Subject("Taper, equal flanges", "tapered-girder", {}, "tapered_shells", "equal_", _TAPER),
    Subject("Taper, unequal flanges", "tapered-girder", {"top": 280, "bottom": 140}, "tapered_shells",
            "unequal_", (*_TAPER, "lifted", "side_sway")),
    Subject("Channel", "channel-cantilever", {}, "channel_shells", "", ("down", "thrust")),
    Subject("Curved girder", "curved-girder", {}, "curved_shells", "upright_20_", _CURVE),
    Subject("Curved rib", "curved-girder", {"roll": 0}, "curved_shells", "flat_20_", _CURVE),
    Subject("I near buckling", "girder-cantilever", {}, "twisting_beams", "girder_", _TIP, PEER),
    Subject("Angle, toes in compression", "angle-cantilever", {}, "twisting_beams", "toes_pressed_", _TIP),
    Subject("Angle, bent about its axis of symmetry", "angle-cantilever", {"fy": 500, "fz": -9000},
            "twisting_beams", "sideways_", _TIP),
    Subject("Angle, thrust", "angle-cantilever", {"fx": -44000, "fy": 0, "fz": 2000}, "twisting_beams",
            "thrust_", _TIP),
)  # fmt: skip
_QUANTITIES = {
    "twist": "twist, rad",
    "flange_stress": "stress at a flange's tip, MPa",
    "on_top": "buckling load on the top flange, kN",
    "hung": "buckling load on the bottom flange, kN",
    "lifted": "buckling load that lifts the top flange, kN",
    "down": "buckling load at the centroid, kN",
    "thrust": "buckling thrust, kN",
    "side_sway": "sway under a side load, mm",
    "deflection": "deflection, mm",
    "uy": "uy, mm",
    "uz": "uz, mm",
    "rx": "twist, rad",
}
_SOURCES = {
    "tapered-girder": "Shells. A cantilever whose depth falls from 900 to 300 mm, under a torque and other "
    "loads at its tip (`top`, `bottom`)",
    "channel-cantilever": "Shells. A cantilever that is loaded at the centroid of its tip",
    "curved-girder": "Shells. A quarter of a circle that is built in at both ends, and loaded out of its "
    "plane at its middle. The girder's web is square to that plane, and the rib's lies in it (`roll`)",
    "girder-cantilever": "Corotational elasticBeamColumnWarping. A cantilever in large displacements, near "
    "its buckling load",
    "angle-cantilever": "Corotational dispBeamColumnAsym. The same for an angle (`fx`, `fy`, `fz`). These "
    "elements follow the line of shear centres and ours that of centroids, so the two theories agree only "
    "while the distance between those lines is small beside the radius of curvature",
}


def _benchmarks(subject: Subject) -> list[Benchmark]:
    found = outputs(subject.file, **subject.parameters)
    return [
        Benchmark(
            f"{subject.name}: {_QUANTITIES[key]}",
            subject.file,
            _SOURCES[subject.file],
            opensees(subject.script, subject.prefix + key, subject.share).check(found[key]),
        )
        for key in subject.shown
    ]


def group() -> Group:
    source = (
        "The shells are ASDShellQ4, twelve across each plate, with diaphragms that keep the shape of the "
        "section and let it warp. Their geometric stiffness is summed from OpenSeesPy's membrane forces. "
        f"They lack the metal in the junctions, so their J is lower than the section's, and {TIGHT:.0%} is "
        "allowed. Some figures differ by more, and are not in this table: the channel's twist, deflection "
        "and stress, and the twist of the unequal taper under a side load, which J governs; and curves of "
        "half this radius. The project's tests compare those too, with the J of the shells."
    )
    found = [benchmark for subject in SUBJECTS for benchmark in _benchmarks(subject)]
    return Group("open-sections", "Open sections against shells and other beams", source, benchmarks=found)
