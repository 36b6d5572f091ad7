"""Lateral and arch buckling. Sections cited are those of Timoshenko and Gere, Theory of Elastic Stability."""

import tomllib
from math import cos, degrees, pi, sin, sqrt
from pathlib import Path

import pytest
from elastica import first_root, swing
from frames import GUIDED, SLENDER, arc, beam, buckle, critical, line, nodal, point, promised

import intrados

FORK, SLIDING_FORK = ["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"]
DEEP = SLENDER | {"Iy": 1e3}
CASES = Path(__file__).parents[2] / "cases" / "core"


def forked(loads, **options):
    return beam(FORK, SLIDING_FORK, loads, **({"plane": False, "s": DEEP} | options))


def cantilever(loads, **options):
    return beam("fixed", None, loads, plane=False, s=DEEP, **options)


@pytest.mark.parametrize(
    ("model", "factor"),
    [
        (forked([nodal("A", my=1), nodal("B", my=-1)]), pi),
        (forked([nodal("A", my=1)]), 5.562),
        (forked([point(0.5, fz=-1)]), 16.936),
        (forked([line(fz=-1)]), 28.315),
        (cantilever([nodal("B", fz=-1)]), 4.0126),
        (cantilever([line(fz=-1)]), 12.854),
    ],
)
def test_lateral_torsional_buckling(model, factor):
    """Sections 6.2 to 6.5, in units of sqrt(EIz GJ)."""
    result = buckle(model)
    assert result.factors[0] == promised(factor)
    assert result.modes[0].kind == "lateral"


@pytest.mark.parametrize("height", [-0.1, 0.03, 0.3])
def test_height_of_a_line_load(height):
    """The twist obeys GJ phi'' + (M^2 / EIz + q a) phi = 0."""
    expected = first_root(lambda q: swing(lambda x: (q * x * (1 - x) / 2) ** 2 + q * height)[0], 5, 50, 10)
    assert critical(forked([line(fz=-1, offset={"z": height})])) == promised(expected)


@pytest.mark.parametrize("height", [-0.2, 0.1])
@pytest.mark.parametrize("way", ["nodal", "point", "member"])
def test_height_of_a_tip_load(height, way):
    def torque_left(force):
        twist, rate = swing(lambda x: (force * (1 - x)) ** 2)
        return rate - force * height * twist

    models = {
        "nodal": cantilever([nodal("B", fz=-1, offset=[0, 0, height])]),
        "point": cantilever([point(1, fz=-1, offset={"z": height})]),
        "member": cantilever([nodal("B", fz=-1)], keys={"offset": {"z": -height}}),
    }
    assert critical(models[way]) == promised(first_root(torque_left, 1, 6, 6))


def test_thrust_lowers_the_critical_moment():
    """M^2 = EIz GJ pi^2 (1 - P / Pe) (5.6)."""
    model = forked([nodal("A", my=1), nodal("B", my=-1)], held=[nodal("B", fx=-0.75 * pi**2)])
    assert critical(model) == promised(pi / 2)


def test_shaft_buckles_under_torque():
    """Greenhill's shaft with clamped ends: tan(T / 2) = T / 2."""
    end = [freedom for freedom in GUIDED if freedom != "rx"]
    assert critical(beam("fixed", end, [nodal("B", mx=1)], plane=False)) == promised(8.98682)


def forked_arc(angle, loads, torsion, end=FORK):
    """Each end is held against twist about its own tangent."""
    ends = [{"fix": fix, "skew": {"y": side * degrees(angle / 2)}} for side, fix in ((-1, FORK), (1, end))]
    return arc(angle, *ends, loads, plane=False, s=DEEP | {"J": torsion})


@pytest.mark.parametrize(("angle", "torsion"), [(0.5, 1), (2, 0.3)])
@pytest.mark.parametrize("sense", [1, -1])
def test_curved_beam_in_pure_bending(angle, torsion, sense):
    """Section 7.13. The moment that straightens it is the lesser."""
    root = sqrt((1 - torsion) ** 2 / 4 + torsion * (pi / angle) ** 2)
    model = forked_arc(angle, [nodal("A", my=sense), nodal("B", my=-sense)], torsion, SLIDING_FORK)
    assert critical(model) == promised(root - sense * (1 + torsion) / 2)


@pytest.mark.parametrize(("angle", "torsion"), [(0.6, 1), (1.5, 0.2), (2.8, 2)])
def test_arch_tips_over_under_dead_pressure(angle, torsion):
    """Section 7.13."""
    expected = (pi**2 - angle**2) ** 2 / (angle**2 * (pi**2 + angle**2 / torsion))
    model = forked_arc(angle, [line(fz=-1, axes="local")], torsion)
    assert critical(model, neglect=["axial"]) == promised(expected)


@pytest.mark.parametrize("angle", [0.5, 2, pi, 5])
def test_arch_under_follower_pressure(angle):
    """Section 7.6."""
    pressure, half = [line(fz=-1, axes="local", follower=True)], angle / 2
    hinged = buckle(arc(angle, "pinned", "pinned", pressure))
    assert hinged.factors[0] == promised((pi / half) ** 2 - 1)
    assert hinged.proved
    k = first_root(lambda k: k * sin(half) * cos(k * half) - cos(half) * sin(k * half), pi / half, 7 / half)
    assert critical(arc(angle, "fixed", "fixed", pressure), neglect=["axial"]) == promised(k**2 - 1)


@pytest.mark.parametrize(("follower", "factor"), [(False, 4), (True, 3)])
def test_quarter_of_a_ring(follower, factor):
    """Boresi (1955): 3 EI / R^3 under a fluid, 4 if the pressure keeps its direction."""
    ends = [{"fix": ["ux", "ry"], "skew": {"y": tilt}} for tilt in (-45, 45)]
    assert critical(arc(pi / 2, *ends, [line(fz=-1, axes="local", follower=follower)])) == promised(factor)


def test_sixteen_elements_suffice_for_the_steel_arch():
    tree = tomllib.loads((CASES / "steel-arch.toml").read_text())
    tree["members"]["rib"]["divisions"] = 16
    for check in intrados.run(intrados.load(tree)).checks:
        assert check.value == promised(check.expect), check.name
