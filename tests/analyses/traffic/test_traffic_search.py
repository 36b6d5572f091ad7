"""The search against brute force, on random lines that are cubic in pieces and jump between them."""

import itertools

import numpy as np
import pytest

from intrados.analyses.traffic import coverage, search
from intrados.analyses.traffic.envelopes import _summit
from intrados.loads.vehicles import LoadModel

STEP = 0.02
VEHICLES = {
    "one axle": ((3.0,), ()),
    "fixed": ((1.0, 4.0, 2.0), ((1.3, 1.3), (2.1, 2.1))),
    "one range": ((1.0, 4.0, 4.0), ((1.4, 1.4), (1.4, 3.0))),
    "three ranges": ((2.0, 1.0, 3.0, 2.5), ((0.5, 1.5), (1.0, 4.0), (0.2, 0.9))),
    "no greatest gap": ((1.0, 4.0, 1.0, 4.0), ((0.8, 0.8), (2.5, np.inf), (0.8, 0.8))),
    "longer than the lane": ((2.0, 5.0, 3.0), ((4.0, 12.0), (11.0, 11.0))),
}


def random_lines(seed):
    rng = np.random.default_rng(seed)
    breaks = np.concatenate([[0], np.sort(rng.uniform(0, 10, 5)), [10]])
    return rng.normal(size=(12, 6, 4)), breaks


def local_lines(lines):
    """Each dies away from one piece, so that most of the lane is out of the search."""
    out = lines[:6] * 0.2 ** np.abs(np.arange(6) - np.arange(6)[:, None])[..., None]
    out[::2, :, 0] = 3 * np.abs(out[::2]).max(axis=2)
    return out


def sampled(line, breaks, stations):
    piece = np.searchsorted(breaks[1:-1], stations)
    x = (stations - breaks[piece]) / np.diff(breaks)[piece]
    return (line[piece] * x[:, None] ** np.arange(4)).sum(axis=1) * (stations >= 0) * (stations <= 10)


def on_a_grid(ordinates, axles, spacings):
    """The greatest sum, with every axle and every spacing on the grid."""
    best = axles[0] * ordinates
    for weight, (low, high) in zip(axles[1:], spacings, strict=True):
        shifts = range(round(low / STEP), round(min(high, 15) / STEP) + 1)
        best = weight * ordinates + np.max([np.roll(best, shift) for shift in shifts], axis=0)
    return best.max()


@pytest.mark.parametrize("drops", [False, True], ids=["all axles", "without those that relieve"])
@pytest.mark.parametrize("name", VEHICLES)
def test_no_position_is_worse_and_the_one_found_is_real(name, drops):
    (lines, breaks), (axles, spacings) = random_lines(len(name)), VEHICLES[name]
    lines = np.concatenate([lines, local_lines(lines)])
    searcher = search.Axles(LoadModel(name, axles, spacings, drops_relieving=drops), breaks)
    least = 0.0 if drops else -np.inf
    best, where = searcher.search(lines)
    ways = [(axles, spacings), (axles[::-1], spacings[::-1])]
    for (n, line), (side, sign) in itertools.product(enumerate(lines), enumerate((-1, 1))):
        grid = (sign * sampled(line, breaks, np.arange(-25, 35, STEP))).clip(least)
        assert sign * best[n, side] >= max(on_a_grid(grid, *way) for way in ways) - 1e-4
        stations, weights = (part[0] for part in searcher.stations(where[n : n + 1, side]))
        under = (sign * sampled(line, breaks, stations)).clip(least)
        assert weights @ under == pytest.approx(sign * best[n, side], abs=1e-4)
        gaps = np.diff(stations)
        assert not weights.any() or any(
            tuple(weights) == way
            and all(a - 1e-5 < gap < b + 1e-5 for gap, (a, b) in zip(gaps, ranges, strict=True))
            for way, ranges in ways
        )


def test_adverse_areas_and_lengths():
    lines, breaks = random_lines(1)
    stations = np.arange(5e-5, 10, 1e-4)
    for line, areas, lengths in zip(lines, *coverage.adverse(lines, breaks), strict=True):
        ordinates = sampled(line, breaks, stations)
        for side, chosen in enumerate((ordinates < 0, ordinates > 0)):
            assert areas[side] == pytest.approx(1e-4 * ordinates[chosen].sum(), abs=2e-3)
            assert lengths[side] == pytest.approx(1e-4 * chosen.sum(), abs=1e-3)
            loaded, no_axles = coverage.stretches(line[None], breaks, np.array([side])), np.zeros((2, 1, 0))
            factors = coverage.on_cubics(breaks, *no_axles, loaded, np.array([2.0]))
            assert np.vdot(factors, line) == pytest.approx(2 * areas[side])


@pytest.mark.parametrize(
    ("harm", "peak"),
    [
        (lambda x: 9 - (x - 0.3) ** 2, 0.3),
        (lambda x: 9 - abs(x - 0.3), 0.3),
        (lambda x: 9 + x if x <= 0.6 else 8 - x, 0.6),
    ],
    ids=["smooth", "corner", "jump"],
)
def test_the_search_between_two_samples_closes_in_on_the_peak(harm, peak):
    places = [0.0, 0.05, 1.0]
    most, at = _summit(harm, places, [harm(x) for x in places])
    assert most == harm(at)
    assert at == pytest.approx(peak, abs=0.04)
