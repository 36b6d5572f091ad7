"""The suite's curved-girder.toml in shells: a quarter of a circle in plan, built in at both ends."""

import numpy as np

from benchmarks.random_frames.geometry import Floats
from benchmarks.references.shell_members import ShellMember, i_section, torsion_constant

FLANGE = 10
PLATES = i_section(400, 200, 200, FLANGE, 6)


def _figures(radius: float, upright: bool, fineness: int) -> dict[str, float]:
    def axis(t: float) -> tuple[Floats, Floats]:
        sin, cos = np.sin(t * np.pi / 2), np.cos(t * np.pi / 2)
        along, inwards, up = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        axes = [along, inwards, up] if upright else [along, up, -inwards]
        return radius * np.array([sin, 1 - cos, 0]), np.array(axes)

    member = ShellMember(lambda _: PLATES, axis, 32 * fineness)
    member.fix(0)
    member.fix(1)
    moved = member.solve(member.force(0.5, [0, 0, -1000]))
    return {
        "J_girder": torsion_constant(PLATES),
        "deflection": member.translation(moved, 0.5)[2],
        "twist": member.twist(moved, 0.5),
        "flange_stress": member.stress(moved, 0.375, member.lines[0][0], FLANGE / 2),
    }


def figures(fineness: int) -> dict[str, float]:
    return {
        f"{web}_{metres}_{key}": value
        for web in ("upright", "flat")
        for metres in (20, 10)
        for key, value in _figures(1000 * metres, web == "upright", fineness).items()
    }
