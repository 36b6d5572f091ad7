"""python -m benchmarks.random_frames [COUNT] [--seed N]: exit status 1 if the programs disagree."""

import argparse
import statistics
import sys
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import intrados
from benchmarks.environment import BenchmarkError, peers_python, progress, versions
from benchmarks.random_frames.comparison import (
    GROUPS,
    TOLERANCES,
    Outcome,
    compare,
    peer_process,
    telling_factor,
)
from benchmarks.random_frames.features import features, second_order_cases
from benchmarks.random_frames.generator import frame
from benchmarks.tables import FAILED, Table

ORDERS = ("First order", "Second order")
_GROUPS = {"motion": "displacements", "reaction": "reactions", "forces": "section forces"}
VERDICTS = ("agree", "both refuse", "only OpenSees refuses", "only Intrados refuses", "disagree")


class Run(NamedTuple):
    seed: int
    large: bool
    factors: dict[str, float]
    outcome: Outcome

    @property
    def verdict(self) -> str:
        ours, theirs, differences = self.outcome[:3]
        if ours or theirs:
            return VERDICTS[1 if ours and theirs else 2 if theirs else 3]
        return VERDICTS[0 if all(gap <= TOLERANCES[self.large] for gap, _ in differences.values()) else 4]

    def __str__(self) -> str:
        ours, theirs, differences = self.outcome[:3]
        detail = ours or theirs or "{:.1e}, {}".format(*max(differences.values()))
        return f"Seed {self.seed}, {ORDERS[self.large].lower()}, {self.factors}: {self.verdict}: {detail}"


def runs_of(seeds: range) -> Iterator[Run]:
    with peer_process() as peer:
        for seed in seeds:
            if seed % 25 == 0:
                progress(f"Seed {seed}")
            tree = frame(seed)
            for case in tree["cases"]:
                yield Run(seed, False, {case: 1}, compare(peer, tree, {case: 1}, large=False))
            if cases := second_order_cases(tree):
                try:
                    factors = dict.fromkeys(cases, 1.0) | {"forces": telling_factor(tree)}
                except intrados.SolveError:  # already counted in first order
                    continue
                yield Run(seed, True, factors, compare(peer, tree, factors, large=True))


def _agreement(orders: list[list[Run]]) -> Table:
    note = (
        "A run is one load on one frame. Differences are shares of the frame's largest value of that kind, "
        "at every node and at the ends and the middle of every stretch of a member."
    )
    table = Table("Agreement", note, ("", *ORDERS))
    for verdict in VERDICTS:
        table.add(f"Runs: {verdict}", *(str(sum(run.verdict == verdict for run in runs)) for runs in orders))
    solved = [[run.outcome for run in runs if run.outcome.differences] for runs in orders]
    for group in GROUPS:
        worst = (max((one.differences[group][0] for one in some), default=0) for some in solved)
        table.add(f"Worst difference in {_GROUPS[group]}", *(f"{gap:.1e}" for gap in worst))
    table.add("Tolerance", *(f"{tolerance:.1e}" for tolerance in TOLERANCES))
    errors = (max((one.peer_error for one in some), default=0) for some in solved)
    table.add("Worst estimate of OpenSees's own error", *(f"{error:.1e}" for error in errors))
    effect = statistics.median([one.second_order_effect for one in solved[1]] or [0])
    table.add("Median change from first order", "", f"{effect:.0%}")
    table.add(
        "Verdict", *(FAILED if any(r.verdict in VERDICTS[3:] for r in runs) else "met" for runs in orders)
    )
    return table


def _coverage(orders: list[list[Run]]) -> Table:
    counts = []
    for runs in orders:
        compared = [run for run in runs if run.outcome.differences]
        pairs = {(run.seed, name) for run in compared for name in features(frame(run.seed), [*run.factors])}
        counts.append(Counter(name for _, name in pairs))
    table = Table("Features", "The frames with each, among those that both programs solved.", ("", *ORDERS))
    for name in sorted(counts[0]):
        table.add(name[0].upper() + name[1:], *(str(count[name]) for count in counts))
    return table


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.random_frames", description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=300, help="how many frames (default 300)")
    parser.add_argument("--seed", type=int, default=0, help="that of the first frame; the rest follow on")
    options = parser.parse_args()
    if options.count < 1:
        parser.error("count must be 1 or more")
    orders: list[list[Run]] = [[], []]
    try:
        for run in runs_of(range(options.seed, options.seed + options.count)):
            orders[run.large].append(run)
            if run.verdict not in VERDICTS[:2]:
                progress(str(run))
    except BenchmarkError as error:
        progress(str(error))
        return 2
    agreement, peer = _agreement(orders), versions(peers_python(), "openseespy")
    print(f"# {options.count} random frames from seed {options.seed}, against {peer}\n")
    print(agreement, _coverage(orders), sep="\n")
    return int(agreement.failed)


if __name__ == "__main__":
    sys.exit(main())
