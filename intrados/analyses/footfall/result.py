"""What a footfall analysis gives."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np

from intrados.analyses.footfall import hivoss
from intrados.analyses.footfall.comfort import Comfort, Stream, worst_of
from intrados.analyses.footfall.hivoss import DIRECTIONS, LATERAL, LONGITUDINAL, VERTICAL
from intrados.analyses.modal.result import mode_states
from intrados.analyses.modal.vibration import Vibration
from intrados.analyses.modes import Wanted
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Scalar, Tree
from intrados.analyses.table import Cell, Table, figures, heading, without_idle
from intrados.model import Output, unit_label
from intrados.numerics.arrays import Floats

_OF_KIND = {
    None: [VERTICAL, LATERAL, LONGITUDINAL],
    "in-plane": [VERTICAL, LONGITUDINAL],
    "lateral": [LATERAL],
}
_SLIGHT = 1e-3  # of the bound of the best class: a smaller acceleration is left out of the table


def _class_words(rank: int) -> str:
    return f"{rank}, {hivoss.COMFORT[rank - 1]}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FootfallResult(AnalysisResult):
    """`comfort` has an entry for each of the `modes`.

    `walkers_mass` says whether those have the walkers' mass, and `walkers_share` is the most that it adds,
    or would add, to a modal mass.
    """

    modes: tuple[Vibration, ...]
    comfort: tuple[Comfort, ...]
    stream: Stream
    walkers_mass: bool
    walkers_share: float

    @property
    def frequencies(self) -> Floats:
        return np.array([mode.frequency for mode in self.modes])

    @property
    def walkers(self) -> float:
        return self.stream.walkers

    @property
    def limits(self) -> Floats:
        """[direction, class] the accelerations up to which comfort is of class 1, 2 and 3."""
        return np.asarray(hivoss.LIMITS * self.stream.metre)

    @property
    def acceleration(self) -> float:
        return max(one.acceleration for one in self.comfort)

    @property
    def comfort_class(self) -> int:
        return max(one.comfort_class for one in self.comfort)

    @property
    def lock_in_ratio(self) -> float:
        return max(one.lock_in_ratio for one in self.comfort)

    def read(self, output: Output) -> float:
        chosen, wanted = self.comfort, Wanted.by(output)
        if output.mode or output.value == "frequency":
            chosen = (chosen[wanted.candidates(self.modes)[wanted.number - 1]],)
        if output.value in ("frequency", "lock_in_ratio"):
            return float(max(getattr(one, output.value) for one in chosen))
        worst = worst_of(chosen)
        values = worst if output.value == "acceleration" else hivoss.classes(worst / self.stream.metre)
        return float(values[_OF_KIND[output.kind]].max())

    def states(self) -> Iterator[NamedState]:
        return mode_states(self.job.name, self.modes)

    def _governing(self, values: list[float]) -> str:
        i = int(np.argmax(values))
        return f"mode {i + 1}, {figures(self.comfort[i].frequency)} Hz" if values[i] else "no mode is excited"

    def scalars(self) -> Iterator[Scalar]:
        unit, plane = unit_label("acceleration", self.job.model.units), self.job.structure.plane
        worst = worst_of(self.comfort)
        for way, rank in enumerate(hivoss.classes(worst / self.stream.metre).tolist()):
            if way == VERTICAL or (way == LATERAL and not plane) or rank > 1:
                where = self._governing([one.accelerations[way] for one in self.comfort])
                words = f"{where}; comfort class {_class_words(rank)}"
                yield Scalar(f"{DIRECTIONS[way]} acceleration", float(worst[way]), unit, words)
        if not plane:
            where = self._governing([one.lock_in_ratio for one in self.comfort])
            yield Scalar("lock-in ratio", self.lock_in_ratio, "", f"{where}; {self._risk}")

    @property
    def _risk(self) -> str:
        return "walkers may lock in" if self.lock_in_ratio > 1 else "no lock-in is expected"

    def to_settle(self) -> dict[str, Floats]:
        found = {f"the frequency of mode {i}": one for i, one in enumerate(self.frequencies[:, None], 1)}
        for words, worst, limits in zip(DIRECTIONS, worst_of(self.comfort), self.limits, strict=True):
            found[f"the {words} acceleration"] = np.array([worst + limits[0]])
        return found

    def scale_of(self, output: Output) -> float:
        """Twenty times the bound that matters, as a small output is measured against a twentieth of this."""
        return 20 * (self.limits[_OF_KIND[output.kind], 0].max() if output.value == "acceleration" else 0.5)

    def _note(self) -> str:
        stream, units = self.stream, self.job.model.units
        share = f"{self.walkers_share:.1%} to a modal mass"
        mass = (
            f"counts, and adds up to {share}" if self.walkers_mass else f"is left out; it would add {share}"
        )
        verdict = f"Comfort is of class {_class_words(self.comfort_class)}"
        verdict += "" if self.job.structure.plane else f", and {self._risk}"
        return (
            f"{verdict}. By HiVoSS, for {figures(stream.walkers, 3)} walkers on {figures(stream.area)} "
            f"{units.length}² ({figures(stream.density, 3)} per m²), with {100 * stream.damping:.3g}% of "
            f"critical damping. Their mass {mass}. Every mode up to {hivoss.HIGHEST} Hz is listed."
        )

    def tables(self) -> Iterator[Table]:
        model, rows = self.job.model, list[list[Cell]]()
        for i, (mode, one) in enumerate(zip(self.modes, self.comfort, strict=True), 1):
            shown = np.where(one.accelerations > _SLIGHT * self.limits[:, 0], one.accelerations, 0.0)
            own: list[Cell] = [str(i), one.frequency, mode.label, one.direction if one.psi else None]
            own.append(figures(one.psi, 3))
            lock_in = one.critical_walkers and figures(one.critical_walkers, 3), one.lock_in_ratio or None
            rows.append(
                [*own, _class_words(one.comfort_class), *(x or None for x in shown.tolist()), *lock_in]
            )
        unit = unit_label("acceleration", model.units)
        columns = ["mode", heading(model, "frequency"), "kind", "force", "psi", "comfort class"]
        columns += [*(f"{words} [{unit}]" for words in DIRECTIONS), "critical walkers", "lock-in ratio"]
        yield without_idle(Table(f"Footfall: {self.job.name}", columns, rows, self._note()), 6)

    def _described(self) -> Iterator[Rows]:
        for mode, one in zip(self.modes, self.comfort, strict=True):
            yield {"kind": mode.kind, **asdict(one), "modal_mass": mode.modal_mass}

    def tree(self, full: bool) -> Tree:
        own = "acceleration", "comfort_class", "lock_in_ratio", "walkers", "walkers_mass", "walkers_share"
        stream = {"density": self.stream.density, "area": self.stream.area}
        found = {key: getattr(self, key) for key in own}
        return super().tree(full) | found | stream | {"modes": list(self._described())}

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        return ({"mode": i, **mode} for i, mode in enumerate(self._described(), 1))

    def figures(self) -> Iterator[FigureChoice]:
        yield FigureChoice("comfort", "Comfort under walkers")
        ranks = [(one.comfort_class, one.acceleration) for one in self.comfort]
        if self.acceleration:
            worst = ranks.index(max(ranks)) + 1
            yield FigureChoice("mode", f"Mode {worst}, which governs comfort", {"mode": worst})
