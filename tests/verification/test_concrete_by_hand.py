"""Concrete sections (lb, in), against recalculated published ones, closed forms and concreteproperties."""

import math
from dataclasses import replace

import pytest

from intrados.errors import ModelError
from intrados.model import Units
from intrados.verification import concrete as rc
from intrados.verification.concrete import ConcreteSection, Strengths, cracked_stresses

SOLID = ConcreteSection(width=16, depth=30, bars=[(2, 3), (5, 27)])
BOX = ConcreteSection(width=96, depth=69, slab=8, webs=20, bars=[(8, 4), (2, 30), (12, 65)])
STRENGTHS = Strengths(concrete=5000, steel=60000, steel_modulus=29e6, block=0.8)


@pytest.mark.parametrize(
    ("moment", "d", "area", "k", "steel", "concrete"),
    [
        (4000, 5.5, 0.62, 0.350, 15933, 856),
        (24490, 25, 0.663, 0.189, 18924, 442),
        (11300, 27, 0.331, 0.133, 15877, 244),
    ],
)
def test_katalenich_in_bending(moment, d, area, k, steel, concrete):
    section = ConcreteSection(width=12, depth=d + 3, bars=[(area, d)])
    got = cracked_stresses(section=section, modular_ratio=10, moment=12 * moment)
    assert (got.concrete, got.steel_tension) == pytest.approx(
        (concrete, steel), rel=2e-3
    )  # areas have 3 figures
    assert got.compressed_depth / d == pytest.approx(k, abs=5e-4)


@pytest.mark.parametrize(
    ("depth", "bars", "n", "moment", "thrust", "expected"),
    [
        (28, [(0.663, 25)], 10, 32960, 7316, (598, 20060)),
        (43.2, [(2, 40.8)], 15, 17260 * (8.75 - 1.6), 17260, (589, 16500)),
        (22.56, [(1, 2.4), (1, 20.16)], 15, -19712, 9560, (333, 8600)),
        (15, [(2, 2.4), (2, 12.6)], 15, 23133, 8705, (596, 10920)),
        (30, [(1, 2.4), (1, 27.6)], 15, 41260, 23870, (419, 9200)),
    ],
)
def test_katalenich_and_geisler_with_thrust(depth, bars, n, moment, thrust, expected):
    section = ConcreteSection(width=12, depth=depth, bars=bars)
    got = cracked_stresses(section=section, modular_ratio=n, moment=12 * moment, thrust=thrust)
    assert got[:2] == pytest.approx(expected, rel=3e-3)


def test_uncracked_and_wholly_cracked():
    section = replace(BOX, bars=[(10, 4), (10, 65)])
    area, inertia = 96 * 69 - 76 * 53 + 7 * 20, (96 * 69**3 - 76 * 53**3) / 12 + 7 * 20 * 30.5**2
    got = cracked_stresses(section=section, modular_ratio=8, thrust=2e6, moment=-1e7, net=True)
    assert got == pytest.approx(
        (2e6 / area + 1e7 * 34.5 / inertia, 0, 8 * (2e6 / area + 1e7 * 30.5 / inertia), 69)
    )
    got = cracked_stresses(section=section, modular_ratio=8, thrust=-2e5, moment=61e4)
    assert got == pytest.approx((0, 11000, 0, 0))
    assert cracked_stresses(section=section, modular_ratio=8, moment=0) == (0, 0, 0, 0)


def test_balanced_shortcut():
    got = rc.balanced_stresses(
        width=12,
        effective_depth=5.5,
        steel_area=0.62,
        modular_ratio=10,
        allowable_concrete=1200,
        allowable_steel=18000,
        moment=48000,
        shear=2618,
        perimeter=2 * math.pi * 5 / 8,
    )
    assert got[:4] == pytest.approx((16241, 763, 46, 139), abs=1)
    assert got.required_depth == pytest.approx(math.sqrt(48000 / (208 * 12)))


def peer(section):
    from concreteproperties import concrete_section, material, pre
    from concreteproperties import stress_strain_profile as law
    from sectionproperties.pre.library import rectangular_section

    block = law.RectangularStressBlock(
        compressive_strength=5000, alpha=0.85, gamma=0.8, ultimate_strain=0.003
    )
    concrete = material.Concrete("concrete", 1, law.ConcreteLinearNoTension(29e6 / 8), "grey", block, 0)
    steel = material.SteelBar("steel", 1, law.SteelElasticPlastic(60000, 29e6, 1.0), "black")
    width, depth = section.width, section.depth
    shape = rectangular_section(d=depth, b=width, material=concrete)
    if section.slab:
        cell = rectangular_section(d=depth - 2 * section.slab, b=width - section.webs, material=concrete)
        shape -= cell.shift_section(section.webs / 2, section.slab)
    for area, at in section.bars:
        for x in (4, width - 4):
            shape = pre.add_bar(shape, area / 2, steel, x, depth - at)
    return concrete_section.ConcreteSection(shape, moment_centroid=(width / 2, depth / 2))


@pytest.mark.parametrize("section", [SOLID, BOX], ids=["solid", "box"])
def test_against_concreteproperties(section):
    other = peer(section)
    diagram = rc.interaction_diagram(section=section, strengths=STRENGTHS, points=7)
    peak = max(point.greatest for point in diagram)
    for thrust, least, greatest in diagram[1:-1]:
        theirs = [other.ultimate_bending_capacity(theta=turn, n=thrust).m_x for turn in (math.pi, 0)]
        assert (least, greatest) == pytest.approx(theirs, abs=1e-3 * peak)
    cracked = other.calculate_cracked_properties()
    got = cracked_stresses(section=section, modular_ratio=8, moment=1e6, net=True)
    assert got.compressed_depth == pytest.approx(cracked.d_nc, rel=1e-3)


def test_ultimate_closed_forms():
    first, last = rc.interaction_diagram(section=SOLID, strengths=STRENGTHS, points=2)
    assert first == pytest.approx((-420000, 36 * 60000, 36 * 60000))
    assert last == pytest.approx((4250 * 473 + 420000, -36 * 55750, -36 * 55750))
    beam = rc.moment_capacity(section=replace(SOLID, bars=[(5, 27)]), strengths=STRENGTHS, thrust=0)
    assert beam.greatest == pytest.approx(3e5 * (27 - 3e5 / (4250 * 16) / 2))


def test_units_do_not_matter():
    def results(units, lb, inch):
        psi = lb / inch**2
        bars = [(area * inch**2, at * inch) for area, at in BOX.bars]
        box = ConcreteSection(width=96 * inch, depth=69 * inch, slab=8 * inch, webs=20 * inch, bars=bars)
        block = rc.whitney_block(concrete=5000 * psi, units=units)
        assert block == pytest.approx(0.8)
        strengths = Strengths(concrete=5000 * psi, steel=6e4 * psi, steel_modulus=29e6 * psi, block=block)
        strength = rc.moment_capacity(section=box, strengths=strengths, thrust=5e6 * lb).greatest
        stress = cracked_stresses(section=box, modular_ratio=8, moment=5e7 * lb * inch, thrust=1e6 * lb)
        return strength / (lb * inch), stress.concrete / psi, stress.steel_tension / psi

    metric = results(Units(force="MN", length="m"), 4.4482216152605e-6, 0.0254)
    assert metric == pytest.approx(results(Units(force="lb", length="in"), 1, 1), rel=1e-10)


def test_faults():
    for change, words in [
        ({"bars": []}, "at least one"),
        ({"bars": [(1, 31)]}, "not fit"),
        ({"slab": 2}, "both"),
    ]:
        with pytest.raises(ModelError, match=words):
            replace(SOLID, **change)
    with pytest.raises(ModelError, match="fails under"):
        rc.moment_capacity(section=SOLID, strengths=STRENGTHS, thrust=1e8)
