"""The sum of squares that tuning makes least, and its bounds. First-order values set their scales."""

from dataclasses import dataclass

import numpy as np

from intrados.analyses.stages.response import Bounded, TargetMet
from intrados.analyses.stages.tuning.least_squares import InfeasibleError, least_squares
from intrados.analyses.stages.tuning.problem import Problem
from intrados.errors import SolveError
from intrados.fem.results.response import Response, cleaned
from intrados.model.fields import VALUE_DIMENSIONS
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, largest, norm

_TAUT = 0.1  # of the mean force of its group: the least in a cable, unless that is given
_NO_EFFECT = 1e-7  # of the values that an even target compares


def _misses(problem: Problem, values: Floats) -> list[Floats]:
    return [one.gauge.misses(values[one.rows]) for one in problem.targets]


def _changes(problem: Problem, slopes: Floats) -> list[Floats]:
    return [one.gauge.changes(slopes[one.rows]) for one in problem.targets]


def _scales(problem: Problem, values: Floats, slopes: Floats) -> Floats:
    """[target] the miss of its kind before tuning; or, if that is more, what errors in the unknowns cause.

    `slopes` are for errors of that size. Without them, a kind that is met already would outweigh all others.
    """
    changes = _changes(problem, slopes)
    for one, change in zip(problem.targets, changes, strict=True):
        if largest(change) <= _NO_EFFECT * largest(slopes[one.rows]):
            target = one.gauge.target
            raise SolveError(
                f"nothing in `adjust` has any effect on the target for {target.value} of {one.words}. "
                "Statics alone may fix it: leave that target out, or adjust something else too"
            )
    squares = np.array([[np.sum(one**2) for one in each] for each in (_misses(problem, values), changes)])
    kinds = np.array([VALUE_DIMENSIONS[one.gauge.target.value].noun for one in problem.targets])
    return np.sqrt([squares[:, kinds == kind].mean(axis=1).max() for kind in kinds])


@dataclass(frozen=True)
class Objective:
    """Values and slopes have a row for each place of the problem's gauges."""

    problem: Problem
    sizes: Floats  # [unknown] amounts that count alike, in the least change and in convergence
    scales: Floats  # [target]
    least: Floats  # [bound], infinite where there is none
    most: Floats

    @classmethod
    def of(cls, problem: Problem, values: Floats, slopes: Floats) -> "Objective":
        """From the values before tuning, and their slopes with every cable taut, both in first order."""
        sizes = np.array([one.size for one in problem.unknowns])
        loads = np.array([one.by == "factor" for one in problem.unknowns])
        if not loads.all():  # any member's length is then as cheap to change as any other's
            lengths = np.array([one.by in ("length", "opening") for one in problem.unknowns])
            sizes[lengths] = sizes[lengths].mean() if lengths.any() else 0.0
        least = np.array([-np.inf if one.least is None else one.least for one in problem.bounds])
        most = np.array([np.inf if one.most is None else one.most for one in problem.bounds])
        found = cls(problem, sizes, _scales(problem, values, slopes * sizes), least, most)
        # A load case may be of any size, so each counts by its effect.
        effects = norm(found._weighed(_changes(problem, slopes * sizes)).T)
        loads &= effects > 0
        sizes[loads] *= (largest(effects[~loads]) or effects.max()) / effects[loads]
        found._keep_taut(values, slopes)
        return found

    def _keep_taut(self, values: Floats, slopes: Floats) -> None:
        """Set the least force of each cable that has none."""
        bounds = self.problem.bounds
        rows, entries = [one.row for one in bounds], np.array([one.entry for one in bounds])
        cables = np.array([one.is_cable for one in bounds], dtype=bool)
        before, errors = values[rows], norm(slopes[rows] * self.sizes)
        for entry in np.unique(entries[cables]):
            own = cables & (entries == entry)
            # Cables that carry nothing yet get a share of what an error in their length would cause.
            force = _TAUT * (
                mean if (mean := before[own].mean()) > 1e-6 * errors[own].mean() else errors[own].mean()
            )
            own &= np.isinf(self.least)
            self.least[own] = np.minimum(force, self.most[own] / 2)

    def _weighed(self, parts: list[Floats]) -> Floats:
        weights = np.sqrt([one.gauge.target.weight or 1.0 for one in self.problem.targets]) / self.scales
        return np.concatenate([weight * part for weight, part in zip(weights, parts, strict=True)])

    def best(self, amounts: Floats, values: Floats, slopes: Floats) -> tuple[Floats, Bools]:
        """The best amounts if the `values` at these go on linearly; and [2, bound] those that bind."""
        rows, at_zero = [one.row for one in self.problem.bounds], values - slopes @ amounts
        slopes = slopes * self.sizes
        a, b = self._weighed(_changes(self.problem, slopes)), -self._weighed(_misses(self.problem, at_zero))
        g = np.concatenate([slopes[rows], -slopes[rows]])
        h = np.concatenate([self.least - at_zero[rows], at_zero[rows] - self.most])
        given, binding = np.isfinite(h), np.zeros(len(h), dtype=bool)
        try:
            x, binding[given] = least_squares(a, b, g[given], h[given])
        except InfeasibleError as error:
            binding[given] = error.rows
            raise self._out_of_bounds(binding.reshape(2, -1)) from None
        return x * self.sizes, binding.reshape(2, -1)

    def _out_of_bounds(self, binding: Bools) -> SolveError:
        bounds = [self.problem.bounds[i] for i in np.flatnonzero(binding.any(axis=0))]
        names = few([self.problem.unknowns[one.unknown].member for one in bounds])
        defaults = [i for i in np.flatnonzero(binding[0]) if self.problem.bounds[i].least is None]
        note = f". With no `least`, a cable here needs {self.least[defaults[0]]:.4g}" if defaults else ""
        return SolveError(
            f"no lengths keep the force in member {names} within bounds, as statics does not allow it{note}. "
            "Lower `least`, or raise `most`"
        )

    def targets_met(self, before: Floats | None, after: Floats, end: Response) -> tuple[TargetMet, ...]:
        found = []
        for one, scale in zip(self.problem.targets, self.scales.tolist(), strict=True):
            target, sizes = one.gauge.target, list[float | None]()
            for values in (before, after):
                if values is None:
                    sizes += [None, None]
                    continue
                misses = one.gauge.misses(values[one.rows])
                both = float(np.linalg.norm(misses)), one.gauge.worst(values[one.rows])
                sizes += [cleaned(end, target.value, size) for size in both]
            rms_before, worst_before, rms, worst = sizes
            figures = rms_before, rms or 0.0, worst_before, worst or 0.0
            found.append(
                TargetMet(target.value, one.words, target.equals, target.weight or 1.0, scale, *figures)
            )
        return tuple(found)

    def bounded(self, values: Floats, binding: Bools) -> dict[str, Bounded]:
        """By member."""
        found = {}
        for i, one in enumerate(self.problem.bounds):
            least, most = (
                float(limit[i]) if np.isfinite(limit[i]) else None for limit in (self.least, self.most)
            )
            binds = "least" if binding[0, i] else "most" if binding[1, i] else None
            member = self.problem.unknowns[one.unknown].member
            found[member] = Bounded(float(values[one.row]), one.stage, least, most, binds)
        return found
