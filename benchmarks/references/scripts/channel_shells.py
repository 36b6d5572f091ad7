"""The suite's channel-cantilever.toml in shells."""

from benchmarks.references.shell_members import ShellMember, channel, straight, torsion_constant

FLANGE = 8
PLATES = channel(300, 100, FLANGE, 6)


def figures(fineness: int) -> dict[str, float]:
    member = ShellMember(lambda _: PLATES, straight(4000), 16 * fineness)
    member.fix(0)
    down = member.force(1, [0, 0, -1000])
    moved = member.solve(down)
    return {
        "J_channel": torsion_constant(PLATES),
        "twist": member.twist(moved, 1),
        "deflection": member.translation(moved, 1)[2],
        "tip_stress": member.stress(moved, 0.375, member.lines[0][0], FLANGE / 2),
        "down": member.buckling_factor(down),
        "thrust": member.buckling_factor(member.force(1, [-1000, 0, 0])),
    }
