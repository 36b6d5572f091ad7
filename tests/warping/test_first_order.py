"""One element between joints is exact, against closed forms and against Vlasov's equation solved by SciPy."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    OPEN_SECTIONS,
    E,
    G,
    L,
    assert_close,
    circle,
    line,
    nodal,
    on,
    point,
    solve,
    value,
)
from open_beams import (
    CHANNEL,
    DECAY,
    EIW,
    EQUAL,
    FORKS,
    GJ,
    IW,
    IY,
    IZ,
    PLAIN,
    UNEQUAL,
    YS,
    ZS,
    J,
    beam,
    between_forks,
    cantilever,
    of,
)
from scipy.integrate import solve_bvp

import intrados
from intrados.sections import section_properties


@pytest.mark.parametrize("lengths", [0.05, 1, 4.6, 30, 2000])
def test_a_cantilever_of_any_length_beside_its_decay(lengths):
    decay = L / lengths
    section = PLAIN | {"Iw": GJ * decay**2 / E, "Iz": IY * max(decay**2, 1)}
    response = solve(beam(CANTILEVER, nodal("B", mx=3.0), section=section))
    found = response.along("beam", 41)
    twist, bimoment, uniform = cantilever(3.0, found.x, decay=decay)
    assert len(response.solution.mesh.member) == 1
    assert_close(found.rx[-1], twist[-1], 1e-10)
    assert_close(found.rx, twist, 1e-8)
    assert_close(found.B, bimoment, 1e-7)
    assert_close([found.Tsv, found.Tw], [uniform, 3.0 - uniform], 1e-7)


@pytest.mark.parametrize("decay", [DECAY, 0.05])
def test_a_torque_inside_the_element(decay):
    response = solve(beam(FORKS, point(0.3, mx=2.0), section=PLAIN | {"Iw": GJ * decay**2 / E}))
    found = response.along("beam", 201)
    twist, bimoment = between_forks(2.0, 0.3 * L, found.x, decay=decay)
    assert_close(found.rx, twist, 1e-8)
    assert_close(found.B, bimoment, 1e-7)
    assert_close(response.extremes("beam", "B").max, bimoment.max(), 1e-7)
    assert_close(value(response, "Tw", 0.3, "before") - value(response, "Tw", 0.3), 2.0)


def test_an_even_torque_between_fixed_ends():
    response = solve(beam({"A": "fixed", "B": "fixed"}, line(mx=1.5)))
    half = L / (2 * DECAY)
    assert_close(value(response, "B", 0.0), 1.5 * DECAY**2 * (1 - half / np.tanh(half)))
    assert_close(value(response, "rx", 0.5), 1.5 * L / (2 * GJ) * (L / 4 - DECAY * np.tanh(half / 2)))


def test_with_no_iw_the_torsion_is_uniform_to_the_very_ends():
    response = solve(beam(CANTILEVER, nodal("B", mx=3.0), section=PLAIN | {"Iw": 0}))
    assert_close(value(response, "rx", 1.0), 3.0 * L / GJ)
    assert [value(response, name, 0.0) for name in ("B", "Tsv", "Tw")] == pytest.approx([0, 3, 0], abs=1e-9)


@pytest.mark.parametrize(("section", "way", "centre"), [(CHANNEL, "z", {"y": YS}), (UNEQUAL, "y", {"z": ZS})])
def test_only_a_load_through_the_shear_centre_gives_no_twist(section, way, centre):
    force, bent = {f"f{way}": 2.0}, 2.0 * L**3 / (3 * E * (IY if way == "z" else IZ))
    through = solve(beam(CANTILEVER, point(1.0, **force, offset=centre), section=section))
    assert_close([value(through, f"u{way}", 1.0), value(through, "rx", 1.0)], [bent, 0.0])
    arm = -YS if way == "z" else ZS
    twist = cantilever(2.0 * arm, L)[0]
    at_centroid = solve(beam(CANTILEVER, nodal("B", **force), section=section))
    assert_close(
        [value(at_centroid, f"u{way}", 1.0), value(at_centroid, "rx", 1.0)], [bent + arm * twist, twist]
    )
    assert_close([value(at_centroid, "T", 0.0), value(at_centroid, "Tw", 0.0)], [0.0, 2.0 * arm])


def vlasov(length, torque, uniform, warping, spacing=lambda s: 1 + 0 * s):
    """The twist, its rate and B of a cantilever. Each flange bends by the second derivative of h x twist."""

    def slopes(s, y):
        widening = 2 * (spacing(s + 1e-6) - spacing(s - 1e-6)) / 2e-6 / spacing(s)
        return [y[1], -y[2] / warping(s) - widening * y[1], torque(s) - uniform(s) * y[1] + widening * y[2]]

    places = np.linspace(0, length, 200)
    found = solve_bvp(
        slopes, lambda a, b: [a[0], a[1], b[2]], places, np.zeros((3, 200)), tol=1e-8, max_nodes=9999
    )
    assert found.success
    return found.sol


def test_a_curved_cantilever():
    radius, angle = 6.0, 1.2
    chord, rise = 2 * radius * np.sin(angle / 2), radius * (1 - np.cos(angle / 2))
    response = solve(beam(CANTILEVER, nodal("B", fy=1.0), end=(chord, 0, 0), axis=circle(rise)))
    length, s = radius * angle, np.linspace(0, radius * angle, 20001)

    def torque(s):
        return radius * (1 - np.cos((length - s) / radius))

    exact, found = vlasov(length, torque, lambda s: GJ, lambda s: EIW), response.along("beam", 21)
    assert_close(found.B, exact(found.s)[2], 1e-6)
    work = torque(s) * exact(s)[1] + (radius * np.sin((length - s) / radius)) ** 2 / (E * IZ)
    assert_close(found.uy[-1], np.trapezoid(work, s), 1e-6)


def test_a_taper_of_properties():
    tree = beam(CANTILEVER, nodal("B", mx=1.0))
    tree["members"]["beam"]["section"] = [[0, "root"], [1, "plain"]]
    found = solve(of(tree, root=EQUAL | {"Iw": 6 * IW, "J": 2 * J})).along("beam", 21)
    exact = vlasov(L, lambda s: 1.0, lambda s: GJ * (2 - s / L), lambda s: EIW * (6 - 5 * s / L))(found.s)
    assert_close(found.rx, exact[0], 1e-6)
    assert_close(found.B, exact[2], 1e-6)


def test_flanges_that_slope_bend_as_the_web_twists():
    thin = {"material": "steel", "shape": "I", "width": 0.3, "flange": 0.012, "web": 0.008}
    tree = beam(CANTILEVER, nodal("B", mx=1.0))
    tree["members"]["beam"]["section"] = [[0, "root"], [1, "plain"]]
    sections = {f"at{i}": thin | {"depth": 1.2 - 0.2 * i} for i in range(5)}
    tree = of(tree, sections["at4"], root=sections["at0"], **sections)
    model = intrados.load(tree)
    known = [section_properties(model, name) for name in sections]
    uniform, warping = (
        np.polynomial.Polynomial.fit(np.linspace(0, L, 5), [modulus * getattr(one, key) for one in known], 4)
        for key, modulus in (("J", G), ("Iw", E))
    )
    found = solve(tree).along("beam", 21)
    exact = vlasov(L, lambda s: 1.0, uniform, warping, lambda s: 1.188 - 0.8 * s / L)(found.s)
    assert_close(found.rx, exact[0], 1e-5)
    assert_close(found.B, exact[2], 1e-5)


def test_a_section_off_its_principal_axes_bends_both_ways():
    tree = beam(CANTILEVER, nodal("B", fz=1.0), section=OPEN_SECTIONS["zed"])
    zed = section_properties(intrados.load(tree), "plain")
    exact = np.linalg.solve([[zed.Iz, zed.Iyz], [zed.Iyz, zed.Iy]], [0, L**3 / (3 * E)])
    assert_close(solve(tree, "shear", "warping").displacement("B")[1:3], exact)


@pytest.mark.parametrize("section", [EQUAL, CHANNEL, UNEQUAL])
def test_neglected_warping_is_a_section_without_iw(section):
    loads = point(0.4, fy=1.0, fz=-2.0, mx=0.5), line(fy=0.2, offset={"z": 0.2})
    found, plain = (
        solve(beam(CANTILEVER, *loads, section=one, axis=circle(1.0)), *neglect).along("beam", 5)
        for one, neglect in ((section, ["warping"]), (PLAIN, []))
    )
    assert all(np.array_equal(getattr(found, name), getattr(plain, name)) for name in ("uy", "rx", "T", "Mz"))
    assert not found.B.any()


@pytest.mark.parametrize("gap", [1e-2, 1e-5])
def test_a_very_short_element_changes_nothing(gap):
    nodes = {"C": on(0.3), "D": on(0.3 + gap)}
    found = solve(beam(CANTILEVER, nodal("B", mx=3.0), nodes=nodes, section=UNEQUAL)).along("beam", 11)
    twist, bimoment, _ = cantilever(3.0, found.x)
    assert_close(found.rx, twist, 1e-7)
    assert_close(found.B, bimoment, 1e-6)


def test_a_round_polygon_has_no_warping_stress_at_a_fixed_end():
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)]).tolist()
    section = {"material": "steel", "shape": "polygon", "points": points}
    response = solve(beam(CANTILEVER, nodal("B", mx=1000.0), section=section))
    assert value(response, "stress_max", 0.0) < 1e-6 * value(response, "stress_torsion", 0.0)
