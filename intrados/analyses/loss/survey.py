"""Each value with each member lost, and the loss that governs it."""

from collections.abc import Mapping
from typing import NamedTuple

from intrados.analyses.loss.solver import LossSolver
from intrados.analyses.loss.updates import INTACT
from intrados.analyses.loss.watches import REMAINING, Ask, Found, Watch, standard_watches, watch_of
from intrados.errors import SolveError, wrong_input
from intrados.model import Output
from intrados.model.wording import few

_LEVEL = 1e-7  # of losses whose values differ by less than this part, the first governs


class Reading(NamedTuple):
    loss: int
    found: Found


class Survey:
    """`standard` has the values that are always given, by the words for each.

    `before` has the greatest force of each member that they name or that is lost, in the intact structure.
    """

    def __init__(self, solver: LossSolver, outputs: Mapping[str, Output]) -> None:
        self.solver, self.losses = solver, range(len(solver.lost))
        self._found: dict[tuple[Watch, int], Found | None] = {}
        self.standard = standard_watches(solver.structure, solver.mesh, solver.lost)
        self.outputs = {name: watch_of(solver.structure, output) for name, output in outputs.items()}
        # A loss that is asked for alone gets the full search for its traffic, so those come first.
        named = [(self.outputs[name], output.lost) for name, output in outputs.items()]
        for watch, lost in sorted(named, key=lambda pair: pair[1] is None):
            self.each(watch, lost)
        for watch in self.standard.values():
            self.each(watch)
        left = [one.member for one in self.each(self.standard[REMAINING]).values() if one]
        members = list(dict.fromkeys([*solver.lost.tolist(), *left]))
        found = solver.find(self.standard[REMAINING], [Ask(INTACT, member) for member in members])
        self.before = {member: one.value for member, one in zip(members, found, strict=True) if one}

    def each(self, watch: Watch, lost: str | None = None) -> dict[int, Found | None]:
        """By loss, the intact structure first: for all, or for the member that is named."""
        losses = [INTACT, *(self.losses if lost is None else [self.solver.names.index(lost)])]
        if missing := [loss for loss in losses if (watch, loss) not in self._found]:
            found = self.solver.find(watch, [Ask(loss) for loss in missing])
            self._found.update(zip(((watch, loss) for loss in missing), found, strict=True))
        return {loss: None if loss in self.solver.failures else self._found[watch, loss] for loss in losses}

    def worst_survived(self, watch: Watch, lost: str | None = None) -> Reading | None:
        found = [Reading(loss, one) for loss, one in self.each(watch, lost).items() if one and loss != INTACT]
        most = max((watch.harm(one.found.value) for one in found), default=0.0)
        return next((one for one in found if watch.harm(one.found.value) >= most - _LEVEL * abs(most)), None)

    def worst(self, watch: Watch, lost: str | None = None) -> Reading:
        """Raises if the structure does not survive one of the losses that count."""
        failures, names = self.solver.failures, self.solver.names
        if failed := [loss for loss in self.each(watch, lost) if loss in failures]:
            error, others = failures[failed[0]], [names[loss] for loss in failed[1:]]
            also = f". Nor does it survive the loss of {few(others)}" if others else ""
            advice = "Strengthen the structure, or leave that member out of `members`"
            raise SolveError(f"{error}{also}. {advice}", error.fraction, error.last)
        if (found := self.worst_survived(watch, lost)) is None:
            raise wrong_input("that place is on the member that is lost; name one that remains")
        return found
