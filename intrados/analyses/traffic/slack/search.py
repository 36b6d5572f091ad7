"""The search for the worst load when cables can go slack.

For one set of slack cables, a value's influence line is its taut line plus a sum of the cables' lines. So the
load is placed on that line, the slack cables are found for it, and so on until they repeat. That ends on a
peak. There are several peaks, so it starts from many loads. A peak may also lie on a ridge between two sets,
where no line points to it, so the best loads are then moved, by large steps and by ever smaller ones.

The true value of a load comes from `gaps`, so the structure is not solved again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.slack.starts import unloaded, varied
from intrados.analyses.traffic.slack.trials import Aims, Options, Trials, Values, together
from intrados.errors import SolveError
from intrados.loads.pruning import rows_of
from intrados.numerics.arrays import Bools, Floats, Ints

_LEVEL = 1e-7  # of a value's range: of loads that differ by less, the first is taken
_WORTH = 2e-4  # of that range: a gain after which the search goes on
_SETTLED = 2e-3  # of that range: a change of line so small that placing again gains about its square
_WIDEST, _NARROWEST = 0.05, 3e-4  # of the lane, by which a load is moved in the first round and the last
_LEAST_SHARE = 0.2  # of the way from one line to the next
_MOST_POOLED = 3  # times that the extremes try each other's loads


class Outcome(NamedTuple):
    """What slack cables do to the value of each row."""

    added: Floats
    weights: Floats  # [row, cable] the rate of that with the cables' taut forces
    slack: Bools  # [row, cable]


# From the [row, cable] forces with every cable taut, each row's value, and any guess of `slack`.
Respond = Callable[[Floats, Ints, Bools | None], Outcome]
# From the same forces and guess, what slack cables add to every value, as [row, value].
AddedToAll = Callable[[Floats, Bools], Floats]


class Starts(NamedTuple):
    trials: Trials
    slack: Bools  # [start, cable]
    added: Floats  # [start, value] by slack cables; an estimate will do


class Effort(NamedTuple):
    """For each extreme."""

    starts: int
    steps: int  # placings from each of them
    rounds: int = 0  # of small moves
    moves: int = 0  # in a round
    jumps: int = 0  # rounds of large ones, which come first
    passes: int = 1  # of all those rounds, for as long as they gain


THOROUGH, MODERATE = Effort(64, 20, 24, 256, 4, 4), Effort(16, 10, 12, 64, 1, 2)
CAREFUL, BRISK, ONCE = Effort(5, 10, 10, 24), Effort(1, 8), Effort(0, 1)


class Found(NamedTuple):
    """Loads that have been tried. Each belongs to a `branch`, of which an extreme has several."""

    trials: Trials
    branch: Ints
    harm: Floats  # the true value, times the sign of its side
    weights: Floats
    slack: Bools

    def some(self, rows: Ints | Bools) -> "Found":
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


def _best(*parts: Found) -> Found:
    """Of each branch."""
    found = _joined(*parts)
    return found.some(_leading(found.branch, found.harm))


class Search:
    """For several extremes at once. Branch b belongs to extreme b % their number."""

    def __init__(self, options: Options, values: Values, respond: Respond, aims: Aims) -> None:
        self._options, self._values, self._respond, self._aims = options, values, respond, aims
        self._count, self._rng = len(aims.value), np.random.default_rng(0)
        self._size = np.zeros(self._count)  # the range of each extreme's value over the starts
        self._forces = np.empty((0, 0))  # [start, cable] taut

    def _aims_of(self, branch: Ints) -> Aims:
        return rows_of(self._aims, branch % self._count)

    def _tried(self, trials: Trials, branch: Ints, guess: Bools | None) -> Found:
        aims = self._aims_of(branch)
        added, weights, slack = self._respond(self._options.forces(trials), aims.value, guess)
        harm = aims.sign * (self._options.own_effects(trials, self._values, aims.value) + added)
        return Found(trials, branch, harm, weights, slack)

    def _placed(self, branch: Ints, weights: Floats, guess: Bools) -> Found:
        return self._tried(self._options.place(self._values, self._aims_of(branch), weights), branch, guess)

    def _adopted(self, trials: Trials, branch: Ints, guess: Bools) -> Found:
        return self._tried(self._options.suited(trials, self._values, self._aims_of(branch)), branch, guess)

    def _climbed(self, last: Found, steps: int, kept: int = 0) -> list[Found]:
        """Where a placing is no worse than those before, the next is on a line between the last two.

        If given, only `kept` branches of each extreme go on from their second placing.
        """
        out, weights, share, most = [], last.weights, np.ones(len(last.harm)), last.harm
        branch, guess, spread = last.branch, last.slack, self._forces.std(axis=0)
        for step in range(steps):
            out.append(found := self._placed(branch, weights, guess))
            share = np.where(found.harm > most, share, np.maximum(share / 2, _LEAST_SHARE))
            change, most = found.weights - weights, np.maximum(most, found.harm)
            going = np.abs(change) @ spread > _SETTLED * self._size[branch % self._count]
            if kept and step == 1:
                rows = np.flatnonzero(going)
                going = np.isin(
                    np.arange(len(going)), rows[_leading(branch[rows] % self._count, most[rows], kept)]
                )
            if not going.any():
                break
            weights = (weights + share[:, None] * change)[going]
            branch, guess, share, most = (one[going] for one in (branch, found.slack, share, most))
        return out

    def _begun(self, starts: Starts, harm: Floats, count: int) -> Found:
        """The best of different regions, by their [start, extreme] `harm`; from branch 1 on."""
        regions = np.array_split(np.arange(len(harm)), min(2 * count - 1, len(harm)))
        best = np.array([rows[harm[rows].argmax(axis=0)] for rows in regions])
        order = np.argsort(-np.take_along_axis(harm, best, 0), axis=0, kind="stable")[:count]
        rows = np.take_along_axis(best, order, 0).ravel()
        return self._adopted(starts.trials.some(rows), self._count + np.arange(len(rows)), starts.slack[rows])

    def _foremost(self, found: Found, count: int) -> Found:
        """So many for each extreme. Branches that have met count once."""
        extreme, (fraction, exponent) = found.branch % self._count, np.frexp(found.harm)
        marks = np.column_stack([extreme, fraction.round(5), exponent])
        order = np.argsort(-found.harm, kind="stable")
        rows = order[np.unique(marks[order], axis=0, return_index=True)[1]]
        return found.some(rows[_leading(extreme[rows], found.harm[rows], count)])

    def _jumped(self, best: Found, count: int) -> Found:
        """Each is placed for the cables that would be slack if it were mixed with some other loads."""
        rows = np.arange(len(best.harm)).repeat(count)
        more, less = self._forces[self._rng.integers(len(self._forces), size=(2, len(rows)))]
        shares, forces = 0.7 * self._rng.random((2, len(rows), 1)), self._options.forces(best.trials)[rows]
        forces = forces + shares[0] * (more - forces) + shares[1] * (forces - less)
        try:
            _, weights, slack = self._respond(
                forces, self._aims_of(best.branch[rows]).value, best.slack[rows]
            )
        except SolveError:  # a mixture is no real load, so the structure need not stand under it
            return best
        far = self._placed(best.branch[rows], weights, slack)
        return far.some(_leading(far.branch, far.harm, max(count // 4, 1)))

    def _refined(self, best: Found, effort: Effort) -> Found:
        """Fewer branches go on from each round, and each gets more of the moves."""
        for i, reach in enumerate(np.geomspace(_WIDEST, _NARROWEST, effort.rounds).tolist()):
            kept = max(round(effort.moves / 8 * 0.85**i), 1)
            best = self._foremost(best, kept)
            if i < effort.jumps:
                far = self._jumped(best, effort.moves // kept // 2)
                best = _best(best, far, *self._climbed(far, effort.steps // 3))
            rows = np.arange(len(best.harm)).repeat(effort.moves // kept)
            trials = varied(self._options, best.trials.some(rows), reach, self._rng)
            near = self._tried(trials, best.branch[rows], best.slack[rows])
            tops = near.some(_leading(near.branch, near.harm, 2))
            best = _best(best, tops, *self._climbed(tops, i % 2))
        return _best(best._replace(branch=best.branch % self._count))

    def _pooled(self, best: Found, added: AddedToAll, steps: int) -> Found:
        """Each extreme tries the loads of the others, as neighbouring sections have much the same."""
        options, aims, new = self._options, self._aims, np.arange(self._count)
        for _ in range(_MOST_POOLED):
            if not len(new := new[options.suit_all(best.trials)[new]]):
                break
            pool, enough = best.some(new), best.harm + _WORTH * self._size
            values = options.effects(pool.trials, self._values) + added(
                options.forces(pool.trials), pool.slack
            )
            harm = values[:, aims.value] * aims.sign
            if not len(gains := np.flatnonzero(harm.max(axis=0) > enough)):
                break
            rows = harm.argmax(axis=0)[gains]
            found = self._adopted(pool.trials.some(rows), gains, pool.slack[rows])
            best = _best(best, found, *self._climbed(found, steps // 2))
            new = np.flatnonzero(best.harm > enough)
        return best

    def placed_once(self) -> Found:
        """A row for each extreme: the true value with the load placed for the cables as they start."""
        every = np.arange(self._count)
        idle = self._tried(unloaded(self._options, self._count), every, None)
        return _best(idle, self._placed(every, idle.weights, idle.slack))

    def worst(self, starts: Starts, effort: Effort, added: AddedToAll | None = None) -> Found:
        """A row for each extreme. With `added`, they share the loads that they find."""
        every, aims = np.arange(self._count), self._aims
        taut, self._forces = (
            self._options.effects(starts.trials, self._values),
            self._options.forces(starts.trials),
        )
        self._size = np.maximum(np.ptp(taut, axis=0), np.ptp(starts.added, axis=0))[aims.value]
        idle = self._tried(unloaded(self._options, self._count), every, None)
        begun = self._begun(starts, (taut + starts.added)[:, aims.value] * aims.sign, effort.starts)
        climbed = self._climbed(_joined(idle, begun), effort.steps, effort.starts)
        # A start near a ridge may have been left for a higher peak, so it also keeps a branch of its own.
        branches = _best(begun, *climbed, begun._replace(branch=begun.branch + len(begun.branch)))
        best = _best(branches._replace(branch=branches.branch % self._count))
        for _ in range(effort.passes):
            before, best = (
                best.harm,
                self._refined(_joined(best, branches.some(branches.branch >= self._count)), effort),
            )
            if (best.harm <= before + _WORTH * self._size).all():
                break
        best = self._pooled(best, added, effort.steps) if added and self._count > 1 else best
        # Where many loads do the same, as once a cable is slack, the plainest is taken.
        found = _joined(idle, climbed[0].some(every), best)
        return found.some(
            _leading(found.branch, found.harm - _LEVEL * np.outer([0, 1, 2], self._size).ravel())
        )
