"""The search for the worst load when cables can go slack.

For one set of slack cables, a value's influence line is its taut line plus a sum of the cables' lines. So the
load is placed on that line, the slack cables are found for it, and so on until they repeat. That ends on a
peak. There are several peaks, so it starts from many loads. A peak may also lie on a ridge between two sets,
where no line points to it, so the best loads are then moved by ever smaller steps.

The true value of a load comes from `gaps`, so the structure is not solved again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.slack.starts import unloaded, varied
from intrados.analyses.traffic.slack.trials import Aims, Options, Trials, Values, together
from intrados.loads.pruning import rows_of
from intrados.numerics.arrays import Bools, Floats, Ints

_LEVEL = 1e-7  # of a value's range: of loads that differ by less, the first is taken
_REGIONS = 24  # of the starts, each of which offers its best
_WIDEST, _NARROWEST = 0.06, 1e-4  # of the lane, by which a load is moved in the first round and the last


class Outcome(NamedTuple):
    """What slack cables do to the value of each row."""

    added: Floats
    weights: Floats  # [row, cable] the rate of that with the cables' taut forces
    slack: Bools  # [row, cable]


# From the [row, cable] forces with every cable taut, each row's value, and any guess of `slack`.
Respond = Callable[[Floats, Ints, Bools | None], Outcome]


class Starts(NamedTuple):
    trials: Trials
    slack: Bools  # [start, cable]
    added: Floats  # [start, value] by slack cables; an estimate will do


class Effort(NamedTuple):
    starts: int  # for each extreme
    steps: int  # placings from each of them
    rounds: int  # of moves
    moves: int  # in a round, for each extreme


THOROUGH, BRISK = Effort(12, 6, 14, 48), Effort(1, 3, 0, 0)


class Found(NamedTuple):
    """Loads that have been tried. Each belongs to a `branch`, of which an extreme has several."""

    trials: Trials
    branch: Ints
    harm: Floats  # the true value, times the sign of its side
    weights: Floats
    slack: Bools

    def some(self, rows: Ints) -> "Found":
        return Found(
            self.trials.some(rows), self.branch[rows], self.harm[rows], self.weights[rows], self.slack[rows]
        )


def _joined(*parts: Found) -> Found:
    trials, *rest = zip(*parts, strict=True)
    return Found(together(*trials), *map(np.concatenate, rest))


def _leading(group: Ints, harm: Floats, count: int = 1) -> Ints:
    """The rows of the worst in each group, in the order of the groups. Of equals, the first is taken."""
    order = np.lexsort((-harm, group))
    return order[np.arange(len(order)) - np.searchsorted(group[order], group[order]) < count]


class Search:
    """For several extremes at once. Branch b belongs to extreme b % their number."""

    def __init__(self, options: Options, values: Values, respond: Respond, aims: Aims) -> None:
        self._options, self._values, self._respond, self._aims = options, values, respond, aims
        self._count = len(aims.value)

    def _aims_of(self, branch: Ints) -> Aims:
        return rows_of(self._aims, branch % self._count)

    def _tried(self, trials: Trials, branch: Ints, guess: Bools | None) -> Found:
        aims = self._aims_of(branch)
        added, weights, slack = self._respond(self._options.forces(trials), aims.value, guess)
        harm = aims.sign * (self._options.own_effects(trials, self._values, aims.value) + added)
        return Found(trials, branch, harm, weights, slack)

    def _placed(self, branch: Ints, weights: Floats, guess: Bools) -> Found:
        return self._tried(self._options.place(self._values, self._aims_of(branch), weights), branch, guess)

    def _climbed(self, last: Found, steps: int) -> list[Found]:
        """Where a placing is no worse than the last, the next is on a line between those of the two."""
        out, weights, share, most = [], last.weights, np.ones(len(last.harm)), last.harm
        branch, guess = last.branch, last.slack
        for _ in range(steps):
            out.append(found := self._placed(branch, weights, guess))
            share, most = np.where(found.harm > most, share, share / 2), np.maximum(most, found.harm)
            change = found.weights - weights
            going = np.abs(change).max(axis=1) > _LEVEL * np.abs(weights).max(axis=1)
            if not going.any():
                break
            weights = (weights + share[:, None] * change)[going]
            branch, guess, share, most = (one[going] for one in (branch, found.slack, share, most))
        return out

    def _begun(self, starts: Starts, count: int) -> tuple[Found, Floats]:
        """The best starts of different regions, from branch 1 on; and [extreme] the range of its value."""
        aims, taut = self._aims, self._options.effects(starts.trials, self._values)
        harm = (taut + starts.added)[:, aims.value] * aims.sign
        regions = np.array_split(np.arange(len(harm)), min(_REGIONS, len(harm)) if count > 1 else 1)
        best = np.array([rows[harm[rows].argmax(axis=0)] for rows in regions])
        order = np.argsort(-np.take_along_axis(harm, best, 0), axis=0, kind="stable")[:count]
        rows = np.take_along_axis(best, order, 0).ravel()
        branch = self._count + np.arange(len(rows))
        trials = self._options.suited(starts.trials.some(rows), self._values, self._aims_of(branch))
        return self._tried(trials, branch, starts.slack[rows]), np.ptp(taut, axis=0)[aims.value]

    def _refined(self, best: Found, effort: Effort) -> Found:
        """Fewer branches go on from each round, and each gets more of the moves."""
        rng, reaches = np.random.default_rng(0), np.geomspace(_WIDEST, _NARROWEST, effort.rounds)
        for i, reach in enumerate(reaches):
            kept = max(round(effort.starts * 0.65 ** (i + 1)), 1)
            best = best.some(_leading(best.branch % self._count, best.harm, kept))
            rows = np.arange(len(best.harm)).repeat(effort.moves // kept)
            trials = varied(self._options, best.trials.some(rows), np.full(len(rows), reach), rng)
            near = self._tried(trials, best.branch[rows], best.slack[rows])
            tops = near.some(_leading(near.branch, near.harm, 3))
            best = _joined(best, tops, *self._climbed(tops, i % 2))
            best = best.some(_leading(best.branch, best.harm))
        return best

    def worst(self, starts: Starts, effort: Effort) -> Found:
        """A row for each extreme."""
        every = np.arange(self._count)
        idle = self._tried(unloaded(self._options, self._count), every, None)
        begun, size = self._begun(starts, effort.starts)
        climbed = self._climbed(_joined(idle, begun), effort.steps)
        found = _joined(begun, *climbed)
        best = found.some(_leading(found.branch, found.harm))
        best = self._refined(best, effort) if effort.rounds else best
        # Where many loads do the same, as once a cable is slack, the plainest is taken.
        found = _joined(idle, climbed[0].some(every), best)
        rank = np.minimum(np.arange(len(found.harm)) // self._count, 2)
        extreme = found.branch % self._count
        return found.some(_leading(extreme, found.harm - rank * _LEVEL * size[extreme]))
