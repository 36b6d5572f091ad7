"""The worst position of the traffic, for each lost member."""

import numpy as np

from intrados.analyses.loss.lines import DamagedLines, Lined, best_of, grouped
from intrados.analyses.loss.probes import Probe
from intrados.analyses.loss.slack import SlackSearch
from intrados.analyses.loss.updates import INTACT, Updates
from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.placings import Placings, joined
from intrados.analyses.traffic.slack.search import THOROUGH, Effort
from intrados.errors import SolveError
from intrados.loads.pruning import rows_of
from intrados.model import Moving
from intrados.numerics.arrays import Floats, Ints

_QUICK, _CAREFUL = Effort(starts=2, steps=4, rounds=0, moves=0), Effort(starts=6, steps=5, rounds=9, moves=24)
_UNLIKE = 0.01  # of a value: where cables that change alter it by more, the search is careful
_PLACES = 2  # for each loss, by each of two estimates, at which cables that change are followed
_FEW = 4  # cables that are tried for a mechanism with each loss, once it is known that some change
_NEAR, _MOST_POLISHED = 0.06, 8  # losses that come so near the governing one are searched thoroughly


class Traffic:
    """`failures` gains the losses that a position of the traffic makes a mechanism."""

    def __init__(self, spec: Moving, updates: Updates, losses: list[int]) -> None:
        self.lines, self.failures = DamagedLines(spec, updates), dict[int, SolveError]()
        self.changing: list[int] = []  # the losses with which the traffic changes the slack cables
        self.slack: SlackSearch | None = None
        self._last: Lined | None = None
        for loss in losses if updates.cables.stop else ():
            known = INTACT in self.changing
            found = self.lines.changing(loss, _FEW if known else updates.count)
            if known or len(found.loading):
                self.changing.append(loss)
                self.slack = self.slack or SlackSearch(self.lines, self.failures)
                self.slack.amounts(np.full(len(found.loading), loss), found)

    def positions(self, losses: Ints, side: int) -> "Positions":
        return Positions(self, losses, side)

    def lined(self, probe: Probe, side: int) -> Lined:
        """The two sides of a probe are sought one after the other, and share its lines."""
        if not (self._last and self._last.probe is probe):
            self._last = self.lines.lined(probe)
        return self._last._replace(side=side)


class Positions:
    """For one side of a value: each row's worst so far, among the probes that it has been given."""

    def __init__(self, traffic: Traffic, losses: Ints, side: int) -> None:
        self._traffic, self._losses, self._side = traffic, losses, side
        self._changing = np.isin(losses, traffic.changing)
        self._most, self._placings = np.full(len(losses), -np.inf), traffic.lines.crossing.empty(len(losses))
        self._probes: list[tuple[Lined, Floats, Floats]] = []  # each with its permanent harm, and its harm

    def placements(self, row: int) -> list[Placement]:
        return self._traffic.lines.crossing.placements(self._placings, row)

    def _keep(self, rows: Ints, harm: Floats, placings: Placings) -> None:
        """Those of these positions that are the worst so far of their `rows`."""
        chosen = np.arange(len(self._losses))
        for i in np.flatnonzero(harm > self._most[rows]).tolist():
            if harm[i] > self._most[rows[i]]:
                self._most[rows[i]], chosen[rows[i]] = harm[i], len(chosen) + i
        self._placings = rows_of(joined(self._placings, placings), chosen)

    def _try(self, probe: int, rows: Ints, placings: Placings) -> None:
        """On the true structure, and at every place of a probe."""
        (lined, permanent, harm), slack = self._probes[probe], self._traffic.slack
        assert slack
        found = lined.probe.values(slack.amounts(self._losses[rows], placings), placings.effects(lined.lanes))
        found = np.where(permanent[rows] > -np.inf, lined.sign * found, -np.inf)
        np.maximum.at(harm, rows, found)
        self._keep(rows, found.max(axis=1), placings)

    def add(self, probe: Probe, permanent: Floats, rise: float) -> Floats:
        """[row, place] the harm, or less where that is far from the worst. `polish` may raise it in place.

        `permanent` is the harm with no traffic, and -inf where a place does not count.
        """
        lines, losses, lined = self._traffic.lines, self._losses, self._traffic.lined(probe, self._side)
        harm = lines.harm(lined, losses, permanent, np.where(self._changing, -np.inf, self._most), rise)
        self._probes.append((lined, permanent, harm))
        rows = np.flatnonzero(~self._changing & (harm.max(axis=1) > self._most))
        self._keep(rows, harm[rows].max(axis=1), lines.placed(lined, losses[rows], harm[rows].argmax(axis=1)))
        if len(rows := np.flatnonzero(self._changing & (permanent > -np.inf).any(axis=1))):
            linear, harm[rows] = harm[rows], -np.inf
            if len(self._probes) == 1:
                self._begin(rows, linear)
            else:
                self._go_on(rows, rise)
        return harm

    def _search(self, probe: int, rows: Ints, places: Ints, effort: Effort) -> None:
        if (slack := self._traffic.slack) and len(rows):
            self._try(probe, rows, slack.search(self._probes[probe][0], self._losses[rows], places, effort))

    def _begin(self, rows: Ints, linear: Floats) -> None:
        """At the places that are worst if no cable changes, and at those that are worst under the starts."""
        (lined, permanent, harm), slack = self._probes[0], self._traffic.slack
        assert slack
        rough = np.where(permanent[rows] > -np.inf, slack.roughly(lined, self._losses[rows]), -np.inf)
        row, place = np.unique(np.hstack([best_of(one, _PLACES) for one in (linear, rough)]), axis=1)
        self._search(0, rows[row], place, _QUICK)
        rows = rows[np.abs(self._most[rows] - linear.max(axis=1)) > _UNLIKE * np.abs(self._most[rows])]
        row, place = best_of(harm[rows], _PLACES)
        self._search(0, rows[row], place, _CAREFUL)

    def _go_on(self, rows: Ints, rise: float) -> None:
        """At places near the earlier ones, where the positions found there do about as much harm."""
        harm = self._probes[-1][2]
        self._try(-1, rows, rows_of(self._placings, rows))
        most = self._most[rows]
        rows = rows[harm[rows].max(axis=1) >= most - max(rise, _UNLIKE) * np.abs(most)]
        self._search(-1, rows, harm[rows].argmax(axis=1), _QUICK)

    def polish(self, levels: Floats) -> None:
        """Search thoroughly for the rows whose harm is near their `levels`, at their worst few places."""
        short = np.where(self._changing & (self._most > -np.inf), self._most - levels, -np.inf)
        order = np.argsort(-short, kind="stable")
        rows = order[short[order] >= -_NEAR * np.abs(levels[order])][:_MOST_POLISHED]
        if not len(rows):
            return
        harms = [harm[rows] for *_, harm in self._probes]
        row, place = best_of(np.hstack(harms), _PLACES)
        firsts = np.cumsum([0, *(harm.shape[1] for harm in harms)])
        for i, own in grouped(np.searchsorted(firsts, place, side="right") - 1):
            self._search(i, rows[row[own]], place[own] - firsts[i], THOROUGH)
