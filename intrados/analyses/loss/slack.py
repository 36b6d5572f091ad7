"""The worst traffic where it changes which cables are slack: the search of a moving load, on damaged bridges.

Under one position there are two solutions in a row: the intact bridge gives the force that is lost, and the
damaged one takes it.
"""

import numpy as np

from intrados.analyses.loss.lines import DamagedLines, Lined, grouped
from intrados.analyses.loss.updates import Settled
from intrados.analyses.traffic.placings import Placings
from intrados.analyses.traffic.slack.search import Effort, Outcome, Search, Starts
from intrados.analyses.traffic.slack.starts import starts
from intrados.analyses.traffic.slack.trials import Aims, OnLanes, Options, Values
from intrados.errors import SolveError
from intrados.loads.pruning import rows_of
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.recent import Recent

_MOST_KEPT = 20_000_000  # numbers, in the amounts at the starts of all the losses


class SlackSearch:
    """`failures` gains the losses that a position of the traffic makes a mechanism."""

    def __init__(self, lines: DamagedLines, failures: dict[int, SolveError]) -> None:
        self._lines, self._updates, self._failures = lines, lines.updates, failures
        always, choice = np.array([0.0, 1.0]), np.array([[0.0, 0.0], [1.0, 0.0]])
        self._options = Options(
            [lines.crossing], [lines.of_forces], self._updates.forces[None], always, [choice]
        )
        self._starts = starts(self._options)
        self._forces = self._options.forces(self._starts)
        self._started = Recent[Floats](
            _MOST_KEPT // (len(self._forces) * self._updates.coupling.shape[1]) + 1
        )

    def _settled(
        self, loss: int, forces: Floats, rates: Floats | None = None, guess: Bools | None = None
    ) -> Settled:
        found = self._updates.settled(loss, forces, rates, guess)
        if not found.stands.all():
            self._failures.setdefault(loss, self._updates.slack_error(found.slack[found.stands.argmin()]))
        return found

    def amounts(self, losses: Ints, placings: Placings) -> Floats:
        """[row, action]"""
        forces = self._updates.forces + placings.effects(self._lines.of_forces)
        out = np.empty((len(losses), self._updates.coupling.shape[1]))
        for loss, rows in grouped(losses):
            out[rows] = self._settled(loss, forces[rows]).amounts
        return out

    def _at_starts(self, loss: int) -> Floats:
        """[start, action]"""
        return self._started.get(loss, lambda: self._settled(loss, self._forces).amounts)

    def roughly(self, lined: Lined, losses: Ints) -> Floats:
        """[row, place] the harm under the worst of the starts."""
        factors = self._options.factors(self._starts.picks)[:, :1]
        live, out = (
            factors * self._starts.placings[0].effects(lined.lanes),
            np.empty((len(losses), len(lined.probe.base))),
        )
        for loss, rows in grouped(losses):
            out[rows] = (lined.sign * lined.probe.values(self._at_starts(loss), live)).max(axis=0)
        return out

    def search(self, lined: Lined, losses: Ints, places: Ints, effort: Effort) -> Placings:
        """For each loss at its place."""
        cables, rates = self._updates.cables, lined.probe.rates[places]

        def respond(forces: Floats, value: Ints, guess: Bools | None) -> Outcome:
            out = Outcome(np.empty(len(forces)), np.empty(forces.shape), np.zeros(forces.shape, dtype=bool))
            for loss, rows in grouped(losses[value]):
                own = rates[value[rows]]
                found = self._settled(loss, forces[rows], own, None if guess is None else guess[rows, cables])
                out.added[rows], out.weights[rows] = (own * found.amounts).sum(axis=1), found.weights
                out.slack[rows, cables] = found.slack
            return out

        added, lanes = (
            np.empty((len(self._forces), len(places))),
            [lines.some(places) for lines in lined.lanes],
        )
        for loss, rows in grouped(losses):
            added[:, rows] = self._at_starts(loss) @ rates[rows].T
        roles = rows_of(lined.roles, places)
        traffic = OnLanes(lanes, roles, self._lines.crossing.impacts(lanes, roles))
        values, aims = (
            Values([traffic], np.zeros((len(places), 1))),
            Aims(np.arange(len(places)), np.full(len(places), lined.side)),
        )
        begin = Starts(self._starts, self._forces < 0, added)
        trials = Search(self._options, values, respond, aims).worst(begin, effort).trials
        found, loaded = trials.placings[0], trials.picks > 0
        return found._replace(
            loading=np.where(loaded, found.loading, -1),
            weights=found.weights * loaded[..., None],
            uniform=found.uniform * loaded,
        )
