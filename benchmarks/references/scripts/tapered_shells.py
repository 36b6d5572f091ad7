"""The suite's tapered-girder.toml in shells: twist, flange stress and buckling."""

from benchmarks.references.shell_members import Plate, ShellMember, i_section, straight, torsion_constant

FLANGES = {"equal": (200, 200), "unequal": (280, 140)}
FLANGE, WEB = 10, 6


def _plates(flanges: str, at: float) -> list[Plate]:
    return i_section(900 - 600 * at, *FLANGES[flanges], FLANGE, WEB)


def girder(flanges: str, fineness: int) -> ShellMember:
    member = ShellMember(lambda t: _plates(flanges, t), straight(8000), 16 * fineness)
    member.fix(0)
    return member


def _figures(flanges: str, fineness: int) -> dict[str, float]:
    member = girder(flanges, fineness)
    _, bottom, web = member.lines
    twisted = member.solve(member.torque(1, 1e5))
    found = {
        "J_root": torsion_constant(_plates(flanges, 0)),
        "J_tip": torsion_constant(_plates(flanges, 1)),
        "twist": member.twist(twisted, 1),
        "flange_stress": member.stress(twisted, 0.25, bottom[0], -FLANGE / 2),
        "on_top": member.buckling_factor(member.force(1, [0, 0, -1000], web[0])),
        "hung": member.buckling_factor(member.force(1, [0, 0, -1000], web[-1])),
        "thrust": member.buckling_factor(member.force(1, [-1000, 0, 0])),
    }
    if flanges == "unequal":
        pushed = member.solve(member.force(1, [0, 1000, 0]))
        found |= {"side_twist": member.twist(pushed, 1), "side_sway": member.translation(pushed, 1)[1]}
        found["lifted"] = member.buckling_factor(member.force(1, [0, 0, 1000], web[0]))
    return found


def figures(fineness: int) -> dict[str, float]:
    return {f"{name}_{key}": value for name in FLANGES for key, value in _figures(name, fineness).items()}
