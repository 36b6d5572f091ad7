"""The mesh is sound, or the model is refused or warned of, where things all but meet."""

import numpy as np
import pytest
from slabs import HARD, first_order, navier, on_girders, run, slab

import intrados
from intrados.fem.structure.structure import prepare

LIMP = {"s": {"material": "m", "A": 1e-5, "Iy": 1e-10, "Iz": 1e-10, "J": 1e-10}}


def beams(tree, *names, **nodes):
    tree["nodes"] |= nodes
    return tree | {
        "sections": LIMP,
        "members": {name: {"nodes": list(name), "section": "s"} for name in names},
    }


def beside(tree, corners, **keys):
    tree["nodes"] |= dict(zip("EFGH", corners, strict=True))
    tree["plates"]["other"] = {
        "nodes": list("EFGH"),
        "material": "m",
        "thickness": 0.2,
        "divisions": 4,
    } | keys
    return tree


def wall(first, second, low, high):
    return [[*first, low], [*second, low], [*second, high], [*first, high]]


@pytest.mark.parametrize("seed", range(40))
def test_beams_that_all_but_meet_leave_a_whole_mesh(seed):
    """Their ends lie a few tolerances from the lines of one another, and from the edges."""
    random, triangle = np.random.default_rng(seed), seed % 4 == 0
    outline = np.array([[0, 0], [9, 0], [2, 6]] if triangle else [[0, 0], [6, 0], [7, 4], [1, 4]], float)
    places = [[0.25, 0], [0.25, 0.5], [0, 0.5], [0.5, 0.5], [0.5, 0], [0.125, 0.25]]
    places = random.permutation(places) @ outline[[1, -1]]
    places += random.normal(size=(6, 2)) * random.choice([0, 3e-4, 1e-3, 3e-3], (6, 1))
    places[:, 1] = places[:, 1].clip(0)
    tree = slab(nodes=list("ABC" if triangle else "ABCD"), edges={"AB": "fixed"})
    tree["nodes"] = {name: [*at, 0] for name, at in zip("PQRSTUABCD", [*places, *outline], strict=False)}
    structure = prepare(intrados.load(beams(tree, "PQ", "RS", "TU")))
    shells = structure.layout.shells
    grid = shells.grid
    assert shells.area.sum() == pytest.approx(27 if triangle else 24, rel=3e-3)
    assert (shells.arrays.axes[:, 2, 2] > 0.99).all()
    sides = np.sort(np.stack([grid.nodes, np.roll(grid.nodes, -1, axis=1)], axis=-1).reshape(-1, 2))
    sides, count = np.unique(sides, axis=0, return_counts=True)
    rim = np.linalg.norm(np.diff(grid.points[sides[count == 1]], axis=1), axis=2).sum()
    assert rim == pytest.approx(np.linalg.norm(outline - np.roll(outline, 1, axis=0), axis=1).sum(), rel=3e-3)
    segments = structure.skeleton.segments
    joined = np.bincount(segments.member, np.diff(segments.span)[:, 0] * structure.seams[0])
    assert joined == pytest.approx(1, abs=0.02)


def test_a_beam_that_just_overshoots_a_corner_is_joined():
    tree = beams(slab(divisions=16), "PQ", P=[-0.00055, -0.00055, 0], Q=[4.5, 3, 0])
    found = first_order(tree).value("uz", member="PQ", at=2 / 3)
    assert found == pytest.approx(navier(6, 4, 0.2, (0.5, 0.5))["uz"], rel=0.01)


@pytest.mark.parametrize("place", [{"on": "near", "at": 0}, [0, 0, 0], [0.001, 0, 0]])
def test_a_corner_with_a_name_of_its_own_at_the_end_of_a_beam_is_that_end(place):
    tree = on_girders(divisions=[16, 2])
    plain = first_order(tree).value("uz", member="near", at=0.5)
    tree["nodes"]["S"], tree["plates"]["slab"]["nodes"] = place, list("SBCD")
    tree["supports"]["S"] = tree["supports"].pop("A")
    assert (result := run(tree)).warnings == ()
    assert result["a"]["load"].value("uz", member="near", at=0.5) == pytest.approx(plain, rel=1e-4)


def test_the_moments_in_a_wedge_between_two_beams_are_steady():
    tree = beams(slab(divisions=12), "PQ", "PR", P=[0.7, 0.9, 0], Q=[5.2, 3.1, 0], R=[5.2, 2.8, 0])
    field = first_order(tree).plates.field
    exact = [navier(6, 4, 0.2, at, terms=40)["Myy"] for at in field.points[:, :2] / [6, 4]]
    assert field.values[:, 10] == pytest.approx(exact, abs=0.1 * max(exact))


def test_the_shear_in_triangles_is_right_up_to_a_beam():
    tree = beams(slab(), "PQ", P=[1, 4, 0], Q=[4.3, 0, 0])
    response, at = first_order(tree), (1.825 / 6, 0.75)
    found = [response.value(name, plate="slab", at=at) for name in ("Qx", "Qy")]
    assert found == pytest.approx([navier(6, 4, 0.2, at)[name] for name in ("Qx", "Qy")], abs=0.1)


def test_plates_that_pass_through_each_other_are_joined():
    """A cross, as a cantilever. The wall's load reaches the support through the other plate alone."""
    loads = [{"type": "edge", "plate": "other", "edge": "BC", "fx": 100}]
    tree = slab(20, 1, nu=0, edges={"DA": "fixed"}, loads=loads, divisions=[20, 2])
    tree = beside(tree, wall((1.3, 0.3), (19.7, 0.3), -0.4, 0.4), divisions=[17, 3])
    grid = (response := first_order(tree)).plates.shells.grid
    shared = np.intersect1d(grid.nodes[grid.plate == 0], grid.nodes[grid.plate == 1])
    assert np.diff(np.sort([1.3, *grid.points[shared, 0], 19.7])).max() <= 1
    assert response.value("fx", plate="slab", edge="DA") == pytest.approx(-80)


@pytest.mark.parametrize("seed", range(12))
def test_a_wall_is_joined_all_along_where_it_all_but_meets_a_line_of_nodes(seed):
    first, second = [[1, 2], [5, 2 + seed % 2]] + np.random.default_rng(seed).normal(size=(2, 2)) * 1e-3
    tree = beside(slab(divisions=6), wall(first, second, -1, 0))
    tree["nodes"] |= {"P": [0.5, 2, 0], "Q": [3, 2.5, 0]}
    grid = prepare(intrados.load(tree)).layout.shells.grid
    of_slab, of_wall = (np.unique(grid.nodes[grid.plate == p]) for p in range(2))
    assert np.isin(of_wall[grid.points[of_wall, 2] > -1e-3], of_slab).all()


def test_an_oblique_wall_does_not_multiply_the_shells():
    tree = beside(slab(divisions=8), wall((1, 1), (5, 3.2), -3, 0), divisions=8)
    assert len(first_order(tree).plates.shells.area) < 4 * 2 * 8**2


def barrel():
    return slab(10, 4, axis={"shape": "circle", "rise": 5}, edges={"BC": "fixed", "DA": "fixed"}, divisions=8)


def test_a_beam_that_touches_a_barrel_does_not_lie_in_it():
    tree = beams(barrel(), "PQ", P=[0, 2, 5], Q=[10, 2, 5]) | {"supports": {"P": "fixed", "Q": "fixed"}}
    assert first_order(tree).value("uz", member="PQ", at=0.25) == 0


def column(top, **keys):
    tree = beams(slab(divisions=2), "PQ", P=[3, 2, -3], Q=[3, 2, top])
    tree["members"]["PQ"] |= keys
    return tree | {"supports": {"P": "fixed"}}


HELD, OVER = {"edges": {"AB": "fixed"}}, [[3, 1, 0], [8, 1, 0], [8, 3, 0], [3, 3, 0]]


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (column(1), 'member "PQ" passes through plate "slab"'),
        (column(-0.1), 'node "Q" lies 0.1 from the surface'),
        (column(0), 'member "PQ" meets a plate at one node'),
        (column(0, release={"end": ["My", "Mz"]}), None),
        (beside(slab(divisions=2), wall((0, 2), (6, 2), -3, -0.005), **HELD), 'node "G" lies 0.005 from'),
        (beside(slab(divisions=2), [[6.05, 0, 0], [9, 0, 0], [9, 4, 0], [6.05, 4, 0]], **HELD), None),
        (beside(slab(divisions=2), OVER), 'plates "slab" and "other" overlap, and both count'),
        (beside(slab(divisions=2), OVER, offset=0.2), None),
    ],
)
def test_what_looks_joined_or_counts_twice_draws_a_warning(tree, words):
    warnings = run(tree).warnings
    assert words in warnings[0] if words else not warnings


SETTLES = [{"type": "movement", "node": "B", "uz": -0.01}]


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (beside(slab(), [[3, 1, 0], [4, 2, 0], [3, 3, 0], [2, 2, 0]]), "overlap; to be layers"),
        (beside(barrel(), wall((-1, 0), (11, 0), -1, 7)), 'an edge of plate "slab" lies in plate "other"'),
        (
            beams(slab(), "AP", "QC", P=[3, 2, 0], Q=[3, 2.001, 0]),
            '"P" and "Q" lie in a plate only 0.001 apart',
        ),
        (slab(loads=SETTLES) | {"supports": {"B": ["uz"]}}, "uz is held there by edge AB .* stay behind"),
        (slab(edges=HARD) | {"supports": {"B": {"springs": {"uz": 5}}}}, "this spring has no effect"),
    ],
)
def test_what_cannot_be_joined_or_can_have_no_effect_is_refused(tree, words):
    with pytest.raises(intrados.ModelError, match=words):
        run(tree)
